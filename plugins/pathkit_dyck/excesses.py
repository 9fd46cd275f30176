"""Drawing a chain of crossings without large integers."""

from bisect import bisect_left
from collections.abc import Callable
from functools import partial

import numpy as np
from flint import arb, fmpq

from pathkit.exact import bernoulli, integer_bounds, precision, random_below
from pathkit_dyck.chains import Chain, crossing
from pathkit_sampling import strip_sampler

_SHORT = 600  # chains up to this length are unranked


def chain_sampler(chain: Chain) -> Callable[["np.random.Generator"], list[bytes]]:
    """Return the quickest exact sampler of a chain that is not empty."""
    widths, excess = chain.widths, chain.excess
    if len(widths) <= 1 or excess == 0:
        samplers = [strip_sampler(crossing(width, excess)) for width in widths]
        return lambda rng: [draw(rng) for draw in samplers]
    if chain.length <= _SHORT:
        count = chain.count()
        return lambda rng: chain.unrank(random_below(rng, count))
    split = ExcessSampler(chain)
    return lambda rng: [
        strip_sampler(crossing(width, own))(rng)
        for width, own in zip(widths, split(rng), strict=True)
    ]


class ExcessSampler:
    """Shares the excess among the crossings, in proportion to the number of chains.

    1/F_w is the product over j <= w/2 of 1 / (1 - lambda z), with lambda = 4 cos^2(j pi / (w+1)).
    So the excess is a sum of one part for each such *mode*, with weight lambda^part. Every part
    but that of the largest mode is drawn as a geometric variable of ratio lambda times ``tilt``,
    whose binary digits are independent. The largest takes what is left, and the draw is kept
    with probability (lambda tilt)^part. Any tilt that keeps this below 1 gives the same law.
    """

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        modes = [(j, w + 1, at) for at, w in enumerate(chain.widths) for j in range(1, w // 2 + 1)]
        self._largest = max((mode for mode in modes if mode[0] == 1), key=lambda mode: mode[1])
        modes.remove(self._largest)
        self._modes = modes
        self._owners = np.array([at for _, _, at in modes], int)
        self._tilt = self._centring_tilt()
        # A part is only of use up to the excess, so its higher digits are left out.
        self._digits = chain.excess.bit_length()
        self._low = np.zeros((len(modes), self._digits), np.int64)
        self._high = np.ones_like(self._low)
        with precision(96):
            for row, mode in enumerate(modes):
                odds = self._ratio(mode)
                for digit in range(self._digits):
                    bounds = integer_bounds(odds / (1 + odds), 32)
                    self._low[row, digit], self._high[row, digit] = bounds
                    if bounds[1] <= 1:
                        break
                    odds *= odds

    def _ratio(self, mode: tuple[int, int, int]) -> arb:
        """Enclose lambda times the tilt."""
        cosines = (arb.cos_pi_fmpq(fmpq(j, period)) for j, period, _ in (mode, self._largest))
        return (next(cosines) / next(cosines)) ** 2 * self._tilt

    def _centring_tilt(self) -> fmpq:
        """Return lambda tilt for the largest mode, so that the parts sum to about the excess."""
        with precision(64):
            self._tilt = fmpq(1)
            stride = 1 + len(self._modes) // 200  # a long tail of modes is only sampled
            near = [(1, self._ratio(mode)) for mode in self._modes if mode[0] <= stride]
            far = [self._ratio(m) for m in self._modes if m[0] > stride and m[0] % stride == 0]
            shares = [(1, arb(1)), *near, *((stride, share) for share in far)]
            scale = 1 << 44

            def overshoots(numerator: int) -> bool:
                tilt = arb(numerator) / scale
                mean = sum((times * tilt * s / (1 - tilt * s) for times, s in shares), arb(0))
                return bool(mean > self.chain.excess)

            return fmpq(max(1, bisect_left(range(scale - 1), True, key=overshoots)), scale)

    def _digit_probability(self, row: int, digit: int) -> arb:
        odds = self._ratio(self._modes[row]) ** (1 << digit)
        return odds / (1 + odds)

    def __call__(self, rng: "np.random.Generator") -> list[int]:
        """Return the excess of each crossing."""
        while True:
            coins = rng.integers(1 << 32, size=self._low.shape)
            digits = coins < self._low
            for row, digit in np.argwhere(~digits & (coins < self._high)).tolist():
                probability = partial(self._digit_probability, row, digit)
                digits[row, digit] = bernoulli(rng, probability, int(coins[row, digit]))
            parts = digits @ (1 << np.arange(self._digits))
            left = self.chain.excess - int(parts.sum())
            if left >= 0 and bernoulli(rng, partial(_power, self._tilt, left)):
                shares = [
                    int(parts[self._owners == at].sum()) for at in range(len(self.chain.widths))
                ]
                shares[self._largest[2]] += left
                return shares


def _power(base: fmpq, exponent: int) -> arb:
    return arb(base) ** exponent
