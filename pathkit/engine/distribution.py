"""The distribution of a statistic that an automaton can track."""

from collections import Counter
from collections.abc import Hashable
from typing import TypeAlias

import gmpy2

from pathkit.core.limits import check_limit, current_limits
from pathkit.core.progress import progress
from pathkit.core.statistic import Tracker
from pathkit.engine.graph import Graph

_Key: TypeAlias = tuple[int, Hashable]  # a state of the graph and a state of the tracker
_JOB, _ADVICE = "this distribution", "use a smaller size, or estimate it with an experiment"
_CELL_WORK = 1000  # the interpreter's cost for one cell, in word operations


def distribution(graph: Graph, width: int, tracker: Tracker) -> dict[int, int]:
    """Count the paths of this width by the tracker's value.

    Each cell is a polynomial in the value so far: its lowest exponent, and its coefficients
    packed into one integer, ``slot`` bits apart. Adding to the value only moves the exponent.
    """
    steps, edges, labels = graph.automaton.steps, graph.edges, graph.labels
    to_end, allowed = graph.to_end.tolist(), current_limits()
    slot = width * (len(steps) ** 8).bit_length() // 8 + 8
    moves: dict[_Key, list[tuple[_Key, int, int]]] = {}

    def moves_from(key: _Key) -> list[tuple[_Key, int, int]]:
        state, own = key
        label, found = labels[state], []
        for step, after in edges[state]:
            moved, gain = (own, 0) if label is None else tracker.advance(own, label[0], steps[step])
            found.append(((after, moved), gain, to_end[after]))
        if len(moves) > allowed["states"]:
            moves.clear()
        moves[key] = found
        return found

    cells: dict[_Key, tuple[int, int]] = {(0, tracker.start()): (0, gmpy2.mpz(1))}
    with progress("counting", width) as advance:
        for left in range(width - 1, -1, -1):
            following: dict[_Key, tuple[int, int]] = {}
            bits = 0
            for key, (low, packed) in cells.items():
                bits += packed.bit_length()
                for target, gain, needs in moves.get(key) or moves_from(key):
                    if needs > left:
                        continue
                    if target not in following:
                        following[target] = low + gain, packed
                        continue
                    other_low, other = following[target]
                    gap = (low + gain - other_low) * slot
                    if abs(gap) > 1 << 27:
                        check_limit("memory", abs(gap), _JOB, _ADVICE)
                    following[target] = (
                        (other_low, other + (packed << gap))
                        if gap >= 0
                        else (low + gain, packed + (other << -gap))
                    )
            check_limit("states", len(following), _JOB, _ADVICE)
            check_limit("memory", bits // 3, _JOB, _ADVICE)
            # Layers grow until the middle, so this one is a fair floor for those before it.
            ahead = max(1, 2 * left - width)
            check_limit("work", ahead * (bits // 16 + _CELL_WORK * len(cells)), _JOB, _ADVICE)
            cells = following
            advance(1)

    counts: Counter[int] = Counter()
    for (state, own), (low, packed) in cells.items():
        label = labels[state]
        if label is not None and graph.accepting[state]:
            first = low + tracker.finish(own, label[0])
            for value, count in enumerate(gmpy2.unpack(packed, slot), first):
                counts[value] += int(count)
    return {value: count for value, count in sorted(counts.items()) if count}
