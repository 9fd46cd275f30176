"""Drawing an animal."""

import math

from pathkit.drawing import GUIDE, Dot, Line, Panel
from pathkit_animals.animal import GROWTH, Animal, left_to_right

_ROW = math.sqrt(3) / 2
_MOST_SITES = 1500


def _point(x: int, y: int) -> tuple[float, float]:
    return x + y / 2, y * _ROW


def _cells(animal: Animal, columns: int, rows: int) -> set[tuple[int, int]]:
    """Return the occupied cells of a grid that is no finer than the lattice."""
    places = [left_to_right(site) for site in animal.sites]
    across = max(position for position, _ in places) // columns + 1
    up = (max(y for _, y in places) - min(y for _, y in places)) // rows + 1
    return {(position // across, y // up) for position, y in places}


def panel(animal: Animal) -> Panel:
    """Show the sites on their lattice, or for a large animal the cells that they occupy."""
    if not animal.sites:
        return Panel([], "[]")
    cells = _cells(animal, 100, 30)
    heights = range(max(y for _, y in cells), min(y for _, y in cells) - 1, -1)
    rows = ("".join(" o"[(x, y) in cells] for x in range(100)).rstrip() for y in heights)
    text = "\n".join(rows)
    if len(animal) > _MOST_SITES:
        dots = [Dot(x, y, 0) for x, y in sorted(_cells(animal, 200, 50))]
        return Panel(dots, text, title=f"{len(animal):,} sites, merged into cells")
    sites = set(animal.sites)
    bonds = [
        Line([_point(x, y), _point(x + dx, y + dy)], GUIDE)
        for x, y in animal.sites
        for dx, dy in GROWTH
        if (x + dx, y + dy) in sites
    ]
    return Panel([*bonds, *(Dot(*_point(*site), 0) for site in animal.sites)], text)
