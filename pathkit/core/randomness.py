"""Exact random choices."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from flint import arb

from pathkit.core.balls import integer_bounds, precision
from pathkit.core.errors import ArgumentError
from pathkit.core.integers import as_integer

Seed: TypeAlias = "int | np.random.Generator | np.random.SeedSequence | None"


def generator(seed: Seed) -> "np.random.Generator":
    """Return the generator that a ``seed`` argument stands for. None draws fresh entropy."""
    if seed is not None and not isinstance(seed, np.random.Generator | np.random.SeedSequence):
        seed = as_integer(seed, "a seed that is not a numpy Generator", 0)
    return np.random.default_rng(seed)


def random_below(rng: "np.random.Generator", bound: int) -> int:
    """Draw an exactly uniform integer from 0 to ``bound - 1``, for a bound of any size."""
    if bound < 1:
        raise ArgumentError("there is no integer to draw below a bound that is not positive")
    if bound < 1 << 63:
        return int(rng.integers(bound))
    bits = (bound - 1).bit_length()
    while True:
        number = int.from_bytes(rng.bytes((bits + 7) // 8), "little") >> (-bits % 8)
        if number < bound:
            return number


def bernoulli(
    rng: "np.random.Generator", probability: Callable[[], arb], first_bits: int | None = None
) -> bool:
    """Return True with exactly the probability that ``probability()`` encloses.

    The function is called at rising working precision, and the bits of a uniform number are
    drawn on demand, until the ball lies to one side of that number. ``first_bits`` are its
    first 32 bits, if the caller drew them already and they did not settle the matter.
    """
    uniform, bits = random_below(rng, 1 << 32) if first_bits is None else first_bits, 32
    while True:
        with precision(bits + 32):
            ball = probability()
            if ball.is_finite():
                low, high = integer_bounds(ball, bits)
                if uniform < low or uniform >= high:
                    return uniform < low
        uniform, bits = uniform << bits | random_below(rng, 1 << bits), 2 * bits
