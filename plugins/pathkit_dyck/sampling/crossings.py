"""Drawing a chain of crossings."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
from flint import arb

from pathkit.exact import precision, random_below
from pathkit_dyck.counting.chains import Chain, crossing
from pathkit_sampling import LogConcaveSampler, strip_sampler

ChainSampler: TypeAlias = Callable[["np.random.Generator"], list[bytes]]

_SHORT = 1600  # chains up to this length are unranked


def unranking_sampler(chain: Chain) -> ChainSampler:
    """Return the sampler that unranks a uniform integer."""
    chain.check_unranking()
    count = chain.count()
    return lambda rng: chain.unrank(random_below(rng, count))


def chain_sampler(chain: Chain) -> ChainSampler:
    """Return the quickest exact sampler of a chain that is not empty."""
    widths, excess = chain.widths, chain.excess
    if len(widths) <= 1 or excess == 0:
        samplers = [strip_sampler(crossing(width, excess)) for width in widths]
        return lambda rng: [draw(rng) for draw in samplers]
    if chain.length <= _SHORT:
        return unranking_sampler(chain)
    split = ExcessSampler(chain)
    return lambda rng: [
        strip_sampler(crossing(width, own))(rng)
        for width, own in zip(widths, split(rng), strict=True)
    ]


class ExcessSampler:
    """Shares the excess among the crossings, in proportion to the number of chains.

    1/F_w is a product of geometric series, so the number of crossings is log-concave in the
    excess k, and stays so when multiplied by tilt^k. All crossings but the widest draw their
    excess from those terms. The widest takes what is left, and the draw is kept in proportion to
    its own term. The tilts multiply to a constant, so every tilt gives the same law; this one
    centres the draws on equal shares.
    """

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self._widest = chain.widths.index(max(chain.widths))
        share = chain.excess // len(chain.widths)
        with precision(64 + chain.excess.bit_length()):
            here, after = (crossing(max(chain.widths), k).ball() for k in (share, share + 1))
            self._tilt = (here / after).mid()
        self._samplers = {
            width: LogConcaveSampler(chain.excess if width > 1 else 0, partial(self._term, width))
            for width in set(chain.widths)
        }

    def _term(self, width: int, excess: int) -> arb:
        return crossing(width, excess).ball() * self._tilt**excess

    def __call__(self, rng: "np.random.Generator") -> list[int]:
        """Return the excess of each crossing."""
        samplers = [self._samplers[width] for width in self.chain.widths]
        widest = samplers.pop(self._widest)
        while True:
            shares = [draw(rng) for draw in samplers]
            left = self.chain.excess - sum(shares)
            if widest.keeps(rng, left):
                shares.insert(self._widest, left)
                return shares
