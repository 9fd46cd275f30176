"""Sums of the powers of a statistic, carried through the transfer matrix with no distribution.

If an edge gains g, a path that goes on with value x has (x + g)^k, so the power sums of a state
follow from those of its successors by the binomial theorem. As in counting, a sum is a row of
limbs in machine words. These are signed and narrower, to leave room for the products.
"""

from typing import Any

import gmpy2
import numpy as np

from pathkit.core.limits import check_limit
from pathkit.engine.marked import ADVICE, MarkedGraph
from pathkit.engine.transfer import Transfer


def _limb_and_epoch(branching: int, gain: int, degree: int) -> tuple[int, int]:
    """Choose the bits of a limb and the steps between carries. No bits means Python's integers."""
    choices = [
        (limb, epoch)
        for limb in range(32, 56, 2)
        for epoch in range(1, 25)
        if branching**epoch * (1 + (epoch + 1) * gain) ** degree < 1 << 62 - limb
    ]
    return min(choices, key=lambda choice: (1 + 2 / choice[1]) / choice[0], default=(0, 16))


def _carried(sums: Any, limb: int) -> Any:
    """Move the spare bits of each limb into the next. The last limb keeps the sign."""
    if np.abs(sums[..., -1]).max() >> limb:
        sums = np.concatenate([sums, np.zeros((*sums.shape[:-1], 1), np.int64)], axis=-1)
    top = sums[..., -1].copy()
    sums[..., -1] = 0
    flat = sums.reshape(-1)
    carries = flat >> limb
    flat &= (1 << limb) - 1
    flat[1:] += carries[:-1]
    sums[..., -1] += top
    return sums


def _integer(limbs: Any, limb: int) -> int:
    total = gmpy2.mpz(0)
    for digit in reversed(limbs.tolist()):
        total = (total << limb) + digit
    return int(total)


def power_sums(graph: MarkedGraph, sizes: range, unit: int, powers: range) -> list[list[int]]:
    """For each size, sum these powers of the graph's one statistic over the paths."""
    gains, endings = graph.gains[..., 0], graph.endings[:, 0]
    gaining = (gains != 0).any(axis=0).tolist()
    carried = range(powers[-1] + 1) if any(gaining) else powers
    transfer = Transfer(graph, sizes[-1] * unit, unit)
    largest = int(max(np.abs(gains).max(), np.abs(endings).max()))
    limb, transfer.epoch = _limb_and_epoch(transfer.branching, largest, powers[-1])
    check_limit("work", 2 * len(carried) * transfer.work, "this total", ADVICE)
    check_limit("memory", 3 * len(carried) * transfer.layer_bytes, "this total", ADVICE)
    kind = np.int64 if limb else object
    gains = np.vstack([gains, np.zeros_like(gains[:1])]).astype(kind)  # with the row of zeros

    states = transfer.final_states
    sums = np.zeros((len(carried), len(states) + 1, 1), kind)
    for at, power in enumerate(carried):
        sums[at, :-1, 0] = endings[states].astype(kind) ** power
    found = [[int(endings[0]) ** k * bool(graph.accepting[0]) for k in powers]] * (0 in sizes)
    for time, states, gathers in transfer.schedule():
        total: Any = None
        for column, gather in enumerate(gathers):
            moved = sums.take(gather, axis=1)
            if gaining[column]:
                gain = gains[np.append(states, -1), column][:, None]
                for done in range(powers[-1]):  # Pascal's triangle, one diagonal at a time
                    for power in range(powers[-1], done, -1):
                        moved[power] += gain * moved[power - 1]
            total = moved if total is None else np.add(total, moved, out=total)
        sums = _carried(total, limb) if limb and time % transfer.epoch == 0 else total
        if time % unit == 0 and time // unit in sizes:
            row = 0 if len(states) and states[0] == 0 else -1
            found.append([_integer(sums[carried.index(k), row], limb) for k in powers])
    return found
