"""The shapes that pictures are made of, with y pointing up."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import attrs

Point: TypeAlias = tuple[float, float]

#: Colours 0, 1, 2 and so on come from a palette. These two stand apart from it.
INK, GUIDE = -1, -2

_PALETTE = ("D55E00", "0072B2", "009E73", "CC79A7", "E69F00", "56B4E9")  # Okabe and Ito's


def hex_colour(colour: int) -> str:
    """Return a colour as six hexadecimal digits."""
    return {INK: "222222", GUIDE: "CCCCCC"}.get(colour) or _PALETTE[colour % len(_PALETTE)]


@attrs.frozen
class Line:
    """A broken line."""

    points: Sequence[Point]
    colour: int = INK


@attrs.frozen
class Area:
    """A filled polygon."""

    points: Sequence[Point]
    colour: int = INK


@attrs.frozen
class Dot:
    """A small disc."""

    x: float
    y: float
    colour: int = INK


@attrs.frozen
class Label:
    """Plain text, set just to one ``side`` of a point."""

    x: float
    y: float
    text: str
    colour: int = INK
    side: Literal["above", "below", "left", "right"] = "above"


Shape: TypeAlias = Line | Area | Dot | Label


@attrs.frozen
class Panel:
    """One object's shapes in its own coordinates, and its look in a terminal.

    Both axes get one scale where that fits on the page, unless ``stretch`` is set.
    """

    shapes: Sequence[Shape]
    text: str
    title: str = ""
    stretch: bool = False


def titled(panel: Panel, title: str) -> Panel:
    """Put a title in front of the one that a panel may have."""
    return attrs.evolve(panel, title=": ".join(filter(None, [title, panel.title])))
