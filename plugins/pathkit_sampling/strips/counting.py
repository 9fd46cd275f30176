"""Paths of ±1 steps between two walls."""

import math
from functools import lru_cache, partial
from typing import Any

import attrs
import gmpy2
from flint import arb, ctx, fmpq, fmpz_poly

from pathkit import (
    ArgumentError,
    NotInFamilyError,
    Path,
    RankError,
    check_limit,
    parse,
)
from pathkit.exact import as_integer, precision
from pathkit.progress import interruptible
from pathkit.series import bostan_mori
from pathkit_sampling.outline import UP_DOWN, Outline
from pathkit_sampling.strips.midpoint import Midpoint


def fibonacci_polynomial(h: int) -> fmpz_poly:
    """Return F_h, where F_0 = F_1 = 1 and F_h = F_(h-1) - z F_(h-2).

    >>> fibonacci_polynomial(4).coeffs()
    [1, -3, 1]
    """
    h = as_integer(h, "the index", 0)
    check_limit("memory", h * h // 16, "this Fibonacci polynomial", "use a smaller index")
    coefficients = [1]  # of z^k: (-1)^k C(h - k, k)
    for k in range(h // 2):
        coefficients.append(
            -coefficients[-1] * (h - 2 * k) * (h - 2 * k - 1) // ((k + 1) * (h - k))
        )
    return fmpz_poly(coefficients)


def strip_count(width: int, start: int, end: int, length: int) -> int:
    """Count the paths of :class:`Strip` by the paper's equation ``d``, with Bostan-Mori.

    For i <= j it is the coefficient of z^((l - j + i) / 2) in F_i F_(h-1-j) / F_h.

    >>> strip_count(3, 0, 0, 20)
    512
    """
    strip = Strip(width, start, end, length)
    if strip.is_empty:
        return 0
    check_limit("memory", min(width, length) * length // 2, "equation d", "use Strip.ball")
    width, start, end, length = attrs.astuple(strip.within_reach())
    low, high = sorted((start, end))
    numerator = fibonacci_polynomial(low) * fibonacci_polynomial(width - 1 - high)
    term = partial(bostan_mori, numerator, fibonacci_polynomial(width), (length - high + low) // 2)
    return interruptible("counting", width * length, lambda: int(term()))


def _natural(value: int) -> int:
    return as_integer(value, "each of a strip's width, start, end and length", 0)


@attrs.frozen
class Strip:
    """The paths of ``length`` steps from ``start`` to ``end`` at heights 0 to ``width - 1``.

    This is the paper's D(h, i, j, l). Ranks are in the order of its Algorithm 1.

    >>> strip = Strip(width=3, start=2, end=0, length=6)
    >>> strip.count(), strip.unrank(2), strip.rank("dududd")
    (4, Path('dduudd'), 3)
    """

    width: int = attrs.field(converter=_natural)
    start: int = attrs.field(converter=_natural)
    end: int = attrs.field(converter=_natural)
    length: int = attrs.field(converter=_natural)

    def __attrs_post_init__(self) -> None:
        if max(self.start, self.end) >= self.width:
            raise ArgumentError("a strip's start and end must be below its width")

    @property
    def ups(self) -> int:
        """The number of up steps in each path."""
        return (self.length + self.end - self.start) // 2

    @property
    def is_empty(self) -> bool:
        """Whether there is no path."""
        slack = self.length - abs(self.end - self.start)
        return slack < 0 or slack % 2 == 1 or (self.width == 1 and self.length > 0)

    def within_reach(self) -> "Strip":
        """Return the same paths, which must exist, without the heights that none visits."""
        below = min(self.start, self.length - self.ups)
        width = below + min(self.width - self.start, self.ups + 1)
        return Strip(width, below, below + self.end - self.start, self.length)

    def holds(self, word: bytes) -> bool:
        """Say whether a word of 0s and 1s is one of the paths."""
        outline = Outline(word)
        return (
            len(word) == self.length
            and outline.end == self.end - self.start
            and -self.start <= outline.low
            and outline.high < self.width - self.start
        )

    def count(self) -> int:
        """Count the paths by the reflection principle."""
        if self.is_empty:
            return 0
        width, start, end, length = attrs.astuple(self.within_reach())
        period, advice = width + 1, "ask for its leading digits (--approx)"
        if width <= 2 or length == abs(end - start):
            return 1
        if period**2 <= 4 * length:
            check_limit("memory", period * length, "this count", advice)
            count = partial(Midpoint(width).count, start, end, length)
            return interruptible("counting", period * length, count)
        check_limit("memory", 4 * length, "this count", advice)
        check_limit("work", 100 * length * (length // period + 1), "this count", advice)

        def images(ups: int) -> int:
            return int(sum(gmpy2.comb(length, k) for k in range(ups % period, length + 1, period)))

        bits = 2 * length * (length // period + 1)
        return interruptible(
            "counting", bits, lambda: images(self.ups) - images(self.ups + start + 1)
        )

    def ball(self) -> arb:
        """Enclose the count at FLINT's working precision, forming no large integer."""
        if self.is_empty or self.length < 16 or self.width <= 2:
            return arb(self.count())
        period = self.width + 1
        with precision(ctx.prec + 3 * self.length.bit_length()):
            if period**2 > 2 * self.length:
                return self._images(self.ups) - self._images(self.ups + self.start + 1)
            modes = mode_sum(period, self.start, self.end, self.length)
            return arb(2) ** (self.length + 2) * modes / period

    def _images(self, ups: int) -> arb:
        """Sum the binomials C(length, ups + m (width + 1)), from the centre outwards."""
        length, period, total = self.length, self.width + 1, arb(0)
        above = length // 2 + 1 + (ups - length // 2 - 1) % period
        for side in (range(above, length + 1, period), range(above - period, -1, -period)):
            for k in side:
                term = (
                    arb(length + 1).lgamma() - arb(k + 1).lgamma() - arb(length - k + 1).lgamma()
                ).exp()
                rest = term * len(side)  # the terms only shrink
                if rest < total * arb(2) ** -ctx.prec:
                    total += rest.union(arb(0))
                    break
                total += term
        return total

    def unrank(self, rank: int) -> Path:
        """Return the path with this rank, by Algorithm 1. It is drawn as if it started at 0."""
        rank = as_integer(rank, "the rank")
        if not 0 <= rank < self.count():
            raise RankError(f"the rank is negative, or not below the count of {self}")
        return Path(UP_DOWN, self.word(rank))

    def word(self, rank: int) -> bytes:
        """Do what :meth:`unrank` does for a rank known to be in range, and return the bytes."""
        strip = self.within_reach()
        return _midpoint(strip).unrank(strip.start, strip.end, strip.length, rank)

    def rank(self, path: Any) -> int:
        """Return the rank of a path in any notation."""
        word = parse(path, UP_DOWN).data
        if not self.holds(word):
            raise NotInFamilyError(f"{Path(UP_DOWN, word)!r} is not in {self}")
        strip = self.within_reach()
        return int(_midpoint(strip).rank(strip.start, word))


_kept_midpoint = lru_cache(maxsize=64)(lambda width, _: Midpoint(width))


def _midpoint(strip: Strip) -> Midpoint:
    bits = min(strip.width, strip.length) * strip.length
    if bits < 1 << 22:  # so the cache holds some tens of megabytes at most
        return _kept_midpoint(strip.width, strip.length)
    advice = "sample with method auto"
    check_limit("memory", bits // 2, "the midpoint order", advice)
    check_limit("work", 2 * bits * math.isqrt(strip.length.bit_length() ** 3), "unranking", advice)
    return Midpoint(strip.width)


def sine(numerator: int, denominator: int) -> arb:
    """Enclose sin(pi numerator / denominator)."""
    return arb.sin_pi_fmpq(fmpq(numerator, denominator))


def mode_sum(period: int, start: int, end: int, length: int) -> arb:
    """Enclose the sum over 0 < k < N/2 of cos(kt)^length sin(k(start + 1)t) sin(k(end + 1)t).

    N is the period and t is pi/N. The sum stops where the rest cannot be seen beside the first
    term at the working precision.
    """
    total, negligible = arb(0), arb(0)
    for k in range(1, (period + 1) // 2):
        decay = arb.cos_pi_fmpq(fmpq(k, period)) ** length
        if decay * period < negligible:
            return total + arb(0, (decay * period).upper())
        total += decay * sine(k * (start + 1), period) * sine(k * (end + 1), period)
        if k == 1:
            negligible = total * arb(2) ** -ctx.prec
    return total
