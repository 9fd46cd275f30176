"""The paper's exact formulas. Sizes and heights are those of the paths, never shifted.

>>> print(rushed_series(3))
z^3/(1 - 2*z)
>>> progressive_series(2).terms(6)
[0, 0, 0, 1, 3, 7, 15]
"""

from flint import arb, fmpz_poly

from pathkit import check_limit
from pathkit.exact import as_integer, precision
from pathkit.series import RationalFunction
from pathkit_dyck.models.families import CULMINATING, DOUBLY_PROGRESSIVE, DYCK, PROGRESSIVE, RUSHED
from pathkit_sampling import fibonacci_polynomial, mode_sum

__all__ = [
    "catalan_q",
    "culminating_ball",
    "culminating_series",
    "doubly_progressive_series",
    "dyck_series",
    "fibonacci",
    "fibonacci_in_q",
    "progressive_series",
    "rushed_ball",
    "rushed_series",
]


def _height(height: int) -> int:
    return as_integer(height, "the height", 0)


def fibonacci(h: int) -> RationalFunction:
    """Return the Fibonacci polynomial F_h.

    >>> print(fibonacci(4))
    1 - 3*z + z^2
    """
    return RationalFunction(fibonacci_polynomial(h))


def fibonacci_in_q(h: int) -> RationalFunction:
    """Return equation ``fibo``: F_h(q / (1 + q)^2) = (1 - q^(h+1)) / ((1 - q) (1 + q)^h).

    >>> fibonacci_in_q(2).format("q")
    '(1 + q + q^2)/(1 + 2*q + q^2)'
    """
    h = _height(h)
    check_limit("memory", h * h // 4, "this formula", "use a smaller index")
    return RationalFunction([1] * (h + 1), fmpz_poly([1, 1]) ** h)


def catalan_q(last: int) -> list[int]:
    """Return the coefficients of q(z) = C(z) - 1, the root of q = z (1 + q)^2 with q(0) = 0.

    >>> catalan_q(5)
    [0, 1, 2, 5, 14, 42]
    """
    return [0, *DYCK.terms(last)[1:]]


def dyck_series(height: int) -> RationalFunction:
    """Return D_h = z^h / (F_h F_(h+1)), by semilength."""
    return DYCK.generating_function(_height(height))


def culminating_series(height: int) -> RationalFunction:
    """Return C_h(z^2) = z^h / F_h(z^2). Here z marks a step, so that no half power is needed."""
    return CULMINATING.generating_function(_height(height))


def rushed_series(height: int) -> RationalFunction:
    """Return R_h = z^h / F_h, by semilength."""
    return RUSHED.generating_function(_height(height))


def progressive_series(height: int) -> RationalFunction:
    """Return P_h = z^(2h-1) / (F_(h-1) F_h F_(h+1)), by semilength. P_0 is 1."""
    return PROGRESSIVE.generating_function(_height(height))


def doubly_progressive_series(height: int) -> RationalFunction:
    """Return z^(3h-2) / (F_(h-1)^2 F_h F_(h+1)), by semilength. Height 0 gives 1."""
    return DOUBLY_PROGRESSIVE.generating_function(_height(height))


def culminating_ball(length: int, height: int, bits: int = 64) -> arb:
    """Enclose the number of culminating paths by equation ``c``, to about ``bits`` bits.

    The sum holds for length >= 2 and 1 <= height <= length of one parity. Elsewhere the count
    is 0 or 1, and is returned exactly.

    >>> culminating_ball(10, 4).unique_fmpz(), culminating_ball(1, 1), culminating_ball(3, 5)
    (21, 1.00000000000000, 0)
    """
    length, height = as_integer(length, "the length", 0), _height(height)
    bits = as_integer(bits, "the precision", 2)
    if length < 2 or not 1 < height <= length or (length - height) % 2:
        return arb(int(length == height))
    # Past the typical height the terms cancel, by up to height^2 / length bits.
    bits += height**2 // length + 3 * length.bit_length()
    check_limit("work", min(height, bits) * bits**2, "this sum", "use Model.approximate")
    with precision(bits):
        return (
            arb(2) ** (length + 1) * mode_sum(height + 1, 0, height - 1, length - 1) / (height + 1)
        )


def rushed_ball(n: int, height: int, bits: int = 64) -> arb:
    """Enclose r(n, height) by equation ``rh``, which is equation ``c`` at length 2n - height.

    >>> rushed_ball(7, 4).unique_fmpz(), rushed_ball(1, 1), rushed_ball(2, 3)
    (21, 1.00000000000000, 0)
    """
    n, height = as_integer(n, "the size", 0), _height(height)
    return culminating_ball(2 * n - height, height, bits) if height <= n else arb(0)
