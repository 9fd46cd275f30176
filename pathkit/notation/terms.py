"""Reading the terms of a sequence."""

import re

from pathkit.core.errors import ArgumentError, NotationError, shorten
from pathkit.core.integers import brief, from_decimal
from pathkit.notation.text_files import Source, located, numbered_lines, source_name


def _numbers(line: str) -> list[int]:
    numbers = []
    for token in re.finditer(r"[^\s,;\[\](){}\"']+", line):
        if token[0] in ("...", "\u2026"):
            continue
        try:
            numbers.append(from_decimal(token[0].replace("\u2212", "-").rstrip(".\u2026")))
        except NotationError:
            raise NotationError(f"{shorten(token[0])!r} is no integer", token.start() + 1) from None
    return numbers


def _is_list(rows: list[tuple[int, str, list[int]]]) -> bool:
    """Tell a list of terms from a b-file."""
    lines = [line.rstrip() for _, line, _ in rows]
    if len(lines) == 1 and "," in lines[0]:
        return True
    if len(lines) == 2 and lines[0].endswith(",") and not lines[1].endswith(","):
        return True
    return 2 * sum(len(numbers) == 2 for _, _, numbers in rows) < len(rows)


def read_terms(source: Source) -> dict[int, int]:
    """Return ``{n: a(n)}`` from an OEIS b-file, or from a list of terms that starts at n = 0.

    A file is a b-file if at least half of its lines hold two numbers each, unless it is one line
    with a comma, or a list of two lines whose first ends in one.

    >>> import io
    >>> read_terms(io.BytesIO(b"1 1\\n2 2\\n3 5\\n")), read_terms(io.BytesIO(b"1, 1, 2"))
    ({1: 1, 2: 2, 3: 5}, {0: 1, 1: 1, 2: 2})
    """
    rows = []
    for number, line in numbered_lines(source):
        with located(source, number, line):
            if numbers := _numbers(line):
                rows.append((number, line, numbers))
    if not rows:
        raise ArgumentError(f"{source_name(source)} has no terms")
    if _is_list(rows):
        return dict(enumerate(term for _, _, numbers in rows for term in numbers))
    terms: dict[int, int] = {}
    for number, line, numbers in rows:
        with located(source, number, line):
            if len(numbers) != 2:
                raise NotationError("each line of a b-file is an index and a term")
            if terms.setdefault(numbers[0], numbers[1]) != numbers[1]:
                raise NotationError(f"index {brief(numbers[0])} already has another term")
    return dict(sorted(terms.items()))
