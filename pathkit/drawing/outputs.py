"""A page as SVG, as TikZ, or as a matplotlib figure."""

import re
from html import escape
from typing import TYPE_CHECKING, Literal

from pathkit.core.errors import ArgumentError
from pathkit.drawing.page import FONT_SIZE, Page
from pathkit.drawing.shapes import Area, Dot, Label, Line, hex_colour

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TEX = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_ACROSS: dict[str, Literal["left", "right"]] = {"left": "right", "right": "left"}
_UP: dict[str, Literal["top", "bottom"]] = {"above": "bottom", "below": "top"}


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def svg(page: Page) -> str:
    """Write an SVG document, on white so that it also shows in a dark notebook."""
    size = f"{page.width:.0f} {page.height:.0f}"
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{page.width:.0f}pt" '
        f'height="{page.height:.0f}pt" viewBox="0 0 {size}" stroke-linejoin="round" '
        f'stroke-linecap="round" font-family="sans-serif" font-size="{FONT_SIZE}">',
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    for shape, weight in page.shapes:
        colour = "#" + hex_colour(shape.colour)
        if isinstance(shape, Line | Area):
            points = " ".join(f"{x:.2f},{page.height - y:.2f}" for x, y in shape.points)
            tag, fill = ("polygon", colour) if isinstance(shape, Area) else ("polyline", "none")
            style = f'fill="{fill}" stroke="{colour}" stroke-width="{weight:.2f}"'
            lines.append(f'<{tag} points="{points}" {style}/>')
        elif isinstance(shape, Dot):
            place = f'cx="{shape.x:.2f}" cy="{page.height - shape.y:.2f}"'
            lines.append(f'<circle {place} r="{weight:.2f}" fill="{colour}"/>')
        else:
            drop = {"above": 0, "below": 0.8}.get(shape.side, 0.35) * FONT_SIZE
            anchor = {"left": "end", "right": "start"}.get(shape.side, "middle")
            place = f'x="{shape.x:.2f}" y="{page.height - shape.y + drop:.2f}"'
            text = escape(_printable(shape.text))
            lines.append(f'<text {place} text-anchor="{anchor}" fill="{colour}">{text}</text>')
    return "\n".join([*lines, "</svg>\n"])


def _tex(text: str) -> str:
    """Escape text. A character past Latin-1, which pdfLaTeX may refuse, shows its code."""
    plain = re.sub(r"[^ -~\xc0-\xff]", lambda found: f"[U+{ord(found[0]):04X}]", _printable(text))
    return "".join(_TEX.get(character, character) for character in plain)


def tikz(page: Page) -> str:
    """Write a standalone LaTeX document. Its colours and ``tikzpicture`` can be pasted as one."""
    colours = sorted({hex_colour(shape.colour) for shape, _ in page.shapes})
    lines = [
        r"\documentclass[tikz,border=4pt]{standalone}",
        r"\usepackage[T1]{fontenc}",
        r"\begin{document}",
        r"\begin{tikzpicture}[x=1pt, y=1pt, line join=round, line cap=round,",
        r"  every node/.style={inner sep=0pt, font=\small}]",
        *(rf"\definecolor{{c{colour}}}{{HTML}}{{{colour}}}" for colour in colours),
    ]
    for shape, weight in page.shapes:
        colour = "c" + hex_colour(shape.colour)
        if isinstance(shape, Line | Area):
            points = [f"({x:.2f},{y:.2f})" for x, y in shape.points]
            rows = (" ".join(points[at : at + 6]) for at in range(0, len(points), 6))
            command, end = (
                (r"\filldraw", " -- cycle") if isinstance(shape, Area) else (r"\draw", "")
            )
            plot = "\n  ".join(rows)
            style = f"[{colour}, line width={weight:.2f}pt]"
            lines.append(f"{command}{style} plot coordinates {{{plot}}}{end};")
        elif isinstance(shape, Dot):
            lines.append(rf"\fill[{colour}] ({shape.x:.2f},{shape.y:.2f}) circle ({weight:.2f}pt);")
        else:
            place = f"({shape.x:.2f},{shape.y:.2f})"
            lines.append(rf"\node[{shape.side}, {colour}] at {place} {{{_tex(shape.text)}}};")
    return "\n".join([*lines, r"\end{tikzpicture}", r"\end{document}", ""])


def figure(page: Page) -> "Figure":
    """Build a matplotlib figure, without touching pyplot's global state."""
    try:
        from matplotlib.figure import Figure
        from matplotlib.patches import Circle
    except ImportError:
        raise ArgumentError(
            "PNG and PDF need matplotlib: install lattice-pathkit[plot], or write .svg or .tex"
        ) from None
    result = Figure(figsize=(page.width / 72, page.height / 72), dpi=200)
    axes = result.add_axes((0, 0, 1, 1), xlim=(0, page.width), ylim=(0, page.height))
    axes.set_axis_off()
    for order, (shape, weight) in enumerate(page.shapes):
        colour = "#" + hex_colour(shape.colour)
        if isinstance(shape, Label):
            axes.text(
                shape.x,
                shape.y,
                _printable(shape.text),
                color=colour,
                fontsize=FONT_SIZE,
                ha=_ACROSS.get(shape.side, "center"),
                va=_UP.get(shape.side, "center"),
                parse_math=False,
                zorder=order,
            )
        elif isinstance(shape, Dot):
            axes.add_artist(Circle((shape.x, shape.y), weight, color=colour, lw=0, zorder=order))
        else:
            xs, ys = zip(*shape.points, strict=True)
            if isinstance(shape, Area):
                axes.fill(xs, ys, color=colour, lw=weight, zorder=order)
            else:
                axes.plot(xs, ys, color=colour, lw=weight, solid_capstyle="round", zorder=order)
    return result
