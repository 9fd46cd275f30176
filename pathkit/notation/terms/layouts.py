"""Telling a list of terms from a table of indices and terms."""

import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from itertools import pairwise
from typing import NamedTuple, NoReturn

from pathkit.core.errors import ArgumentError, NotationError
from pathkit.core.integers import brief
from pathkit.notation.terms.cells import Cell, Line, cells
from pathkit.notation.text_files import Source, located, source_name

_INDEX_NAMES = {"n", "size", "index", "length", "semilength"}
_TERM_NAMES = {"a", "an", "a_n", "count", "counts", "term", "terms", "value", "total", "number"}
_MISSING = {"nan", "na", "n/a", "<na>", "null", "none", "inf", "error", "?", "-"}
_NO_PAIR = "each line of a b-file is an index and a term"
_AMBIGUOUS = (
    "this is ambiguous: a list with two terms a line, or indices and terms; put the list on one "
    "line, or add the header n,count"
)
_INNER_LIST = r"[\[({]([^\[\](){}]*)[\])}]"


class Row(NamedTuple):
    """A line and its numbers. ``gap`` says that dots follow them."""

    line: Line
    numbers: list[int]
    gap: bool


def _counts_up(numbers: Sequence[int]) -> bool:
    """Say whether numbers run as indices do: by ones, from near 0 unless there are several."""
    by_ones = all(after == before + 1 for before, after in pairwise(numbers))
    return by_ones and (len(numbers) > 2 or (len(numbers) == 2 and numbers[0] in (0, 1)))


class Sheet:
    """The lines of a file, with titles and a header set apart from the rows of numbers."""

    def __init__(self, source: Source, lines: list[Line], triangle: bool) -> None:
        self.source, self.triangle = source, triangle
        self.header: list[str] = []
        self.labels: list[str] = []
        self.remarks = 0  # columns of text after the numbers
        self.rows: list[Row] = []
        for line in self._unfolded(lines):
            with self._at(line):
                self._add(line)
        del self.header[len(self.header) - self.remarks :]
        if not any(row.numbers for row in self.rows):
            raise ArgumentError(f"{source_name(source)} has no terms")

    def _at(self, line: Line) -> AbstractContextManager[None]:
        return located(self.source, line.number, line.text)

    def _refuse(self, line: Line, reason: str) -> NoReturn:
        with self._at(line):
            raise NotationError(reason)

    def _unfolded(self, lines: list[Line]) -> list[Line]:
        """Rejoin a list that was cut at a fixed column, even in the middle of a number."""
        full = [line.text for line in lines[:-1]]
        if not full or len({len(text) for text in full}) > 1 or len(full[0]) < 60:
            return lines
        cuts = [a.text[-1] + b.text[0] for a, b in pairwise(lines)]
        if "," not in "".join(full) or not any(map(str.isdigit, cuts)):
            return lines
        if re.search("[A-Za-z]", full[0]) or len(full[0]) < len(lines[-1].text):
            return lines
        if len({text.count(",") for text in full}) > 1 or not all(map(str.isdigit, cuts)):
            return [Line(lines[0].number, "".join(line.text for line in lines))]
        if len(full) == 1 and len(full[0]) in (72, 79, 80):
            self._refuse(lines[0], "a number may be cut in two; end the line with , or with \\")
        return lines

    def _add(self, line: Line) -> None:
        found = cells(line.text)
        if not found or re.fullmatch(r"[-|:=+\s]{3,}|\s*```\w*\s*", line.text):
            return
        words = [cell for cell in found if not cell.is_numeric and not cell.is_gap]
        numbers = [cell for cell in found if cell not in words] if words else found
        labelled = words and found[: len(words)] == words and len(numbers) > 2
        if line.text.lstrip().startswith("n \\ "):  # the header of a triangle
            self.header = ["n", "\\", "values"]
            return
        if labelled and not any(word.text.lower() in _MISSING for word in words):
            label = words[0].text
            if label.lower() in _INDEX_NAMES | _TERM_NAMES or words[-1].text[-1] in ":=":
                self.labels.append(label.lower())
                found = numbers
            elif not self.rows and (len(words) == 1 or len(numbers) > 4):
                words[0].integer()  # a title, or a damaged first term? This raises the error.
        under_a_header = self.header[:1] == ["n"] and numbers
        if (
            under_a_header
            and len(found) == len(self.header) > 2
            and found[: len(numbers)] == numbers
        ):
            found = found[: max(2, len(numbers))]  # the last columns hold remarks
            self.remarks = len(self.header) - len(found)
        if (
            found is not numbers
            and not (self.rows or under_a_header)
            and self._is_heading(found, words)
        ):
            self.header = [
                cell.text.lower() for cell in cells(re.sub(r"[(\[]n[)\]]", "", line.text))
            ]
            return
        if not self.rows and line.text in (",0", ",0,1"):
            return  # the header that pandas gives to unnamed columns
        if hole := re.search(r"\d\"?\s*,\s*,[\s,]*\"?\d", line.text):
            raise NotationError("a cell is empty here", hole.start() + 2)
        gaps = [at for at, cell in enumerate(found) if cell.is_gap]
        if gaps and not all(cell.is_gap for cell in found[gaps[0] :]):
            raise NotationError(
                "terms are left out here, so the rest have no index", found[gaps[0]].column
            )
        self.rows.append(
            Row(line, [cell.integer() for cell in found if not cell.is_gap], bool(gaps))
        )

    @staticmethod
    def _is_heading(found: list[Cell], words: list[Cell]) -> bool:
        if any(word.text.lower() in _MISSING for word in words[:1]):
            return False
        spelt = [word for word in words if re.search(r"[^\W\d]{2}|^[^\W\d]", word.text)]
        return bool(spelt) and (found[0] in spelt or len(spelt) > len(found) - len(spelt))

    def terms(self) -> dict[int, int]:
        """Return ``{n: a(n)}``, or raise an error where two layouts would fit."""
        rows = [row for row in self.rows if row.numbers]
        if (inner := self._inner_lists()) is not None:
            if all(len(row.numbers) == 2 for row in inner):
                return self._indexed(inner)
            if not self.triangle:
                self._refuse(rows[0].line, "these lists are no pairs; compare a triangle with --by")
            return self._listed(inner)
        if self.triangle and self.header[:1] == ["n"] and len(self.header) > 2:
            by_entry = self.header[-1] == "count"  # as `terms --csv` writes it, or else as a table
            kept = [row._replace(numbers=row.numbers[-1 if by_entry else 1 :]) for row in rows]
            return {rows[0].numbers[0] + at: term for at, term in self._listed(kept).items()}
        if (across := self._across(rows)) is not None:
            return across
        if (down := self._columns(rows)) is not None:
            return self._indexed(down)
        return self._listed(self.rows)

    def _inner_lists(self) -> list[Row] | None:
        """Return the innermost bracketed lists, if there are several or they are nested."""
        whole = " ".join(row.line.text for row in self.rows)
        inner = re.findall(_INNER_LIST, whole)
        if re.search(r"\d", re.sub(_INNER_LIST, "", whole)):
            return None
        lists = [[cell.integer() for cell in cells(text) if not cell.is_gap] for text in inner]
        nested_pair = re.match(r"\s*[\[({]\s*[\[({]", whole) and lists and len(lists[0]) == 2
        if len(lists) < 2 and not nested_pair:
            return None
        if all(len(numbers) == 1 for numbers in lists) and not self.triangle:
            return None
        return [Row(self.rows[0].line, numbers, False) for numbers in lists]

    def _across(self, rows: list[Row]) -> dict[int, int] | None:
        """Read a row of indices above a row of terms."""
        named = bool(self.labels) and self.labels[0] in _INDEX_NAMES
        indices, terms = rows[0].numbers, rows[-1].numbers
        if len(rows) == 2 and len(indices) == len(terms):
            bare = len(indices) > 2 and _counts_up(indices) and not _counts_up(indices + terms)
            if named or (bare and not rows[0].line.text.rstrip().endswith(",")):
                return dict(zip(indices, terms, strict=True))
        if named or len(self.labels) > 1:
            self._refuse(rows[0].line, "expected one row of indices and one row of as many terms")
        return None

    def _columns(self, rows: list[Row]) -> list[Row] | None:
        """Return the rows of a table as pairs, or None for a list."""
        widths = [len(row.numbers) for row in rows]
        firsts = [row.numbers[0] for row in rows]
        named = len(self.header) > 1 and bool(_INDEX_NAMES & set(self.header[:3]))
        named = named and len(self.header) - 1 <= max(widths) <= len(self.header) + 1
        if max(widths) == 1 or self.labels:
            if (named and len(self.header) == 2) or self.header == ["n"]:
                self._refuse(rows[0].line, _NO_PAIR)
            return None
        if self.triangle and not named and set(widths) != {2}:
            return None
        if named and max(widths) > 1:
            return self._named_columns(rows, max(widths))
        texts = [row.line.text.strip() for row in rows]
        if len(rows) == 1:
            from_a_sheet = re.search(r'"\d+,\d', texts[0])  # no list quotes its terms so
            listed = re.search(r"[,\[{]", texts[0]) and not from_a_sheet
            return rows if widths == [2] and not listed else None
        continued = all(a.endswith(",") or b.startswith(",") for a, b in pairwise(texts))
        if continued or texts[0].startswith(("[", "{")):
            if set(widths) != {2} or not _counts_up(firsts) or texts[0].startswith(("[", "{")):
                return None
            if texts[-1].endswith(",") and (len(rows) > 2 or firsts[0] == 0):
                return rows  # a spreadsheet's empty third column
            if len(rows) > 2:
                self._refuse(rows[0].line, _AMBIGUOUS)
            return None
        pairs = 2 * widths.count(2) >= len(rows)
        if len(rows) > 2 and _counts_up(firsts) and not pairs:
            return self._named_columns(rows, max(widths))
        if not pairs or (widths[0] > 2 and not _counts_up(firsts)):
            return None
        strides = {after - before for before, after in pairwise(firsts)}
        flat = [number for row in rows for number in row.numbers]
        if ", " in texts[0] and len(strides) > 1 and flat == sorted(flat):
            self._refuse(rows[0].line, _AMBIGUOUS)
        return rows

    def _named_columns(self, rows: list[Row], width: int) -> list[Row]:
        """Choose the index and the term by the header, past any unnamed row numbers."""
        for row in rows:
            if len(row.numbers) != width:
                self._refuse(row.line, f"{_NO_PAIR}, and all lines have as many cells")
        names = ([""] * width + self.header)[-width:] if len(self.header) <= width else []
        if "n" in names:
            names = [name if name == "n" or name not in _INDEX_NAMES else "" for name in names]
        indices = [at for at, name in enumerate(names) if name in _INDEX_NAMES]
        others = [at for at, name in enumerate(names) if name and at not in indices]
        others = [at for at in others if names[at] in _TERM_NAMES] if len(others) > 1 else others
        if width == 2 and (len(indices), len(others)) != (1, 1):
            return rows
        if len(indices) != 1 or len(others) != 1:
            reason = f"this table has {width} columns; keep two, or name them n and count"
            self._refuse(rows[0].line, reason)
        return [
            row._replace(numbers=[row.numbers[indices[0]], row.numbers[others[0]]]) for row in rows
        ]

    def _indexed(self, rows: list[Row]) -> dict[int, int]:
        terms: dict[int, int] = {}
        for line, numbers, _ in rows:
            if len(numbers) != 2:
                self._refuse(line, _NO_PAIR)
            if terms.setdefault(numbers[0], numbers[1]) != numbers[1]:
                self._refuse(line, f"index {brief(numbers[0])} already has another term")
        return dict(sorted(terms.items()))

    def _listed(self, rows: list[Row]) -> dict[int, int]:
        for before, after in pairwise(rows):
            if before.gap and after.numbers:
                self._refuse(before.line, "terms are left out here, so the rest have no index")
        for line, _, _ in rows:
            if re.search(r", \d{1,3},\d{3}\b", re.sub('"[^"]*"', "", line.text)):
                self._refuse(line, "a comma with no space after it may lie in a number; remove it")
        return dict(enumerate(term for row in rows for term in row.numbers))
