"""How many excursions have k up steps, when flat steps make up the rest of the width."""

import math
import operator
from bisect import bisect_left

import attrs
import gmpy2
from flint import arb, ctx

from pathkit import check_limit


def fuss_catalan(rise: int, ups: int) -> int:
    """Count the excursions with this many steps +``rise``, and steps -1."""
    return int(gmpy2.comb((rise + 1) * ups, ups) // (rise * ups + 1))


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
        if self.most <= self.rise:  # so few terms are quicker than products of ``rise`` factors
            return self._whole(k + 1), self._whole(k)
        flats, longer = self.slots - self.cost * k, self.rise + 1 - self.cost
        steps = (self.rise + 1) * k + flats
        top = math.perm(steps + longer, longer) * math.perm(flats, self.cost)
        return top, (k + 1) * math.perm(self.rise * (k + 1) + 1, self.rise)

    def _whole(self, k: int) -> int:
        flats = self.slots - self.cost * k
        moving = (self.rise + 1) * k
        return (
            0 if flats < 0 else int(gmpy2.comb(moving + flats, flats)) * fuss_catalan(self.rise, k)
        )

    def total(self) -> int:
        """Sum t(k) by binary splitting."""
        if self.most <= self.rise:
            return sum(map(self._whole, range(self.most + 1)))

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
        return total * self.term(mode)

    def term(self, k: int) -> arb:
        """Enclose t(k)."""
        flats = self.slots - self.cost * k
        below = sum((arb(x + 1).lgamma() for x in (k, self.rise * k + 1, flats)), arb(0))
        return (arb((self.rise + 1) * k + flats + 1).lgamma() - below).exp()
