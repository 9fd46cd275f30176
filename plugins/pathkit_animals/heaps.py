"""Dyck paths and half-animals, both as heaps of dimers. Positions are doubled, to be integers."""

import math

from pathkit import Path
from pathkit_animals.animal import Animal, left_to_right
from pathkit_sampling import DOWN, UP, UP_DOWN


def to_animal(path: Path) -> Animal:
    """Push a site leftwards along row y for each up step from height y."""
    last = [-2] * (path.height + 2)  # last[-1] stands for the empty row below row 0
    sites, y = [], 0
    for step in path.data:
        if step:
            last[y] = max(last[y] + 2, last[y - 1] + 1, last[y + 1] + 1)
            sites.append(((last[y] - y) // 2, y))
        y += 2 * step - 1
    return Animal(sites)


def to_path(animal: Animal) -> Path:
    """Take sites off from the left, always from the highest row whose first site is free."""
    rows: list[list[float]] = [[math.inf] for _ in range(len(animal) + 2)]
    for position, y in sorted(map(left_to_right, animal.sites), reverse=True):
        rows[y].append(position)
    word, y = bytearray(), 0
    for _ in animal.sites:
        while rows[y][-1] >= min(rows[y - 1][-1], rows[y + 1][-1]):
            word += DOWN
            y -= 1
        rows[y].pop()
        word += UP
        y += 1
    return Path(UP_DOWN, bytes(word) + DOWN * y)
