"""Exact random choices, and ball arithmetic that leaves FLINT's precision as it was.

>>> from flint import arb
>>> rng = generator(1)
>>> random_below(rng, 10**30) < 10**30
True
>>> bernoulli(rng, lambda: arb(2).sqrt() / 2) in (False, True)
True
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

import numpy as np
from flint import arb, ctx

from pathkit.core.errors import ArgumentError
from pathkit.core.integers import as_integer, from_decimal, to_decimal

__all__ = [
    "Seed",
    "as_integer",
    "bernoulli",
    "from_decimal",
    "generator",
    "integer_bounds",
    "precision",
    "random_below",
    "to_decimal",
]

Seed: TypeAlias = "int | np.random.Generator | np.random.SeedSequence | None"

_precision_lock = threading.RLock()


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


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work with balls of ``bits`` bits inside a ``with`` block.

    FLINT's precision belongs to the process, so threads take turns.
    """
    with _precision_lock:
        before = ctx.prec
        ctx.prec = bits
        try:
            yield
        finally:
            ctx.prec = before


def _scaled(number: arb, shift: int, sign: int) -> int:
    """Return ``number * 2**shift`` for an exact ball, rounded down (sign 1) or up (sign -1)."""
    mantissa, exponent = map(int, number.man_exp())
    exponent += shift
    return mantissa << exponent if exponent >= 0 else sign * (sign * mantissa >> -exponent)


def integer_bounds(ball: arb, shift: int = 0) -> tuple[int, int]:
    """Return integers below and above every point of a finite ``ball`` times ``2**shift``.

    >>> integer_bounds(arb.pi(), 4)
    (50, 51)
    """
    guard = 8
    middle, radius = ball.mid(), _scaled(ball.rad(), shift + guard, -1)
    low, high = _scaled(middle, shift + guard, 1), _scaled(middle, shift + guard, -1)
    return low - radius >> guard, -(-high - radius >> guard)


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
