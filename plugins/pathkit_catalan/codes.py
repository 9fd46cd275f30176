"""Each Catalan object from a Dyck word, and the word from the object.

A word holds 1 for up and 0 for down. An object is a tuple of integers, or of such tuples. An
inverse may return any word, or raise ``LookupError``, if its argument is no such object: the
family checks by mapping the word forward again.
"""

from bisect import bisect
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

from pathkit_sampling import DOWN, UP, mirrored

Numbers: TypeAlias = tuple[int, ...]
Rows: TypeAlias = tuple[Numbers, ...]


def _ascents(falls: Iterable[int]) -> bytes:
    """Return the word with so many down steps after each up step."""
    return b"".join(UP + DOWN * fall for fall in falls)


def _columns(word: bytes) -> list[int]:
    """Return the number of down steps before each up step."""
    rises = (at for at, rises in enumerate(word) if rises)
    return [at - row for row, at in enumerate(rises)]


def _of_columns(columns: list[int]) -> bytes:
    ends = [*columns[1:], len(columns)]
    if not all(0 <= start <= end for start, end in zip(columns, ends, strict=False)):
        raise LookupError
    return _ascents(end - start for start, end in zip(columns, ends, strict=False))


def area_sequence(word: bytes) -> Numbers:
    """The height before each up step."""
    return tuple(row - column for row, column in enumerate(_columns(word)))


def of_area_sequence(areas: Numbers, n: int) -> bytes:
    return _of_columns([row - area for row, area in enumerate(areas)])


def partition(word: bytes) -> Numbers:
    """The rows of cells between the path and the corner of its square."""
    return tuple(filter(None, reversed(_columns(word))))


def of_partition(parts: Numbers, n: int) -> bytes:
    return _of_columns([0] * (n - len(parts)) + list(reversed(parts)))


def tableau(word: bytes) -> Rows:
    """The places of the up steps, over those of the down steps."""
    rows = ([at for at, step in enumerate(word, 1) if step == kind] for kind in (1, 0))
    return tuple(tuple(row) for row in rows if row)


def _of_first_row(row: Iterable[int], length: int) -> bytes:
    ups = set(row)
    return bytes(at in ups for at in range(1, length + 1))


def of_tableau(rows: Rows, n: int) -> bytes:
    return _of_first_row(rows[0] if rows else (), 2 * n)


def _through_a_stack(word: bytes, labels: Iterable[int]) -> Numbers:
    """Push the next label at each up step, and list the one that each down step pops."""
    stack, popped, supply = [], [], iter(labels)
    for rises in word:
        if rises:
            stack.append(next(supply))
        else:
            popped.append(stack.pop())
    return tuple(popped)


def avoiding_312(word: bytes) -> Numbers:
    """Bandlow and Killpatrick's map: number the up steps, and read them at their down steps."""
    return _through_a_stack(word, range(1, len(word)))


def of_avoiding_312(values: Numbers, n: int) -> bytes:
    word, pushed = bytearray(), 0
    for value in values:
        word += UP * (min(value, n) - pushed) + DOWN
        pushed = max(pushed, value)
    return bytes(word)


def avoiding_132(word: bytes) -> Numbers:
    """Krattenthaler's map: that for 312, from the right and with the numbers falling."""
    return _through_a_stack(mirrored(word), range(len(word) // 2, 0, -1))


def of_avoiding_132(values: Numbers, n: int) -> bytes:
    return mirrored(of_avoiding_312(tuple(n + 1 - value for value in values), n))


def avoiding_321(word: bytes) -> Numbers:
    """Knuth's map: the halves of the path are two tableaux, which Robinson-Schensted joins."""
    n = len(word) // 2
    first, second = ([at for at in range(1, n + 1) if word[at - 1] == kind] for kind in (1, 0))
    values = []
    for bumped in word[n:]:
        if bumped:
            place = bisect(first, larger := second.pop()) - 1
            values.append(first[place])
            first[place] = larger
        else:
            values.append(first.pop())
    return tuple(reversed(values))


def of_avoiding_321(values: Numbers, n: int) -> bytes:
    first: list[int] = []
    bumps = bytearray()
    for value in values:
        place = bisect(first, value)
        bumps.append(place < len(first))
        first[place : place + 1] = [value]
    return _of_first_row(first, n) + bytes(reversed(bumps))


def noncrossing_partition(word: bytes) -> Rows:
    """Biane's map: the up steps that one descent matches make a block."""
    popped = iter(avoiding_312(word))
    descents = (run for rises, run in groupby(word) if not rises)
    return tuple(sorted(tuple([next(popped) for _ in run][::-1]) for run in descents))


def of_noncrossing_partition(blocks: Rows, n: int) -> bytes:
    sizes = {block[-1]: len(block) for block in blocks}
    return _ascents(sizes.get(label, 0) for label in range(1, n + 1))


def triangulation(word: bytes) -> Rows:
    """The diagonals of a polygon 0, ..., n + 1. Up steps bring in corners, down steps cut one."""
    n = len(word) // 2
    corners, diagonals = [n + 1, n], []
    for rises in word[:-1]:
        if rises:
            corners.append(corners[-1] - 1)
        else:
            del corners[-2]
            diagonals.append((corners[-1], corners[-2]))
    return tuple(diagonals)


def of_triangulation(diagonals: Rows, n: int) -> bytes:
    cuts = Counter([0, *(diagonal[0] for diagonal in diagonals)])
    return _ascents(cuts[corner] for corner in reversed(range(n)))


def binary_tree(word: bytes) -> str:
    """The text of the tree in which u L d R has the subtrees of L and R."""
    text, arches = [], [0]  # at each height, the nodes whose right subtrees are still open
    for rises in word:
        if rises:
            arches[-1] += 1
            arches.append(0)
        text.append("[" if rises else f".{']' * arches.pop()}, ")
    return f"{''.join(text)}.{']' * arches[0]}"


def of_binary_tree(text: str, n: int) -> bytes:
    return bytes(mark == "[" for mark in text if mark in "[,")


class Code(NamedTuple):
    """A map from words, and its inverse, which is told the size."""

    forward: Callable[[bytes], Any]
    backward: Callable[[Any, int], bytes]


CODES = {
    "binary-tree": Code(binary_tree, of_binary_tree),
    "noncrossing-partition": Code(noncrossing_partition, of_noncrossing_partition),
    "132-avoiding": Code(avoiding_132, of_avoiding_132),
    "312-avoiding": Code(avoiding_312, of_avoiding_312),
    "321-avoiding": Code(avoiding_321, of_avoiding_321),
    "tableau": Code(tableau, of_tableau),
    "triangulation": Code(triangulation, of_triangulation),
    "partition": Code(partition, of_partition),
    "area-sequence": Code(area_sequence, of_area_sequence),
}
