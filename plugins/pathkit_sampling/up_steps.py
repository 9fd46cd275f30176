"""How many excursions have k up steps, when flat steps make up the rest of the width."""

import math
import operator
from bisect import bisect_left
from functools import partial

import attrs
import gmpy2
from flint import arb, ctx

from pathkit import check_limit
from pathkit.exact import precision
from pathkit_sampling.interval import Bounds, Weights, ball_bounds

_SCALE = 64  # the weight at the mode is 2^64


@attrs.frozen
class UpSteps:
    """Excursions with k steps +``rise``, rise k steps -1, and ``slots - cost k`` flat steps.

    By the cycle lemma there are t(k) = steps! / (k! (rise k + 1)! flats!) of them. ``cost`` is 1
    or rise + 1, and in both cases t(k + 1) / t(k) decreases.
    """

    rise: int
    slots: int
    cost: int

    @property
    def most(self) -> int:
        """The greatest k."""
        return self.slots // self.cost

    def ratio(self, k: int) -> tuple[int, int]:
        """Return t(k + 1) / t(k) as a numerator and a denominator."""
        flats, longer = self.slots - self.cost * k, self.rise + 1 - self.cost
        steps = (self.rise + 1) * k + flats
        top = math.perm(steps + longer, longer) * math.perm(flats, self.cost)
        return top, (k + 1) * math.perm(self.rise * (k + 1) + 1, self.rise)

    def total(self) -> int:
        """Sum t(k) by binary splitting."""

        def split(low: int, high: int) -> tuple[int, int, int]:
            """Return p, q, s: relative to t(low), t(high) is p/q and the sum before it s/q."""
            if high - low == 1:
                top, bottom = map(gmpy2.mpz, self.ratio(low))
                return top, bottom, bottom
            (p, q, s), (p2, q2, s2) = split(low, (low + high) // 2), split((low + high) // 2, high)
            return p * p2, q * q2, s * q2 + p * s2

        _, denominator, numerator = split(0, self.most + 1)
        return int(numerator // denominator)

    def exact(self) -> list[int]:
        """Return every t(k)."""
        terms = [1]
        for k in range(self.most):
            top, bottom = self.ratio(k)
            terms.append(terms[-1] * top // bottom)
        return terms

    def mode(self) -> int:
        """Return a k with the greatest t(k)."""
        return bisect_left(range(self.most), True, key=lambda k: operator.le(*self.ratio(k)))

    def ball(self) -> arb:
        """Enclose the sum of t(k), from the mode outwards until the rest is negligible."""
        mode, total = self.mode(), arb(1)
        check_limit(
            "work", 10**4 * math.isqrt(self.slots * ctx.prec), "this sum", "use a smaller size"
        )
        negligible = arb(2) ** -ctx.prec / (self.most + 1)
        for side, sign in ((range(mode, self.most), 1), (range(mode - 1, -1, -1), -1)):
            term = arb(1)
            for k in side:
                top, bottom = self.ratio(k)[::sign]
                term = term * top / bottom
                if term < negligible:
                    total += (term * len(side)).union(arb(0))
                    break
                total += term
        return total * self.logarithm(mode).exp()

    def logarithm(self, k: int) -> arb:
        """Enclose log t(k)."""
        flats = self.slots - self.cost * k
        below = sum((arb(x + 1).lgamma() for x in (k, self.rise * k + 1, flats)), arb(0))
        return arb((self.rise + 1) * k + flats + 1).lgamma() - below


class AroundTheMode(Weights):
    """The weights t(k), in the order mode, mode + 1, mode - 1, and so on.

    They halve within ``spread`` of the mode on both sides, so by log-concavity they halve again
    with every further ``spread``. That gives the defaults.
    """

    def __init__(self, terms: UpSteps) -> None:
        self.terms = terms
        self.mode = terms.mode()
        self.count = 2 * max(self.mode, terms.most - self.mode) + 1
        self.spread = 1
        with precision(128):
            while not all(2 * self._share(self.mode + d) < 1 for d in (-self.spread, self.spread)):
                self.spread += 1 + self.spread // 4

    def ups(self, index: int) -> int:
        """Return the k that an index stands for."""
        return self.mode + ((index + 1) // 2 if index % 2 else -index // 2)

    def _share(self, k: int) -> arb:
        if not 0 <= k <= self.terms.most:
            return arb(0)
        return (self.terms.logarithm(k) - self.terms.logarithm(self.mode)).exp()

    def tail(self, index: int) -> int:
        halvings, into = divmod(index, 2 * self.spread)
        # The sum of 2^(_SCALE - halvings) from here on, and 1 a weight to cover the rounding.
        return ((4 * self.spread - into) << _SCALE >> halvings) + self.count - index

    def bounds(self, index: int, level: int) -> Bounds:
        if level == 0:
            return 0, 1 << _SCALE
        return ball_bounds(partial(self._share, self.ups(index)), level - 1, _SCALE)
