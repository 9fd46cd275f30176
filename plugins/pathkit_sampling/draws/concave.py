"""An exact draw from a long log-concave sequence, looking at only a few of its terms."""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np
from flint import arb

from pathkit.exact import bernoulli, precision, random_below


class LogConcaveSampler:
    """Draws k from 0 to ``last`` in proportion to positive terms whose ratios never increase.

    ``ball(k)`` encloses term k at FLINT's working precision. The terms halve within ``spread`` of
    the mode on both sides, so they halve again with every further ``spread``. A draw from that
    staircase is kept with the probability that the term bears to it.

    >>> sampler = LogConcaveSampler(10**6, lambda k: arb(2) ** -((k - 1234) ** 2 * 50))
    >>> sampler(np.random.default_rng(1))
    1234
    """

    def __init__(self, last: int, ball: Callable[[int], arb]) -> None:
        self.last, self._ball = last, ball
        with precision(48 + 3 * last.bit_length()):
            mode = bisect_left(range(last), True, key=lambda k: not ball(k + 1) > ball(k))
            top = ball(mode)
            # The terms surely rise up to the mode. After it they rise, if at all, by no more than
            # a ratio that the balls cannot tell from 1.
            ratio = (ball(mode + 1) / top).upper().max(1) if mode < last else arb(1)
            self._peak = (top * ratio ** (last - mode)).upper()
            spread = 1
            for side in (-1, 1):
                while 0 <= (k := mode + side * spread) <= last and not 2 * ball(k) < top:
                    spread *= 2
        self.mode, self.spread = mode, spread

    def keeps(self, rng: "np.random.Generator", k: int, halvings: int = 0) -> bool:
        """Return True with a probability in proportion to term k, near 1 at the mode."""
        return 0 <= k <= self.last and bernoulli(
            rng, lambda: self._ball(k) * (1 << halvings) / self._peak
        )

    def __call__(self, rng: "np.random.Generator") -> int:
        """Draw one index."""
        while True:
            halvings = 0
            while random_below(rng, 2):
                halvings += 1
            place = random_below(rng, 2 * self.spread) - self.spread
            k = self.mode + place + halvings * (self.spread if place >= 0 else -self.spread)
            if self.keeps(rng, k, halvings):
                return k
