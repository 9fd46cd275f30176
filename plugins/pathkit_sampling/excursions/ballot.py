"""Lexicographic ranks of excursions with steps +m and -1, from ballot numbers and with no table.

With r steps left, u of them up, at height y, the number of ways to finish is
C(r, u) (y + 1) / (r - u + 1). Each step updates the binomial by one small fraction.
"""

from collections.abc import Callable

import gmpy2

from pathkit import StepSet, check_limit


def _walk(steps: StepSet, ups: int, takes_second: Callable[[int], bool]) -> bytes:
    """Build a path. ``takes_second`` picks each step, given the paths that take the first."""
    rise = max(steps.rises)
    up = steps.rises.index(rise)
    length = (rise + 1) * ups
    check_limit("work", length * length // 8, "ranking at this size", "sample with method auto")
    word, height, binomial = bytearray(), 0, gmpy2.comb(length, ups)
    for left in range(length, 0, -1):
        after_up = binomial * ups // left
        if up == 0:
            first = after_up * (height + rise + 1) // (left - ups + 1)
        else:
            first = (binomial - after_up) * height // max(1, left - ups)
        word.append(takes_second(first))
        if word[-1] == up:
            binomial, ups, height = after_up, ups - 1, height + rise
        else:
            binomial, height = binomial - after_up, height - 1
    return bytes(word)


def unrank(steps: StepSet, ups: int, rank: int) -> bytes:
    """Return the word with this many up steps and this rank."""
    rank = gmpy2.mpz(rank)

    def takes_second(ways: int) -> bool:
        nonlocal rank
        if rank < ways:
            return False
        rank -= ways
        return True

    return _walk(steps, ups, takes_second)


def rank(steps: StepSet, word: bytes) -> int:
    """Return the rank of an excursion."""
    letters, passed = iter(word), gmpy2.mpz(0)

    def takes_second(ways: int) -> bool:
        nonlocal passed
        if not next(letters):
            return False
        passed += ways
        return True

    _walk(steps, len(word) // (max(steps.rises) + 1), takes_second)
    return int(passed)
