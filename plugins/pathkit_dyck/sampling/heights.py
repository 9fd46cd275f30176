"""The weights from which the interval sampler draws a height."""

import gmpy2

from pathkit import check_limit
from pathkit.exact import integer_bounds, precision
from pathkit_dyck.counting.chains import Chain
from pathkit_dyck.models.decompositions import Shape
from pathkit_sampling import Bounds, Weights, ball_bounds


def tail_bits(shape: Shape, n: int, height: int) -> int:
    """Return a b, never rising with the height, such that this height has at most 2^b paths.

    It is the number of free steps, or for the taller families Hoeffding's bound on their drift.
    """
    chain = shape.chain(n, height)
    if shape.is_low:
        return chain.length
    width = sum(chain.widths)
    steps = width + 2 * chain.excess
    return steps - 72 * width**2 // (100 * steps or 1)


class ExactHeights(Weights):
    """The number of paths of each height, computed exactly when it is opened."""

    shift = 0  # the weights are the counts times 2^shift

    def __init__(self, shape: Shape, n: int) -> None:
        self.shape, self.n, self.heights = shape, n, shape.heights(n)
        self.count = len(self.heights)

    def chain(self, index: int) -> Chain:
        """Return the chain at the height that an index stands for."""
        return self.shape.chain(self.n, self.heights[index])

    def tail(self, index: int) -> int:
        bits = tail_bits(self.shape, self.n, self.heights[index]) + self.shift
        if self.shape.is_low and not self.shift:
            return 2 << bits  # the defaults halve at each height: 2^(2n-h-1) for rushed paths
        return (self.count - index) << max(0, bits)

    def bounds(self, index: int, level: int) -> Bounds:
        count = self.chain(index).count()
        return count, count


class BostanMoriHeights(ExactHeights):
    """The paper's intervals: Bostan-Mori on balls, with twice the precision at each refinement."""

    def __init__(self, shape: Shape, n: int) -> None:
        super().__init__(shape, n)
        check_limit("work", 10**4 * n, "method interval", "use method auto")

    def bounds(self, index: int, level: int) -> Bounds:
        chain, bits = self.chain(index), 32 << level
        if bits >= chain.length and level:
            return super().bounds(index, level)
        with precision(bits):
            if level == 0 and not self.shape.is_low:  # too many heights to open each in full
                return 0, integer_bounds(chain.upper_ball())[1]
            return integer_bounds(chain.bostan_mori_ball())


class ScaledHeights(ExactHeights):
    """Cheap bounds first and balls on demand, scaled so that no 2n-bit number is formed."""

    def __init__(self, shape: Shape, n: int) -> None:
        super().__init__(shape, n)
        # The stretched exponential takes fewer than 10 n^(1/3) bits off the lowest height's bound.
        kept = 10 * int(gmpy2.iroot(n, 3)[0]) * shape.is_low + 4 * n.bit_length() + 64
        self.shift = min(-1, kept - tail_bits(shape, n, self.heights[0]))
        # A height whose crude bound is far below a typical height's bound needs no ball.
        typical = self._upper(shape.typical_chain(n))
        self._negligible_bits = typical.bit_length() - n.bit_length() - 4

    def _upper(self, chain: Chain) -> int:
        with precision(64):
            return integer_bounds(chain.upper_ball(), self.shift)[1]

    def bounds(self, index: int, level: int) -> Bounds:
        chain = self.chain(index)
        if level:
            return ball_bounds(chain.ball, level - 1, self.shift)
        bits = max(0, chain.upper_bits() + self.shift)
        return 0, 1 << bits if bits < self._negligible_bits else self._upper(chain)
