"""The coefficient of z^K in 1 / (F_w1 F_w2 ...) from its first few poles, in balls.

With z = 1 / (2 cos t)^2, F_w is sin((w + 1) t) / (sin t (2 cos t)^w), so the poles lie at the
multiples of pi / (w + 1). Widths must differ by at most 2 and occur at most twice, which keeps
every pole simple or double.
"""

import math

from flint import arb, fmpq


def _term(widths: list[int], excess: int, total_width: int, angle: fmpq) -> arb:
    """Enclose z^-K / (F_w1 F_w2 ...) at t = pi ``angle``, without the sines of widths left out."""
    value = (2 * arb.cos_pi_fmpq(angle)) ** (2 * excess + total_width)
    return value / math.prod((arb.sin_pi_fmpq((w + 1) * angle) for w in widths), start=arb(1))


def _residue(widths: tuple[int, ...], excess: int, angle: fmpq) -> arb:
    """Enclose a pole's share of the coefficient: minus its residue, where dz = 2 z tan t dt."""
    others = [w for w in widths if ((w + 1) * angle).q != 1]
    sine, cosine = arb.sin_cos_pi_fmpq(angle)
    share = -2 * sine ** (len(widths) + 1) / cosine * _term(others, excess, sum(widths), angle)
    for w in widths:
        if w not in others:
            share /= (w + 1) * arb.cos_pi_fmpq((w + 1) * angle)
    if len(widths) - len(others) == 2:  # a double pole brings the logarithmic derivative
        slope = (len(widths) + 1) * cosine / sine - (2 * excess + sum(widths) - 1) * sine / cosine
        for w in others:
            slope -= (w + 1) * arb.cos_pi_fmpq((w + 1) * angle) / arb.sin_pi_fmpq((w + 1) * angle)
        share *= slope
    return share


def by_poles(widths: tuple[int, ...], excess: int, bits: int) -> arb | None:
    """Enclose the coefficient to ``bits`` bits, or return None if the first poles do not suffice.

    The rest is a Cauchy integral on a circle between poles. All poles are positive, so on that
    circle the integrand is largest on the positive axis.
    """
    periods, total = sorted({width + 1 for width in widths}), arb(0)
    for j in range(1, periods[0] // 6):  # so that the j-th poles all precede the circle
        total += sum((_residue(widths, excess, fmpq(j, period)) for period in periods), arb(0))
        circle = fmpq(2 * j + 1, 2 * periods[-1])
        rest = _term(list(widths), excess, sum(widths), circle)
        rest = abs(rest) * arb.sin_pi_fmpq(circle) ** len(widths)
        if rest < total * arb(2) ** -bits:
            return total + arb(0, rest.upper())
    return None
