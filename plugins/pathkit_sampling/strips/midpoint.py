"""Bacher's Algorithm 1 and its inverse: strip paths ordered by their height at the middle.

Paths with a lower middle come first. Among those with one middle height, the second half is the
more significant digit and the first half the less.
"""

from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache

import gmpy2
from flint import fmpz_poly

from pathkit.progress import progress
from pathkit_sampling.outline import DOWN, UP

_LEAF = 8  # words up to this length are tabulated
_SMALL = 64  # splits up to this length are cached across strips


class _Rows(dict[tuple[int, int], list[int]]):
    """``rows[period, length]`` is (1 + x)^length modulo x^period - 1, less trailing zeros.

    Each row is built from another, and at most ``most`` are remembered.
    """

    def __init__(self, most: int) -> None:
        self.most = most

    def __missing__(self, key: tuple[int, int]) -> list[int]:
        row = self._built(*key)
        if len(self) >= self.most:
            self.clear()
        self[key] = row
        return row

    def _built(self, period: int, length: int) -> list[int]:
        if length < 4 * period:
            row, binomial = [gmpy2.mpz(0)] * min(period, length + 1), gmpy2.mpz(1)
            for k in range(length + 1):
                row[k % period] += binomial
                binomial = binomial * (length - k) // (k + 1)
            return row
        if length % 2:
            row = self[period, length - 1]
            return [row[k - 1] + row[k] for k in range(period)]
        square = fmpz_poly(list(map(int, self[period, length // 2]))) ** 2
        square = square.truncate(period) + square.right_shift(period)
        return [gmpy2.mpz(int(coefficient)) for coefficient in square.coeffs()]


def _by_reflection(row: list[int], width: int, start: int, end: int, length: int) -> int:
    """Count the paths from ``start`` to ``end``, given the folded binomials of their length."""
    ups = (length + end - start) // 2
    direct, reflected = ups % (width + 1), (ups + start + 1) % (width + 1)
    size = len(row)
    return (row[direct] if direct < size else 0) - (row[reflected] if reflected < size else 0)


_small_rows = _Rows(4096)


def _middles(
    rows: _Rows, width: int, i: int, j: int, length: int
) -> Iterator[tuple[int, int, int]]:
    """Yield each middle height, the number of first halves, and the number of whole paths."""
    first, second = length // 2, length - length // 2
    before, after = rows[width + 1, first], rows[width + 1, second]
    low = max(i - first, j - second, (i + first) % 2)
    for k in range(low, min(i + first, j + second, width - 1) + 1, 2):
        halves = _by_reflection(before, width, i, k, first)
        yield k, halves, halves * _by_reflection(after, width, k, j, second)


def _within_reach(width: int, i: int, j: int, length: int) -> tuple[int, int, int]:
    """Cut a strip down to the heights that a path can reach, so that equal cases share a key."""
    ups = (length + j - i) // 2
    below = min(i, length - ups)
    return below + min(width - i, ups + 1), below, below + j - i


@lru_cache(maxsize=16_384)
def _small_split(width: int, i: int, j: int, length: int) -> tuple[list[int], list[int], int]:
    """Return the first rank and the number of first halves for each middle, and the lowest."""
    middles = list(_middles(_small_rows, width, i, j, length))
    firsts = [0]
    for _, _, paths in middles[:-1]:
        firsts.append(firsts[-1] + int(paths))
    return firsts, [int(halves) for _, halves, _ in middles], middles[0][0]


@lru_cache(maxsize=4096)
def _words(width: int, i: int, j: int, length: int) -> list[bytes]:
    if length < 2:
        return [(UP if j > i else DOWN) * length] if i != j or length == 0 else []
    half = length // 2
    return [
        first + second
        for k, _, _ in _middles(_small_rows, width, i, j, length)
        for second in _words(width, k, j, length - half)
        for first in _words(width, i, k, half)
    ]


def _unrank_small(width: int, i: int, j: int, length: int, rank: int, pieces: list[bytes]) -> None:
    """Append the word with this rank to ``pieces``, from the splits that all strips share."""
    width, i, j = _within_reach(width, i, j, length)
    if length <= _LEAF:
        pieces.append(_words(width, i, j, length)[rank])
        return
    firsts, halves, lowest = _small_split(width, i, j, length)
    at = bisect_right(firsts, rank) - 1
    second, first = divmod(rank - firsts[at], halves[at])
    _unrank_small(width, i, lowest + 2 * at, length // 2, first, pieces)
    _unrank_small(width, lowest + 2 * at, j, length - length // 2, second, pieces)


class Midpoint:
    """Ranks and unranks in one strip, keeping the few rows of counts that the halving needs."""

    def __init__(self, width: int) -> None:
        self.width = width
        self._rows = _Rows(256)

    def count(self, start: int, end: int, length: int) -> int:
        """Count by the paper's equation ``D``, which spares the largest power."""
        return int(
            sum(paths for _, _, paths in _middles(self._rows, self.width, start, end, length))
        )

    def unrank(self, start: int, end: int, length: int, rank: int) -> bytes:
        """Return the word with this rank."""
        pieces: list[bytes] = []
        if length <= _SMALL:
            _unrank_small(self.width, start, end, length, int(rank), pieces)
            return b"".join(pieces)
        waiting = [(start, end, length, gmpy2.mpz(rank))]  # the leftmost stretch is on top
        with progress("unranking", length) as advance:
            while waiting:
                i, j, length, rank = waiting.pop()
                if length <= _SMALL:
                    _unrank_small(self.width, i, j, length, int(rank), pieces)
                    advance(length)
                    continue
                for k, halves, paths in _middles(self._rows, self.width, i, j, length):
                    if rank < paths:
                        second, first = divmod(rank, halves)
                        waiting += (k, j, length - length // 2, second), (i, k, length // 2, first)
                        break
                    rank -= paths
        return b"".join(pieces)

    def rank(self, start: int, word: bytes) -> int:
        """Return the rank of a word that stays in the strip."""
        length, half = len(word), len(word) // 2
        end = start + 2 * word.count(1) - length
        if length <= _LEAF:
            return _words(*_within_reach(self.width, start, end, length), length).index(word)
        middle, rank = start + 2 * word.count(1, 0, half) - half, 0
        for k, halves, paths in _middles(self._rows, self.width, start, end, length):
            if k == middle:
                rank += self.rank(start, word[:half]) + halves * self.rank(k, word[half:])
                break
            rank += paths
        return rank
