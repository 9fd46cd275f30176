"""Drawing the Catalan objects."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from pathkit import check_limit
from pathkit.drawing import GUIDE, Area, Dot, Label, Line, Panel
from pathkit_catalan import objects

_LABELLED = 40  # the size up to which numbers are written, and text shows more than a line


def panel(member: objects.Member) -> Panel:
    """Draw any of the objects."""
    check_limit("listing", 100 * member.size, "this picture", "draw its path")
    if not member.size:
        return Panel([Label(0, 0, str(member))], str(member))
    shapes, text = _DRAWINGS[type(member)](member)
    if member.size > _LABELLED:
        return Panel([shape for shape in shapes if not isinstance(shape, Label)], repr(member))
    return Panel(shapes, text())


_Drawing = tuple[list[Any], Callable[[], str]]


def _binary_tree(tree: objects.Member) -> _Drawing:
    """Put each node in its place from the left, one level below its parent."""
    depths: list[int] = []
    edges: list[tuple[int, int]] = []
    open_nodes: list[list[int]] = [[]]  # of each: its left child if any, then itself
    for mark in str(tree):
        if mark == "[":
            open_nodes.append([])
        elif mark == ",":
            edges += [(len(depths), left) for left in open_nodes[-1]]
            open_nodes[-1] = [len(depths)]
            depths.append(len(open_nodes) - 2)
        elif mark == "]":
            node, *right = open_nodes.pop()
            edges += [(node, child) for child in right]
            open_nodes[-1].append(node)
    points = [(x, -depth) for x, depth in enumerate(depths)]

    def text() -> str:
        rows = [[" "] * 2 * len(depths) for _ in range(2 * max(depths) + 1)]
        for node, child in edges:
            side, row = 1 if child > node else -1, 2 * depths[node]
            for x in range(2 * node + side, 2 * child - side, side):
                rows[row][x] = "_"
            rows[row + 1][2 * child - side] = "\\" if side > 0 else "/"
        for node, depth in enumerate(depths):
            rows[2 * depth][2 * node] = "o"
        return _joined(rows)

    lines = [Line([points[node], points[child]]) for node, child in edges]
    return [*lines, *(Dot(*point) for point in points)], text


def _joined(rows: Sequence[Sequence[str]]) -> str:
    return "\n".join("".join(row).rstrip() for row in rows)


def _arcs_in_text(arcs: list[tuple[int, int]], labels: range) -> str:
    """Draw arcs that do not cross as brackets over a row of numbers."""
    gap, levels = len(str(labels[-1])) + 1, dict.fromkeys(labels, 0)
    rows = [[" "] * gap * len(labels) for _ in arcs]
    for left, right in sorted(arcs, key=lambda arc: arc[1] - arc[0]):
        level = max(levels[point] for point in range(left, right))
        levels |= dict.fromkeys(range(left, right), level + 1)
        start, stop = gap * (left - labels[0]), gap * (right - labels[0])
        rows[level][start : stop + 1] = f"+{'-' * (stop - start - 1)}+"
        for row in rows[:level]:
            for x in (start, stop):
                row[x] = row[x].strip() or "|"
    numbers = "".join(str(label).ljust(gap) for label in labels)
    return _joined([*reversed(rows[: max(levels.values())]), numbers])


def _set_partition(blocks: objects.Member) -> _Drawing:
    """Join the successive elements of each block by half circles."""
    shapes: list[Any] = []
    turns = [(math.cos(math.pi * k / 16), math.sin(math.pi * k / 16)) for k in range(17)]
    for colour, block in enumerate(blocks):
        for left, right in pairwise(block):
            middle, radius = (left + right) / 2, (right - left) / 2
            shapes.append(Line([(middle + radius * x, radius * y) for x, y in turns], colour))
        for point in block:
            shapes += [Dot(point, 0, colour), Label(point, 0, str(point), side="below")]
    arcs = [arc for block in blocks for arc in pairwise(block)]
    return shapes, lambda: _arcs_in_text(arcs, range(1, blocks.size + 1))


def _triangulation(diagonals: objects.Member) -> _Drawing:
    """Draw a regular polygon. In text its corners are in a row, and its last side is on top."""
    corners = diagonals.size + 2
    radius = 1 + math.sqrt(corners)
    angles = (2 * math.pi * (corner + 0.5) / corners for corner in range(corners))
    points = [(-radius * math.sin(angle), -radius * math.cos(angle)) for angle in angles]
    shapes: list[Any] = [Line([*points, points[0]])]
    shapes += [Line([points[a], points[b]], 1) for a, b in diagonals]
    for corner, (x, y) in enumerate(points):
        shapes.append(Label(x, y, str(corner), side="left" if x < 0 else "right"))
    sides = [*pairwise(range(corners)), (0, corners - 1)]
    return shapes, lambda: _arcs_in_text([*diagonals, *sides], range(corners))


def _square(x: int, y: int) -> list[tuple[float, float]]:
    return [(x, -y), (x + 1, -y), (x + 1, -y - 1), (x, -y - 1), (x, -y)]


def _rows_of_cells(rows: objects.Member) -> _Drawing:
    """Draw a Ferrers diagram, cell by cell if it is small."""
    shapes: list[Any] = [Line([(0, 0), (0, -max(1, len(rows)))], GUIDE)]
    if rows.size <= _LABELLED:
        shapes += [Line(_square(x, y)) for y, row in enumerate(rows) for x in range(row)]
    else:
        edge = [(row, -y - down) for y, row in enumerate(rows) for down in (0, 1)]
        shapes.append(Area([(0, 0), *edge, (0, -len(rows))], 1))
    return shapes, lambda: "\n".join("#" * row or "." for row in rows) or "[]"


def _tableau(rows: objects.Member) -> _Drawing:
    shapes: list[Any] = []
    for y, row in enumerate(rows):
        for x, entry in enumerate(row):
            shapes += [Line(_square(x, y)), Label(x + 0.5, -y - 0.9, str(entry))]
    return shapes, lambda: "\n".join("".join(f"{entry:3}" for entry in row) for row in rows)


def _permutation(values: objects.Member) -> _Drawing:
    n = values.size
    frame = Line([(0, 0), (n + 1, 0), (n + 1, n + 1), (0, n + 1), (0, 0)], GUIDE)
    rows = (" ".join(".o"[value == y] for value in values) for y in range(n, 0, -1))
    return [frame, *(Dot(x, y) for x, y in enumerate(values, 1))], lambda: "\n".join(rows)


_DRAWINGS: dict[type, Callable[[objects.Member], _Drawing]] = {
    objects.BinaryTree: _binary_tree,
    objects.SetPartition: _set_partition,
    objects.Triangulation: _triangulation,
    objects.Partition: _rows_of_cells,
    objects.AreaSequence: _rows_of_cells,
    objects.Tableau: _tableau,
    objects.Permutation: _permutation,
}
