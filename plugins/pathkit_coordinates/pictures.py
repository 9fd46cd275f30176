"""Planar walks in their plane, and nested paths together."""

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pathkit import Factor, Path
from pathkit.drawing import GUIDE, INK, Dot, Line, Panel, draw
from pathkit_coordinates.nested import Column, layers
from pathkit_coordinates.walks import Move, points

_MOST_POINTS = 5000  # a longer walk is drawn through this many of its points
_ROWS, _COLUMNS = 24, 76
_APART = 0.12  # between nested paths that touch


def panel(path: Path, factors: Sequence[Factor]) -> Panel | None:
    """Draw a walk in two or more coordinates, or a tuple of paths."""
    first = path.step_set[0]
    if isinstance(first, Column):
        tuples = layers(path)
        shapes = _lines_together(tuples)
        text, title = _text_together(tuples), ""
    elif isinstance(first, Move) and len(first.vector) > 1:
        visited = points(path)[:, [0, -1]]
        shapes = _lines_in_the_plane(visited, factors)
        text = _text_in_the_plane(visited)
        title = "the first and the last coordinate" * (len(first.vector) > 2)
    else:
        return None
    if factors and len(path) <= _COLUMNS:
        marked = {at for factor in factors for at in range(factor.start, factor.stop)}
        text += f"\n{path}\n{''.join(' -'[at in marked] for at in range(len(path))).rstrip()}"
    return Panel(shapes, text, title)


def _thinned(visited: NDArray[np.float64] | NDArray[np.int64]) -> list[tuple[float, float]]:
    kept = np.unique(np.linspace(0, len(visited) - 1, _MOST_POINTS).astype(np.int64))
    return [(x, y) for x, y in visited[kept].tolist()]


def _lines_in_the_plane(visited: NDArray[np.int64], factors: Sequence[Factor]) -> list[Line | Dot]:
    (left, low), (right, high) = visited.min(axis=0).tolist(), visited.max(axis=0).tolist()
    small = max(right - left, high - low) <= 30
    xs, ys = (range(left, right + 1), range(low, high + 1)) if small else ([0], [0])
    shapes: list[Line | Dot] = [Line([(x, low), (x, high)], GUIDE) for x in xs]
    shapes += [Line([(left, y), (right, y)], GUIDE) for y in ys]
    shapes.append(Line(_thinned(visited)))
    for factor in factors[:_MOST_POINTS]:
        shapes.append(Line(_thinned(visited[factor.start : factor.stop + 1]), factor.colour))
    x, y = visited[-1].tolist()
    return [*shapes, Dot(0, 0, INK), Dot(x, y, 0)]


def _text_in_the_plane(visited: NDArray[np.int64]) -> str:
    """Mark the start by O, the end by X and other points by o. A large walk is shaded."""
    at = visited - visited.min(axis=0)
    wide, tall = at.max(axis=0).tolist()
    cells: dict[tuple[int, int], str] = {}
    if 4 * wide < _COLUMNS and 2 * tall < 2 * _ROWS:
        at = at * (4, 2)
        for x, y, x_end, y_end in np.unique(np.hstack([at[:-1], at[1:]]), axis=0).tolist():
            across, up = x_end - x, y_end - y
            mark = "-" if not up else "|" if not across else "/" if across * up > 0 else "\\"
            parts = abs(up or across)
            for part in range(1, parts):
                cell = x + across * part // parts, y + up * part // parts
                cells[cell] = mark if cells.get(cell, mark) == mark else "+"
        dots = "o"
    else:
        scale = max(2 * wide // _COLUMNS, tall // _ROWS) + 1
        at, dots = at * (2, 1) // scale, "#"
    cells |= dict.fromkeys(map(tuple, np.unique(at, axis=0).tolist()), dots)
    cells |= {tuple(at[-1].tolist()): "X", tuple(at[0].tolist()): "O"}
    return _rows(cells) + f"\n{len(at) - 1:,} steps" * (dots == "#")


def _rows(cells: dict[tuple[int, int], str]) -> str:
    xs, ys = zip(*cells, strict=True)
    rows = range(max(ys), min(ys) - 1, -1)
    return "\n".join(
        "".join(cells.get((x, y), " ") for x in range(max(xs) + 1)).rstrip() for y in rows
    )


def _lines_together(paths: tuple[Path, ...]) -> list[Line | Dot]:
    shapes: list[Line | Dot] = [Line([(0, 0), (paths[0].width, 0)], GUIDE)]
    for number, path in enumerate(paths):
        xs = np.concatenate(([0], np.cumsum(np.array(path.step_set.runs)[path.indices])))
        ys = path.heights + number * min(_APART, 0.6 / len(paths))
        shapes.append(Line(_thinned(np.column_stack([xs, ys])), number))
    return shapes


def _text_together(paths: tuple[Path, ...]) -> str:
    """Lift each path a row above the one before, so that none hides another."""
    steps = paths[0].step_set
    plain = set(steps.rises) <= {-1, 0, 1} and all(s.run == 1 or not s.rise for s in steps)
    if not (plain and 0 < paths[0].width <= _COLUMNS):
        return "\n".join(draw(path).text() for path in reversed(paths))
    cells = {}
    for lift, path in enumerate(paths):
        starts = itertools.accumulate((step.run for step in path), initial=0)
        for x, y, step in zip(starts, path.heights.tolist(), path, strict=False):
            for part in range(step.run):
                cells[x + part, y + lift - (step.rise < 0)] = "\\_/"[step.rise + 1]
    return _rows(cells)
