"""Comparing a family's counts with published terms."""

from collections.abc import Iterable, Mapping
from typing import Any, Protocol

import attrs

from pathkit.core.errors import ArgumentError
from pathkit.core.family import Family
from pathkit.core.integers import as_integer, brief, short_repr
from pathkit.core.statistic import Statistic
from pathkit.modelling.lookup import family, model
from pathkit.modelling.model import Model, Statistics
from pathkit.modelling.triangles import Triangle

_PREVIEW = 24  # terms compared first, so that an early difference is found at once
_SHIFTS = [sign * distance for distance in range(1, 11) for sign in (1, -1)]


@attrs.frozen
class Comparison:
    """The outcome of :func:`compare`. It is true if every term agrees.

    At the first difference, ``index`` is the file's index, ``given`` its term and ``count`` the
    family's, or None if there is no such size. ``shift`` would make the terms agree, if any does.
    For a triangle, ``first_row`` is the size at which the terms were taken to start.
    """

    name: str
    terms: int
    index: int | None = attrs.field(default=None, repr=short_repr)
    given: int | None = attrs.field(default=None, repr=short_repr)
    count: int | None = attrs.field(default=None, repr=short_repr)
    shift: int | None = None
    first_row: int | None = None

    def __bool__(self) -> bool:
        return self.index is None

    def __str__(self) -> str:
        if self.index is None or self.given is None:
            rows = "" if self.first_row is None else f", as rows from n = {self.first_row}"
            return f"{self.name} agrees with all {self.terms:,} terms{rows}"
        own = "no such size" if self.count is None else brief(self.count)
        place = "n =" if self.first_row is None else "term"
        text = (
            f"first difference at {place} {brief(self.index)}: "
            f"given {brief(self.given)}, but {self.name} has {own}"
        )
        if self.shift is None:
            return text
        size = f"n {'+-'[self.shift < 0]} {abs(self.shift)}" if self.shift else "n"
        return (
            f"{text}\nthe offset is shifted: the terms agree if term n is the count at size "
            f"{size} (--shift {self.shift})"
        )


class _Counted(Protocol):
    def count(self, n: int) -> int: ...
    def terms(self, last: int) -> list[int]: ...


class _Measured:
    """A model's counts at one height, or the totals of a statistic, as a sequence."""

    def __init__(self, of: Model, height: int | None, total: str | Statistic | None) -> None:
        self._of, self._height, self._total = of, height, total

    def count(self, n: int) -> int:
        of, height, total = self._of, self._height, self._total
        return of.count(n, height) if total is None else of.total(n, total, height)

    def terms(self, last: int) -> list[int]:
        of, height, total = self._of, self._height, self._total
        return of.terms(last, height) if total is None else of.totals(last, total, height)


def _counts(of: _Counted, sizes: list[int]) -> dict[int, int]:
    sizes = [size for size in sizes if size >= 0]
    if not sizes or sizes[-1] > 8 * len(sizes):
        return {size: of.count(size) for size in sizes}
    return dict(enumerate(of.terms(sizes[-1])))


def _first_difference(
    of: _Counted, terms: list[tuple[int, int]], shift: int
) -> tuple[int, int, int | None] | None:
    for some in (terms[:_PREVIEW], terms) if len(terms) > _PREVIEW else (terms,):
        counts = _counts(of, [index + shift for index, _ in some])
        for index, term in some:
            if counts.get(index + shift) != term:
                return index, term, counts.get(index + shift)
    return None


def _agrees_when_shifted(of: _Counted, terms: list[tuple[int, int]], shift: int) -> bool:
    """Terms before size 0 are passed over, but enough must be left to rule out chance."""
    left = [(index, term) for index, term in terms if index + shift >= 0]
    if len({term for _, term in left}) < 3 or 2 * len(left) < len(terms):
        return False
    return not any(_first_difference(of, some, shift) for some in (left[:4], left))


def compare(
    of: str | Family[Any],
    terms: Mapping[int, int] | Iterable[Any],
    shift: int = 0,
    *,
    height: int | None = None,
    by: Statistics | None = None,
    total: str | Statistic | None = None,
) -> Comparison:
    """Compare ``{n: a(n)}``, pairs, a Series, or a list from n = 0, with size ``n + shift``.

    With ``total`` the terms are those of a statistic. With ``by`` they are a triangle read by
    rows, with or without its zeros.

    >>> bool(compare("dyck", [1, 1, 2, 5])), compare("dyck", [1, 2, 5, 14]).shift
    (True, 1)
    >>> print(compare("dyck", [1, 1, 1, 1, 3, 1, 1, 6, 6], by="peaks"))
    dyck agrees with all 9 terms, as rows from n = 1
    """
    from pathkit.notation.terms import as_terms

    if by is not None and total is not None:
        raise ArgumentError("compare a triangle or a total, not both")
    shift, name = as_integer(shift, "the shift"), family(of).name
    given = list(as_terms(terms, triangle=by is not None).items())
    given = [(index, term) for index, term in given if index + shift >= 0 or shift >= 0 or by]
    if not given:
        raise ArgumentError("there are no terms to compare")
    plain = height is None and total is None and by is None
    if by is not None:
        return _with_triangle(model(of).of_height(height), by, given, shift)  # type: ignore[arg-type]
    counted: _Counted = family(of) if plain else _Measured(model(of), height, total)  # type: ignore[arg-type]
    difference = _first_difference(counted, given, shift)
    if difference is None:
        return Comparison(name, len(given))
    others = (other for other in (0, *_SHIFTS) if other != shift)
    mended = next((other for other in others if _agrees_when_shifted(counted, given, other)), None)
    return Comparison(name, len(given), *difference, mended)


def _with_triangle(
    of: Model, by: Statistics, given: list[tuple[int, int]], shift: int
) -> Comparison:
    """The OEIS numbers a triangle's terms from the index of its first row, but not always."""
    indices, terms = zip(*given, strict=True)
    if indices[-1] - indices[0] >= len(indices):
        raise ArgumentError("a triangle's terms must have no gaps in their indices")
    triangle, likely = Triangle(of, by), max(0, indices[0] + shift)
    if (first := triangle.first_row(list(terms), likely)) is not None:
        return Comparison(of.name, len(terms), first_row=first)
    (place, count), first = triangle.nearest(list(terms), likely)
    return Comparison(of.name, len(terms), indices[place], terms[place], count, first_row=first)
