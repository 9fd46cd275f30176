"""Files of terms from the OEIS and from algebra systems, reduced to plain rows of numbers."""

import json
import re
from collections.abc import Iterator

from pathkit.core.errors import ArgumentError, NotationError
from pathkit.core.integers import from_decimal
from pathkit.notation.terms.cells import Line
from pathkit.notation.terms.layouts import Sheet
from pathkit.notation.terms.objects import as_terms
from pathkit.notation.text_files import Source, located, numbered_lines, source_name

#: What a system prints that holds no term: its input lines, and the footers of pandas.
_CHATTER = re.compile(
    r"\s*(In ?\[\d+\]:|sage:|>>>|gp ?>|\? |> *[A-Za-z]|(Name|Length|dtype):|\[\d+ rows x \d+ col)"
)
#: What it prints beside the terms, which is blanked so that columns stay put.
_DECORATION = re.compile(
    r"""^\s*(Out ?\[\d+\][^=:]*[=:] | %\d+\s*= | A\d{6}\b\s*:?(?=[\s,]*-?\d+\s*,)
            | [A-Za-z_]\w*\s*:?=(?=[\s\[({]*-?\d+\s*,\s*-?\d+[\s,\])}]) )
        | \b(?:np\.)?(?:array|u?int\d+|Integer|mpz|List)(?=\() | ,\s*dtype=[\w.']+
        | (?<=[\]}])\s+\(\d+\)\s*$""",
    re.VERBOSE,
)
_ASSIGNMENT = re.compile(r"\b[A-Za-z]\w*[(\[]\s*(-?\d+)\s*[)\]]\s*:?==?\s*(-?\d+)")
_RULE = re.compile(
    r"""["']?(-?(?<!\d)\d++)["']?\s*(?:->|=>|:|\u2192)\s*(-?\d++)(?![\d.]|,\d{3}\s*$)"""
)


def read_terms(source: Source, *, triangle: bool = False) -> dict[int, int]:
    """Return ``{n: a(n)}`` from a b-file, a list, a table, an OEIS entry or a system's output.

    A list starts at n = 0. With ``triangle``, rows of any length are joined into one list.

    >>> import io
    >>> read_terms(io.BytesIO(b"n,count\\n1,1\\n2,2\\n")), read_terms(io.BytesIO(b"1, 1, 2"))
    ({1: 1, 2: 2}, {0: 1, 1: 1, 2: 2})
    """
    lines = list(_joined(source))
    whole = "\n".join(line.text for line in lines)
    if re.match(r"""\s*(\[\s*)?\{\s*(\}|")""", whole):
        try:
            return as_terms(
                _from_json(json.loads(whole, parse_int=from_decimal)), triangle=triangle
            )
        except (json.JSONDecodeError, RecursionError):
            pass
    if len(set(re.findall(r"^\s*(?:%[STU] +(?=A)|(?=A\d{6} *,))(A\d{6})", whole, re.M))) > 1:
        raise ArgumentError(f"{source_name(source)} holds several OEIS entries; keep one")
    lines, offset = _oeis_entry(lines)
    plain = [Line(n, _plain(text)) for n, text in lines if not _CHATTER.match(text)]
    terms = Sheet(source, plain, triangle).terms()
    return {n + offset: term for n, term in terms.items()}


def _joined(source: Source) -> Iterator[Line]:
    """Join each line that ends in a backslash to the next."""
    start, held = 0, ""
    for number, text in numbered_lines(source):
        text = held + text.lstrip().lstrip(">").lstrip() if held else text  # noqa: PLW2901
        start = start if held else number
        held = text.rstrip()[:-1] if re.search(r"(?<!\\)\\\s*$", text) else ""
        if not held:
            yield Line(start, text)
    if held:
        with located(source, start, held):
            raise NotationError("the last line ends in a backslash, so a term is cut off")


def _plain(text: str) -> str:
    text = _DECORATION.sub(lambda found: " " * len(found[0]), text)
    text = re.sub(r"^\s*>(?=\s)|&|\\\\\s*$", lambda found: " " * len(found[0]), text)
    return _RULE.sub(r"(\1, \2)", _ASSIGNMENT.sub(r"(\1, \2)", text))


def _oeis_entry(lines: list[Line]) -> tuple[list[Line], int]:
    """Keep the data lines of an OEIS entry, in its internal format or copied from its page."""
    fields = [(n, re.match(r"\s*%([A-Za-z])\s+(?:A\d{6})?(.*)", text)) for n, text in lines]
    tagged = [(found[1], Line(n, found[2])) for n, found in fields if found]
    for tags in ("VWX", "STU"):  # the first three hold the signed terms, where there are any
        if data := [line for tag, line in tagged if tag in tags]:
            offsets = (re.match(r"\s*(-?\d+)", line.text) for tag, line in tagged if tag == "O")
            joined = ", ".join(line.text.strip(" ,") for line in data)
            return [Line(data[0].number, joined + ",")], next((int(o[1]) for o in offsets if o), 0)
    whole = "\n".join(line.text for line in lines)
    if offset := re.search(r"^\s*OFFSET:?\s+(-?\d+)", whole, re.M | re.I):
        before = lines[: whole.count("\n", 0, offset.start())]
        listed = ((n, re.match(r"[-\d\s]*,[-\d,\s]*", text)) for n, text in before)
        if data := [Line(n, found[0]) for n, found in listed if found]:
            return data, int(offset[1])
    return lines, 0


def _from_json(value: object) -> object:
    """Unwrap an entry of the OEIS in JSON."""
    if isinstance(value, dict) and isinstance(value.get("results"), list):
        value = value["results"]
    entry = value[0] if isinstance(value, list) and len(value) == 1 else value
    if isinstance(entry, dict) and isinstance(entry.get("data"), str):
        offset = from_decimal(str(entry.get("offset", 0)).split(",")[0])
        return dict(enumerate(entry["data"].split(","), offset))
    return value
