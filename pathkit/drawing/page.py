"""Placing panels on a page, in points, so that every output shows the same thing."""

from collections.abc import Sequence

import attrs

from pathkit.drawing.shapes import GUIDE, Area, Dot, Label, Line, Panel, Point, Shape

FONT_SIZE = 9
_WIDTH, _HEIGHT = 540, 130  # the most room for one panel's shapes
_UNIT = 16  # the largest scale
_MARGIN = 10
_LETTER = 0.62 * FONT_SIZE  # a generous width for one character
_GAP = 4  # between a label and its point


@attrs.frozen
class Page:
    """Shapes in points from the bottom left corner."""

    width: float
    height: float
    shapes: list[tuple[Shape, float]]  # each with its line width or radius


def _points(shape: Shape) -> Sequence[Point]:
    return shape.points if isinstance(shape, Line | Area) else [(shape.x, shape.y)]


def _box(shape: Shape) -> Sequence[Point]:
    """Return points that surround a shape that is already in page units."""
    if not isinstance(shape, Label):
        return _points(shape)
    wide, tall = _LETTER * len(shape.text), FONT_SIZE
    left = shape.x - {"left": wide, "right": 0}.get(shape.side, wide / 2)
    bottom = shape.y - {"below": tall, "above": 0}.get(shape.side, tall / 2)
    return [(left, bottom), (left + wide, bottom + tall)]


def _extent(points: list[Point]) -> tuple[float, float, float, float]:
    xs, ys = zip(*points or [(0, 0)], strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _moved(shape: Shape, scale: Point, shift: Point) -> Shape:
    points = [(x * scale[0] + shift[0], y * scale[1] + shift[1]) for x, y in _points(shape)]
    if isinstance(shape, Line | Area):
        return attrs.evolve(shape, points=points)
    return attrs.evolve(shape, x=points[0][0], y=points[0][1])


def _scales(panels: Sequence[Panel]) -> list[Point]:
    """Give all panels that are not stretched one scale, so that they can be compared."""
    extents = [_extent([p for shape in panel.shapes for p in _points(shape)]) for panel in panels]
    sizes = [(right - left or 1, top - bottom or 1) for left, bottom, right, top in extents]
    plain = [size for size, panel in zip(sizes, panels, strict=True) if not panel.stretch]
    wide, tall = (max((size[axis] for size in plain), default=1) for axis in (0, 1))
    across = min(_UNIT, _WIDTH / wide)
    up = min(across, 3 * _HEIGHT / tall) if across > 3 else min(_UNIT / 2, _HEIGHT / tall)
    return [
        (_WIDTH / w, _HEIGHT / h) if panel.stretch else (across, up)
        for (w, h), panel in zip(sizes, panels, strict=True)
    ]


def _weight(shape: Shape, unit: float) -> float:
    if isinstance(shape, Dot):
        return min(2.6, max(0.9, unit / 5))
    if isinstance(shape, Area) or shape.colour == GUIDE:
        return 0.5
    return min(1.5, max(0.45, unit / 7))


def lay_out(panels: Sequence[Panel]) -> Page:
    """Stack the panels, the first on top."""
    placed: list[tuple[Shape, float]] = []
    top = 0.0
    for panel, scale in zip(panels, _scales(panels), strict=True):
        shapes = []
        for shape in panel.shapes:
            side = shape.side if isinstance(shape, Label) else ""
            gap = {"left": (-1, 0), "right": (1, 0), "below": (0, -1), "above": (0, 1)}.get(side)
            shapes.append(_moved(shape, scale, (_GAP * gap[0], _GAP * gap[1]) if gap else (0, 0)))
        left = _extent([p for s in shapes if not isinstance(s, Label) for p in _points(s)])[0]
        if panel.title:
            above = _extent([point for shape in shapes for point in _box(shape)])[3]
            shapes.append(Label(left, above + 1.3 * FONT_SIZE, panel.title, side="right"))
        _, low, _, high = _extent([point for shape in shapes for point in _box(shape)])
        unit = _UNIT if panel.stretch else min(scale)
        placed += [(_moved(s, (1, 1), (-left, top - high)), _weight(s, unit)) for s in shapes]
        top -= high - low + 1.5 * _MARGIN
    left, low, right, high = _extent([point for shape, _ in placed for point in _box(shape)])
    shift = (_MARGIN - left, _MARGIN - low)
    moved = [(_moved(shape, (1, 1), shift), weight) for shape, weight in placed]
    return Page(right - left + 2 * _MARGIN, high - low + 2 * _MARGIN, moved)
