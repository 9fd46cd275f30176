"""Ball arithmetic that leaves FLINT's precision as it was."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import arb, ctx

_precision_lock = threading.RLock()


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
