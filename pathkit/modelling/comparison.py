"""Comparing a family's counts with published terms."""

from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from pathkit.core.errors import ArgumentError
from pathkit.core.family import Family
from pathkit.core.integers import as_integer, brief
from pathkit.modelling.lookup import family

_PREVIEW = 24  # terms compared first, so that an early difference is found at once
_SHIFTS = [sign * distance for distance in range(1, 11) for sign in (1, -1)]


@attrs.frozen
class Comparison:
    """The outcome of :func:`compare`. It is true if every term agrees.

    At the first difference, ``index`` is the file's index, ``given`` its term and ``count`` the
    family's, or None if there is no such size. ``shift`` would make the terms agree, if any does.
    """

    name: str
    terms: int
    index: int | None = None
    given: int | None = None
    count: int | None = None
    shift: int | None = None

    def __bool__(self) -> bool:
        return self.index is None

    def __str__(self) -> str:
        if self.index is None or self.given is None:
            return f"{self.name} agrees with all {self.terms:,} terms"
        own = "no such size" if self.count is None else brief(self.count)
        text = (
            f"first difference at n = {brief(self.index)}: "
            f"given {brief(self.given)}, but {self.name} has {own}"
        )
        if self.shift is None:
            return text
        size = f"n {'+-'[self.shift < 0]} {abs(self.shift)}" if self.shift else "n"
        return (
            f"{text}\nthe offset is shifted: the terms agree if term n is the count at size "
            f"{size} (--shift {self.shift})"
        )


def _counts(of: Family[Any], sizes: list[int]) -> dict[int, int]:
    sizes = [size for size in sizes if size >= 0]
    if not sizes or sizes[-1] > 8 * len(sizes):
        return {size: of.count(size) for size in sizes}
    return dict(enumerate(of.terms(sizes[-1])))


def _first_difference(
    of: Family[Any], terms: list[tuple[int, int]], shift: int
) -> tuple[int, int, int | None] | None:
    for some in (terms[:_PREVIEW], terms) if len(terms) > _PREVIEW else (terms,):
        counts = _counts(of, [index + shift for index, _ in some])
        for index, term in some:
            if counts.get(index + shift) != term:
                return index, term, counts.get(index + shift)
    return None


def _agrees_when_shifted(of: Family[Any], terms: list[tuple[int, int]], shift: int) -> bool:
    """Terms before size 0 are passed over, but enough must be left to rule out chance."""
    left = [(index, term) for index, term in terms if index + shift >= 0]
    if len({term for _, term in left}) < 3 or 2 * len(left) < len(terms):
        return False
    return not any(_first_difference(of, some, shift) for some in (left[:4], left))


def compare(
    of: str | Family[Any], terms: Mapping[int, int] | Iterable[int], shift: int = 0
) -> Comparison:
    """Compare ``{n: a(n)}``, or a list from n = 0, with the counts at size ``n + shift``.

    >>> bool(compare("dyck", [1, 1, 2, 5])), compare("dyck", [1, 2, 5, 14]).shift
    (True, 1)
    """
    of, shift = family(of), as_integer(shift, "the shift")
    pairs = terms.items() if isinstance(terms, Mapping) else enumerate(terms)
    given = sorted((as_integer(n, "an index"), as_integer(term, "a term")) for n, term in pairs)
    given = [(index, term) for index, term in given if index + shift >= 0 or shift >= 0]
    if not given:
        raise ArgumentError("there are no terms to compare")
    difference = _first_difference(of, given, shift)
    if difference is None:
        return Comparison(of.name, len(given))
    others = (other for other in (0, *_SHIFTS) if other != shift)
    mended = next((other for other in others if _agrees_when_shifted(of, given, other)), None)
    return Comparison(of.name, len(given), *difference, mended)
