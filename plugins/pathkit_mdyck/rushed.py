"""Long rushed m-Dyck paths: h up steps, a down step, and then a crossing of a strip.

With k more up steps, the strip of H = mh levels has [z^k] 1/F_H crossings. The roots of F_H are
real, and above m^m / (m + 1)^(m + 1). The interval sampler draws h, and the general sampler the
crossing.
"""

from collections import Counter
from collections.abc import Iterator
from functools import partial

import attrs
import gmpy2
import numpy as np
from flint import arb, arb_poly, ctx, fmpq

from pathkit import FastPath, Model, Path, Sampler, StepSet
from pathkit.constraints import Ceiling, EndsAt, Floor
from pathkit.exact import precision
from pathkit.series import bostan_mori
from pathkit_sampling import FallingWeights, IntervalSampler

_SHORT = 150  # below this size the table is quicker
_BATCH = 1 << 22  # steps drawn together, so that paths of one height share their set-up


def _strip_polynomial(m: int, levels: int) -> arb_poly:
    """Return F_H, where F_H = F_(H-1) - z F_(H-m-1)."""
    degrees = range(levels // (m + 1) + 1)
    return arb_poly([(-1) ** k * int(gmpy2.comb(levels - m * k, k)) for k in degrees])


def _radius(m: int) -> arb:
    return arb(fmpq(m**m, (m + 1) ** (m + 1)))


def _count(m: int, n: int, height: int) -> arb:
    """Enclose the number of paths of size n that start with this many up steps."""
    if height == 0:
        return arb(0)
    with precision(ctx.prec + 4 * height + 4 * n.bit_length()):
        return arb(bostan_mori(arb_poly([1]), _strip_polynomial(m, m * height), n - height))


def _count_at_most(m: int, n: int, height: int) -> arb:
    """Bound that number by x^-k (1 - x/y) / F(x), for any x and y around F's least root.

    Newton's steps from the left never pass that root, since all the roots are real.
    """
    if height < 2:
        return _count(m, n, height)
    with precision(ctx.prec + 4 * height + 4 * n.bit_length()):
        polynomial, x = _strip_polynomial(m, m * height), _radius(m).lower()
        slope = polynomial.derivative()
        for _ in range(100):
            value = polynomial(x)
            step = -value / slope(x)
            y = (x + step * 9 / 8).upper()
            if step * n < x / 8 and polynomial(y) < 0:
                return (1 - x / y) / value / x ** (n - height)
            x = (x + step * 255 / 256).lower()
    return _count(m, n, height)


@attrs.frozen
class RushedPaths(FastPath):
    """Samples rushed m-Dyck paths, for as long as the strip's levels fit the order limit."""

    steps: StepSet

    @property
    def methods(self) -> tuple[str, ...]:
        return ("interval",)

    def sampler(self, n: int, height: int | None, method: str) -> Sampler | None:
        m = self.steps["u"].rise
        if method not in ("auto", "interval") or n < (_SHORT if method == "auto" else 1):
            return None
        if height is not None:
            return None
        # Weigh steps so that they are a fair walk: then at most x^-n (m + 1)^-h words remain.
        with precision(64 + n.bit_length()):
            bits = int((-n * _radius(m).log() / arb(2).log()).upper().ceil().fmpz())
        depth = 10 * (int(gmpy2.iroot(n, 3)[0]) + 1) * m.bit_length()
        ball, upper = partial(_count, m, n), partial(_count_at_most, m, n)
        heights = IntervalSampler(FallingWeights(n + 1, bits, depth, ball, upper))
        return partial(self._paths, n, heights.open_ahead())

    def _paths(
        self, n: int, heights: IntervalSampler, rng: "np.random.Generator", count: int
    ) -> Iterator[Path]:
        batch = _BATCH // (n * (self.steps["u"].rise + 1)) + 1
        for first in range(0, count, batch):
            drawn = [heights.draw(rng)[0] for _ in range(min(batch, count - first))]
            paths = {h: self._of_height(n, h, rng, k) for h, k in Counter(drawn).items()}
            yield from (paths[height].pop() for height in drawn)

    def _of_height(self, n: int, height: int, rng: "np.random.Generator", count: int) -> list[Path]:
        m = self.steps["u"].rise
        bottom = 1 - m * height
        strip = Model("its strip", self.steps, Floor(bottom) & Ceiling(0) & EndsAt(bottom))
        head = Path(self.steps, b"\1" * height + b"\0")
        return [head + rest for rest in strip.stream(n * (m + 1) - height - 1, count, seed=rng)]
