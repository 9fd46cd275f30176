"""Counting and generating animals."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, TypeAlias

import attrs

from pathkit import Family, Model, NotInFamilyError, check_limit, model
from pathkit.exact import as_integer
from pathkit_animals.animal import GROWTH, Animal, left_to_right
from pathkit_animals.heaps import to_animal, to_path

#: The free places right of the last site, as (position from that site, row) in order, and the
#: rows that hold one site and that hold more. Positions are doubled.
_Front: TypeAlias = tuple[tuple[tuple[int, int], ...], frozenset[int], frozenset[int]]

_EMPTY: _Front = (((0, 0),), frozenset(), frozenset())
_MOVES = [left_to_right(move) for move in GROWTH]


@attrs.frozen(repr=False)
class _Animals(Family[Animal]):
    name: str
    description: str

    def size(self, member: Animal) -> int:
        return len(member)


@attrs.frozen(repr=False)
class HalfAnimals(_Animals):
    """The half-animals of a model's paths."""

    model: Model

    def parse(self, value: Any) -> Animal:
        animal = Animal.parse(value)
        if not animal.is_half or to_path(animal) not in self.model:
            raise NotInFamilyError(f"{animal!r} is not in {self.name}: {self.description}")
        return animal

    def count(self, n: int) -> int:
        return self.model.count(n)

    def terms(self, last: int) -> list[int]:
        return self.model.terms(last)

    def objects(self, n: int) -> Iterator[Animal]:
        return map(to_animal, self.model.paths(n))


@attrs.frozen(repr=False)
class FullAnimals(_Animals):
    """Animals grown one site at a time from left to right, so that each arises once."""

    acute: bool

    def parse(self, value: Any) -> Animal:
        animal = Animal.parse(value)
        if self.acute and not animal.is_acute:
            raise NotInFamilyError(f"{animal!r} is not in {self.name}: {self.description}")
        return animal

    def _grow(self, front: _Front) -> Iterator[tuple[int, int, _Front]]:
        """Yield each place for the next site, and the front after it."""
        places, once, twice = front
        for at, (position, y) in enumerate(places):
            if self.acute and y and y - (1 if y > 0 else -1) not in twice:
                continue
            later = {(p - position, row) for p, row in places[at + 1 :]}
            later.update((right, y + up) for right, up in _MOVES)
            rows = (once | {y}, twice | (once & {y}))
            yield position, y, (tuple(sorted(later)), *rows)

    def count(self, n: int) -> int:
        if not self.acute:  # half the bridges
            return (model("bridge").count(n) + 1) // 2
        return self.terms(n)[-1]

    def terms(self, last: int) -> list[int]:
        """Grow all animals at once, merging those that have the same front."""
        last = as_integer(last, "the size", 0)
        if not self.acute:
            return [(term + 1) // 2 for term in model("bridge").terms(last)]
        # An estimate: there are 27,380 fronts at 26 sites, and each site multiplies them by 1.26.
        sites = min(last, 1000)
        check_limit("states", 70 * 126**sites // 100**sites, "this count", "use fewer sites")
        fronts, found = Counter([_EMPTY]), [1]
        for _ in range(last):
            before, fronts = fronts, Counter()
            for front, number in before.items():
                for _, _, after in self._grow(front):
                    fronts[after] += number
            found.append(fronts.total())
        return found

    def objects(self, n: int) -> Iterator[Animal]:
        n = as_integer(n, "the size", 0)
        check_limit("length", 100 * n, "an animal of this size", "use fewer sites")
        return self._generate(n)

    def _generate(self, n: int) -> Iterator[Animal]:
        placed = [(0, 0)]  # a dummy that the first site is placed from, then the sites
        stack = [self._grow(_EMPTY)]
        if n == 0:
            yield Animal([])
        while stack and n:
            del placed[len(stack) :]
            if (choice := next(stack[-1], None)) is None:
                stack.pop()
                continue
            right, y, front = choice
            placed.append((placed[-1][0] + right, y))
            if len(stack) < n:
                stack.append(self._grow(front))
            else:
                yield Animal(((position - row) // 2, row) for position, row in placed[1:])
