"""Comparing a triangle of counts with one that was read row by row."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from pathkit.core.statistic import Statistic
from pathkit.modelling.model import Model

_OTHER_FIRST_ROWS = range(6)


class _Cell(NamedTuple):
    n: int
    value: Any
    paths: int


class Difference(NamedTuple):
    """Where a flattened triangle first differs: the term's place, and the model's count there."""

    place: int
    paths: int | None


class Triangle:
    """The entries of a model's triangle that are not 0, in as many rows as have been needed."""

    def __init__(self, model: Model, by: str | Statistic | Sequence[str | Statistic]) -> None:
        self._model, self._by = model, by
        self._last, self._cells = -1, list[_Cell]()

    def _from_row(self, first: int, needed: int) -> list[_Cell]:
        """Return at least this many cells, unless the family seems to have no more."""
        while len(cells := [cell for cell in self._cells if cell.n >= first]) < needed:
            if self._last > first + 8 * needed + 64:
                break
            self._last = max(first + 3, self._last + 1 + self._last // 4)
            rows = enumerate(self._model.triangle(self._last, self._by))
            self._cells = [_Cell(n, *entry) for n, row in rows for entry in row.items()]
        return cells

    def difference(self, terms: list[int], first: int) -> Difference | None:
        """Compare terms with the rows from size ``first`` on. Zeros may be there or be left out."""
        places = [place for place, term in enumerate(terms) if term]
        for some in (places[:12], places):  # so that an early difference is found at once
            cells = self._from_row(first, len(some) + 1)
            for at, place in enumerate(some):
                if (
                    at
                    and at < len(cells)
                    and _no_room(cells[at - 1 : at + 1], place - some[at - 1])
                ):
                    return Difference(some[at - 1] + 1, cells[at].paths)
                if at >= len(cells) or cells[at].paths != terms[place]:
                    return Difference(place, cells[at].paths if at < len(cells) else None)
        if not places:
            return Difference(0, cells[0].paths) if cells else None
        if places[-1] + 1 < len(terms):
            pair = cells[len(places) - 1 : len(places) + 1]
            if _no_room(pair, len(terms) - places[-1]):
                return Difference(places[-1] + 1, pair[1].paths)
        return None

    def first_row(self, terms: list[int], likely: int) -> int | None:
        """Return the size at which the terms start, if they agree from any small one."""
        telling = len(set(terms) - {0}) >= 3  # fewer could agree with another row by chance
        firsts = dict.fromkeys([likely, *(_OTHER_FIRST_ROWS if telling else ())])
        return next((first for first in firsts if not self.difference(terms, first)), None)

    def nearest(self, terms: list[int], likely: int) -> tuple[Difference, int]:
        """Return the latest first difference over the small first rows, and that row."""
        found = ((self.difference(terms, first), first) for first in (likely, *_OTHER_FIRST_ROWS))
        return max(((own, first) for own, first in found if own), key=lambda pair: pair[0].place)


def _no_room(pair: list[_Cell], distance: int) -> bool:
    """Say whether two cells of one row are too near for the zeros that were given between them."""
    return any(
        a.n == b.n and isinstance(a.value, int) and b.value - a.value < distance
        for a, b in pairwise(pair)
    )
