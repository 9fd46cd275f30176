"""Words of ±1 steps as bytes, 0 for down and 1 for up, and a quick view of their heights."""

from functools import cache
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from pathkit import StepSet

UP_DOWN = StepSet.of(d=-1, u=1)
DOWN, UP = b"\0", b"\1"

_FLIP = bytes([1, 0]).ljust(256)
_RISES = bytes([255, 1]).ljust(256)  # as signed bytes
_SHORT = 600  # below this many steps a Python loop beats numpy


def flipped(word: bytes) -> bytes:
    """Reflect a word in a horizontal line."""
    return word.translate(_FLIP)


def mirrored(word: bytes) -> bytes:
    """Reflect a word in a vertical line: read it backwards, with up and down exchanged."""
    return word[::-1].translate(_FLIP)


def distinct(positions: NDArray[np.int64]) -> NDArray[np.int64]:
    """Sort natural numbers and drop repeats. ``np.unique`` spends 15 ms on importing numpy.ma."""
    ordered = np.sort(positions)
    return ordered[np.diff(ordered, prepend=-1) > 0]


@cache
def group_table(bits: int) -> NDArray[np.int8]:
    """Return (rise, lowest, highest, unused) for every group of ``bits`` steps.

    A group is an integer whose lowest bit is its first step. Its extremes are measured from its
    end, and leave out its start.
    """
    if bits == 1:
        return np.array([[-1, 0, 0, 0], [1, 0, 0, 0]], np.int8)
    first, second = group_table(bits // 2)[None, :], group_table(bits - bits // 2)[:, None]
    table = np.zeros((second.shape[0], first.shape[1], 4), np.int8)
    table[..., 0] = first[..., 0] + second[..., 0]
    table[..., 1] = np.minimum(first[..., 1] - second[..., 0], second[..., 1])
    table[..., 2] = np.maximum(first[..., 2] - second[..., 0], second[..., 2])
    return table.reshape(-1, 4)


def scan(
    groups: NDArray[np.uint16], bits: int
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]:
    """Return the height after each group, and the lowest and highest in it, along the last axis."""
    rows = group_table(bits).view(np.int32).ravel().take(groups)  # one gather for all three
    columns = rows.view(np.int8).reshape(*groups.shape, 4)
    ends: NDArray[np.int32] = columns[..., 0].astype(np.int32 if groups.size < 1 << 27 else int)
    np.cumsum(ends, axis=-1, out=ends)
    return ends, ends + columns[..., 1], ends + columns[..., 2]


class Outline:
    """The heights of a word that starts at 0, seen 16 steps at a time if it is long.

    ``low`` and ``high`` are its extremes, the start included, and ``end`` is its last height.

    >>> outline = Outline(UP + UP + DOWN + DOWN + UP + DOWN)
    >>> outline.high, outline.records(1), outline.returns()
    (2, [0, 1], [3, 5])
    """

    def __init__(self, word: bytes) -> None:
        self._grouped = 0 if len(word) < _SHORT else len(word) // 16 * 16
        low = high = end = 0
        if self._grouped:
            self._steps = np.frombuffer(word, np.uint8, self._grouped).reshape(-1, 16)
            groups = np.packbits(self._steps, bitorder="little").view("<u2")
            self._ends, self._lows, self._highs = scan(groups, 16)
            low, high = min(0, int(self._lows.min())), max(0, int(self._highs.max()))
            end = int(self._ends[-1])
        self._reach = {1: high, -1: -low}  # of the grouped part
        self._tail = word[self._grouped :]
        rises = memoryview(self._tail.translate(_RISES)).cast("b")
        self._rest = list(accumulate(rises, initial=end))
        self.low, self.high = min(low, min(self._rest)), max(high, max(self._rest))  # noqa: PLW3301
        self.end: int = self._rest[-1]

    def _heights_in(self, groups: NDArray[np.intp]) -> NDArray[np.int64]:
        """Return the height after each step of these groups, one group a row."""
        heights = np.cumsum(2 * self._steps[groups].view(np.int8) - 1, axis=1, dtype=np.int64)
        heights += self._ends[groups][:, None] - heights[:, -1:]
        return heights

    def records(self, sign: int) -> list[int]:
        """Return the positions of the steps that first reach heights sign, 2 sign, and so on."""
        found: list[int] = []
        if self._reach[sign]:
            best = np.maximum.accumulate(self._highs if sign > 0 else -self._lows)
            levels = np.arange(1, self._reach[sign] + 1, dtype=best.dtype)
            groups = distinct(np.searchsorted(best, levels))
            best_by_step = np.maximum.accumulate(sign * self._heights_in(groups).ravel())
            row, column = np.divmod(np.searchsorted(best_by_step, levels), 16)
            found = (16 * groups[row] + column).tolist()
        at, behind = self._grouped - 1, self._reach[sign] - sign * self._rest[0]
        for factor in _cut_step_by_step(self._tail, sign, behind)[:-1]:
            at += len(factor) + 1
            found.append(at)
        return found

    def returns(self) -> list[int]:
        """Return the positions of the steps that end at height 0."""
        found: list[int] = []
        if self._grouped:
            groups = np.flatnonzero((self._lows <= 0) & (self._highs >= 0))
            row, column = np.nonzero(self._heights_in(groups) == 0)
            found = (16 * groups[row] + column).tolist()
        rest = enumerate(self._rest[1:], self._grouped)
        return found + [position for position, height in rest if height == 0]


def cut(word: bytes, sign: int) -> list[bytes]:
    """Split a word at the steps that set a record, upwards (1) or downwards (-1), dropping them."""
    if len(word) < _SHORT:
        return _cut_step_by_step(word, sign, 0)
    ends = [-1, *Outline(word).records(sign), len(word)]
    return [word[before + 1 : after] for before, after in pairwise(ends)]


def _cut_step_by_step(word: bytes, sign: int, behind: int) -> list[bytes]:
    """Cut a word that starts so far ``behind`` the record."""
    factors, onward, start = [], int(sign > 0), 0
    for at, step in enumerate(word):
        if step != onward:
            behind += 1
        elif behind:
            behind -= 1
        else:
            factors.append(word[start:at])
            start = at + 1
    factors.append(word[start:])
    return factors
