"""Terms held in Python objects: lists, pairs, mappings, arrays and pandas."""

import numbers
from collections.abc import Iterable, Mapping, Set
from typing import Any

from pathkit.core.errors import ArgumentError, ArgumentTypeError, shorten
from pathkit.core.integers import as_integer, brief
from pathkit.notation.terms.cells import Cell

_EXACT_BELOW = {2: 2**11, 4: 2**24, 8: 2**53}  # by the bytes of a float


def as_terms(value: Any, *, triangle: bool = False) -> dict[int, int]:
    """Return ``{n: a(n)}`` in order. A plain sequence starts at n = 0.

    With ``triangle``, a sequence of rows is joined into one.

    >>> as_terms([(3, 5), (2, 2.0)]), as_terms([1, 1])
    ({2: 2, 3: 5}, {0: 1, 1: 1})
    """
    if isinstance(value, str | bytes | Set) or not isinstance(value, Iterable):
        raise ArgumentTypeError(
            f"terms are a list, pairs or a mapping, got {type(value).__name__}; "
            "pathkit.files.read_terms reads a file"
        )
    terms: dict[int, int] = {}
    for index, term in _pairs(value, triangle):
        n, number = _whole(index, "an index"), _whole(term, "a term")
        if terms.setdefault(n, number) != number:
            raise ArgumentError(f"index {brief(n)} has two different terms")
    return dict(sorted(terms.items()))


def _pairs(value: Any, triangle: bool) -> Iterable[Any]:
    if hasattr(value, "columns"):  # a pandas DataFrame, whose columns keep their own types
        columns = [column for _, column in value.items()]
        if len(columns) not in (1, 2):
            raise ArgumentError(f"this table has {len(columns)} columns; pass the one with terms")
        if str(value.columns[-1]).lower() == "n":
            columns.reverse()
        return zip(*(c.to_numpy() for c in (value.index, *columns)[-2:]), strict=True)
    if hasattr(value, "to_numpy") and hasattr(value, "items"):  # a Series has its own index
        return zip(value.index, value.to_numpy(), strict=True)
    if isinstance(value, Mapping):
        return value.items()
    items = list(value)
    if not any(isinstance(item, Iterable) and not isinstance(item, str) for item in items):
        return enumerate(items)
    if all(isinstance(item, Iterable) for item in items):
        rows = [list(row.values() if isinstance(row, Mapping) else row) for row in items]
        tables = any(isinstance(row, Mapping) for row in items)
        if not tables and all(len(row) == 2 for row in rows):
            return rows
        if triangle:
            return enumerate(term for row in rows for term in row)
    raise ArgumentError("expected terms, or pairs (n, term); compare a triangle by its statistic")


def _whole(value: Any, name: str) -> int:
    """Take an integer, also as text or as a float that cannot have lost a digit."""
    if isinstance(value, str):
        return Cell(value.strip(), 0).integer()
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return int(value.numerator) if value.denominator == 1 else as_integer(value, name)
    if (
        isinstance(value, numbers.Real)
        and not isinstance(value, bool)
        and float(value).is_integer()
    ):
        if abs(float(value)) >= _EXACT_BELOW.get(getattr(value, "itemsize", 8), 2**53):
            raise ArgumentError(f"{name}, {shorten(str(value))}, is a float that has lost digits")
        return int(float(value))
    return as_integer(value, name)
