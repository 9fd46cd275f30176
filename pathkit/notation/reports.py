"""Tables, CSV, b-files and JSON that hold integers of any length."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from pathkit.core.integers import to_decimal


def _is_integer(value: Any) -> bool:
    return isinstance(value, int) and not isinstance(value, bool)


def to_json(value: Any) -> str:
    """Write JSON on one line. An integer is a plain number, however long.

    >>> to_json({1: [2, None], "a": True})
    '{"1": [2, null], "a": true}'
    """
    if isinstance(value, Mapping):
        pairs = (f"{json.dumps(_cell(key))}: {to_json(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(to_json, value)) + "]"
    return to_decimal(value) if _is_integer(value) else json.dumps(value)


def _cell(value: Any) -> str:
    if value is None or isinstance(value, tuple):
        return ",".join(map(_cell, value or ()))
    if isinstance(value, float):
        return f"{value:.6f}"
    return to_decimal(value) if _is_integer(value) else str(value)


def to_table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """Align columns: numbers to the right, text to the left."""
    cells = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    pads = [str.ljust if isinstance(v, str) else str.rjust for v in (rows[0] if rows else header)]
    lines = (zip(pads, row, widths, strict=True) for row in cells)
    return "\n".join(
        "  ".join(pad(cell, width) for pad, cell, width in line).rstrip() for line in lines
    )


def to_csv(header: Sequence[str], rows: Iterable[Sequence[int]]) -> Iterator[str]:
    """Yield the lines of a table of integers."""
    csv.writer(text := io.StringIO(), lineterminator="").writerow(header)
    yield text.getvalue()
    yield from (",".join(map(to_decimal, row)) for row in rows)


def to_b_file(terms: Iterable[int]) -> Iterator[str]:
    """Yield the lines ``n a(n)``, from n = 0."""
    return (f"{n} {to_decimal(term)}" for n, term in enumerate(terms))
