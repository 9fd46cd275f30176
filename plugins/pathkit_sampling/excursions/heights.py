"""Sums of powers of the height, over excursions of ±1 steps and perhaps flat ones.

By reflection, the Dyck paths of semilength k that reach height d - 1 number the sum, over the
multiples m of d, of the second difference of C(2k, .) at k - m (de Bruijn, Knuth and Rice). Flat
steps leave the height as it is, so they only bring a binomial factor.
"""

import gmpy2

from pathkit.progress import progress


def dyck_height_sums(last: int, power: int) -> list[int]:
    """Sum a positive power of the height over the Dyck paths of each semilength up to ``last``."""
    weights = [0] * (last + 3)  # of the second difference at distance m from the centre
    for d in range(2, last + 2):
        for m in range(d, last + 2, d):
            weights[m] += (d - 1) ** power - (d - 2) ** power
    # Summing by parts moves the differences from the binomials to the weights.
    curvature = [0] + [weights[m - 1] - 2 * weights[m] + weights[m + 1] for m in range(1, last + 1)]
    sums = []
    with progress("counting", last + 1) as advance:
        for k in range(last + 1):
            total, binomial = gmpy2.mpz(0), gmpy2.mpz(1)
            for m in range(k, 0, -1):
                total += curvature[m] * binomial
                binomial = binomial * (k + m) // (k - m + 1)
            sums.append(int(total))
            advance(1)
    return sums


def with_flats(sums: list[int], width: int, flat_run: int) -> int:
    """Add up ``sums[k]`` over the ways to pad a Dyck path to this width with flat steps."""
    if not flat_run:
        return sums[width // 2]
    rests = ((k, *divmod(width - 2 * k, flat_run)) for k in range(width // 2 + 1))
    return int(
        sum(gmpy2.comb(2 * k + flats, flats) * sums[k] for k, flats, odd in rests if not odd)
    )
