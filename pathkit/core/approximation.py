"""Certified leading digits of a count."""

import attrs
from flint import arb

from pathkit.core.integers import to_decimal


@attrs.frozen
class Approximation:
    """The first ``digits`` of an integer, cut off and not rounded, and its power of ten.

    The integer has ``exponent + 1`` digits in all.

    >>> print(Approximation.of_integer(123456789, 4))
    1.234e+8
    """

    digits: str
    exponent: int

    @classmethod
    def of_integer(cls, number: int, digits: int) -> "Approximation":
        """Cut an exact count."""
        text = to_decimal(number)
        return cls(text[:digits], len(text) - 1)

    @classmethod
    def of_ball(cls, ball: arb, digits: int) -> "Approximation | None":
        """Cut the integer inside a ball, or return None if the ball leaves a digit open."""
        if not ball > 0:
            return None
        exponent = (ball.log() / arb(10).log()).floor().unique_fmpz()
        if exponent is None or exponent < digits:
            whole = ball.unique_fmpz() if ball.rad() < 1 else None
            return None if whole is None else cls.of_integer(int(whole), digits)
        leading = (ball / arb(10) ** (int(exponent) + 1 - digits)).floor().unique_fmpz()
        return None if leading is None else cls(to_decimal(int(leading)), int(exponent))

    def __str__(self) -> str:
        return f"{self.digits[0]}.{self.digits[1:]}".rstrip(".") + f"e+{self.exponent}"
