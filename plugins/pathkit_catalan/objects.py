"""The Catalan objects as values, written as SageMath prints them."""

import operator
import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, Self

import attrs

from pathkit import ArgumentTypeError, NotationError, Path, check_limit

if TYPE_CHECKING:
    from pathkit.drawing import Panel

_NUMBER = r"[-+]?[0-9]{1,18}"
_ROW = rf"[\[({{] *(?:{_NUMBER}(?: *, *{_NUMBER})* *,? *)?[\])}}]"


@attrs.frozen(repr=False)
class Member:
    """An object of size ``size``. It is a sequence of its ``items``: numbers, or rows of them."""

    items: Any
    size: int

    @classmethod
    def read(cls, value: Any) -> Self:
        """Return the object that text or a sequence spells, with no check that there is one."""
        if isinstance(value, cls):
            return value
        if isinstance(value, Member | Path):
            raise ArgumentTypeError(f"a {type(value).__name__} is no {cls.__name__}")
        return cls._read(value)

    @classmethod
    def _read(cls, value: Any) -> Self:
        numbers = _numbers(value)
        return cls(numbers, len(numbers))

    def exact(self) -> str:
        """Return text that also fixes the size."""
        return str(self)

    def panel(self) -> "Panel":
        """Return the drawing that :func:`pathkit.drawing.draw` shows."""
        from pathkit_catalan.pictures import panel

        return panel(self)

    def _repr_svg_(self) -> str:
        from pathkit.drawing import draw

        return draw(self).svg()

    def __iter__(self) -> Iterator[Any]:
        yield from self.items

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, key: int | slice) -> Any:
        return self.items[key]

    def __str__(self) -> str:
        return str(list(self.items))

    def __repr__(self) -> str:
        name = type(self).__name__
        return f"{name}({self.exact()})" if self.size <= 20 else f"<{name} of size {self.size:,}>"


class Permutation(Member):
    """The images of 1, ..., n."""


class AreaSequence(Member):
    """The height before each up step."""


class Partition(Member):
    """Parts that fit in the staircase n - 1, n - 2, ..., 1.

    Zeros may fill the list up to n entries. With none, n is the least that fits, as in SageMath.
    """

    @classmethod
    def _read(cls, value: Any) -> Self:
        given = _numbers(value)
        parts = given[: len(given) - given.count(0)]
        if len(parts) < len(given):
            return cls(parts, len(given))
        size = max((row + part for row, part in enumerate(parts, 1)), default=0)
        check_limit("memory", 100 * size, "the path of this partition", "use smaller parts")
        return cls(parts, size)

    def exact(self) -> str:
        return str([*self.items, *[0] * (self.size - len(self.items))])


class Tableau(Member):
    """A standard tableau with two rows of n."""

    @classmethod
    def _read(cls, value: Any) -> Self:
        rows = _rows(value)
        return cls(rows, sum(map(len, rows)) // 2)

    def __str__(self) -> str:
        return str(list(map(list, self.items)))


class SetPartition(Member):
    """The blocks of a partition of 1, ..., n, by their least elements."""

    @classmethod
    def _read(cls, value: Any) -> Self:
        blocks = sorted(tuple(sorted(block)) for block in _rows(value))
        return cls(tuple(blocks), sum(map(len, blocks)))

    def __str__(self) -> str:
        return str(list(map(list, self.items))).replace("[", "{").replace("]", "}")


class Triangulation(Member):
    """The diagonals of a polygon with corners 0, ..., n + 1. ``[]`` is the triangle."""

    @classmethod
    def _read(cls, value: Any) -> Self:
        if isinstance(value, str) and value.strip() == "digon":
            return cls((), 0)
        diagonals = sorted(tuple(sorted(pair)) for pair in _rows(value))
        diagonals.sort(key=lambda pair: pair[:1], reverse=True)
        return cls(tuple(diagonals), len(diagonals) + 1)

    def exact(self) -> str:
        return str(self) if self.size else "digon"


class BinaryTree(Member):
    """``.`` for no node, or ``[left, right]``. Its ``items`` is that text."""

    @classmethod
    def _read(cls, value: Any) -> Self:
        try:
            text = "".join(str(value).split()).replace("None", ".").replace(",", ", ")
        except RecursionError:
            raise ArgumentTypeError("give a tree of this depth as text") from None
        return cls(text, text.count("["))

    def __iter__(self) -> Iterator["BinaryTree"]:
        """Yield the two subtrees, if there is a node."""
        depth = 0
        for at, mark in enumerate(self.items):
            depth += (mark == "[") - (mark == "]")
            if mark == "," and depth == 1:
                yield from map(self._read, (self.items[1:at], self.items[at + 1 : -1]))

    def __len__(self) -> int:
        return 2 if self.size else 0

    def __getitem__(self, key: int | slice) -> Any:
        return tuple(self)[key]

    def __str__(self) -> str:
        return str(self.items)


def _inside(text: str) -> str:
    text = " ".join(text.split())
    return text[1:-1] if text[:1] + text[-1:] in ("[]", "()", "{}") else text


def _numbers(value: Any) -> tuple[int, ...]:
    if isinstance(value, str):
        words = _inside(value).replace(",", " ").split()
        if not all(map(re.compile(_NUMBER).fullmatch, words)):
            raise NotationError("write a list of integers, as in [2, 1]")
        return tuple(map(int, words))
    try:
        return tuple(map(operator.index, value))
    except TypeError:
        raise ArgumentTypeError("expected a list of integers, as in [2, 1]") from None


def _rows(value: Any) -> tuple[tuple[int, ...], ...]:
    if isinstance(value, str):
        inside = _inside(value)
        if re.sub(_ROW, "", inside).strip(", "):
            raise NotationError("write a list of lists of integers, as in [[1, 3], [2, 4]]")
        rows = (row[1:-1].replace(",", " ").split() for row in re.findall(_ROW, inside))
        return tuple(tuple(map(int, row)) for row in rows)
    if not isinstance(value, Iterable):
        raise ArgumentTypeError("expected a list of lists of integers, as in [[1, 3], [2, 4]]")
    return tuple(map(_numbers, value))
