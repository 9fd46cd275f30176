"""Listing paths straight from a constraint, with no engine, hint or fast path."""

from collections.abc import Iterator
from typing import Any

from pathkit.core.family import Family, as_size
from pathkit.core.path import Path
from pathkit.modelling.model import Model

_MOST_OBJECTS = 500  # of one size
_MOST_PREFIXES = 30_000
_LARGEST_SIZE = 24


def _search(model: Model, n: int) -> Iterator[Path | None]:
    """Try every word depth first. Yield each member, and None for each other prefix."""
    rule, backwards = model.constraint, list(enumerate(model.steps))[::-1]
    stack = [(b"", rule.start(), 0, n * model.unit)]
    while stack:
        word, state, height, left = stack.pop()
        yield Path(model.steps, word) if left == 0 and rule.accepts(state, height) else None
        for index, step in backwards:
            if step.run <= left and (after := rule.advance(state, height, step)) is not None:
                stack.append((word + bytes([index]), after, height + step.rise, left - step.run))


def brute_force(model: Model, n: int) -> list[Path]:
    """Return the paths of size n in rank order, in exponential time.

    >>> import pathkit
    >>> brute_force(pathkit.model("dyck"), 2)
    [Path('udud'), Path('uudd')]
    """
    return [path for path in _search(model, as_size(n)) if path is not None]


def small_sizes(model: Model) -> list[list[Path]]:
    """Return the paths of each size from 0, for as long as brute force is quick."""
    sizes: list[list[Path]] = []
    for n in range(_LARGEST_SIZE + 1):
        found = []
        for visited, path in enumerate(_search(model, n)):
            if path is not None:
                found.append(path)
            patience = 1 if sum(map(len, sizes)) > 3 else 20  # do not stop with nothing to test
            if visited > patience * _MOST_PREFIXES or len(found) > patience * _MOST_OBJECTS:
                return sizes
        sizes.append(found)
    return sizes


def small_objects(family: Family[Any], least: int = 0) -> Iterator[Any]:
    """Yield a family's members, smallest first, for as long as there are few of a size."""
    for n in range(least, least + _LARGEST_SIZE):
        yield from family.objects(n)
        if family.count(n + 1) > _MOST_OBJECTS and family.count(n) > 1:
            return
