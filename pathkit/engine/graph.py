"""The state graph: the (height, state) pairs that a path of a given width can visit."""

import gc
import math
from bisect import bisect
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pathkit.core.constraint import NEVER
from pathkit.core.limits import allowed, check_limit
from pathkit.engine.automaton import Automaton, Node

_ADVICE = {
    "states": "use a smaller size, a Ceiling, or a constraint that remembers less",
    "order": "only a finite state graph has one, so bound the height",
}
_SAMPLE = 10_000  # states from which the growth of a graph is judged


def expected_states(depths: list[int], width: int) -> int:
    """Estimate, on the low side, the states to come if they keep growing until the middle."""
    growth = math.log2(len(depths) / bisect(depths, depths[-1] // 2))
    return int(len(depths) * max(1, width / 2 / depths[-1]) ** min(growth, 3) / 2)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Spare the cycle collector from scanning every state again and again as they pile up."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class StateGraph:
    """Numbered states, found breadth first from state 0, whose edges all have run 1.

    - ``successors[v, c]`` is where edge c leads from v, or -1.
    - ``depth[v]`` is the least run from the start, and ``to_end[v]`` the least run to an end.
    """

    def __init__(
        self, successors: NDArray[np.intp], depths: list[int], accepting: list[bool]
    ) -> None:
        self.successors, self.depth = successors, np.array(depths, np.int64)
        self.accepting = np.array(accepting)
        self.to_end = self._runs_to_an_end()

    def _runs_to_an_end(self) -> NDArray[np.int64]:
        """Search backwards from the accepting states."""
        targets = self.successors.ravel()
        order = np.argsort(targets, kind="stable")
        sources = (order // self.successors.shape[1]).tolist()
        first = np.searchsorted(targets[order], np.arange(len(self.depth) + 1)).tolist()
        runs = np.where(self.accepting, 0, NEVER).tolist()
        queue = np.flatnonzero(self.accepting).tolist()
        for state in queue:
            run = runs[state] + 1
            for source in sources[first[state] : first[state + 1]]:
                if runs[source] == NEVER:
                    runs[source] = run
                    queue.append(source)
        return np.array(runs, np.int64)

    def period(self, unit: int) -> int:
        """Return the greatest divisor of ``unit`` modulo which a state fixes the run so far."""
        slack = (self.depth[:, None] + 1 - self.depth[self.successors])[self.successors >= 0]
        return math.gcd(unit, int(np.gcd.reduce(slack, initial=0)))


class Graph(StateGraph):
    """The states of an automaton, with one column of successors for each step.

    A longer step passes through *waypoints*, states with one way out, in column 0.

    - ``labels[v]`` is the (height, state) pair, or None for a waypoint.
    - ``closed`` says that the width cut nothing off, so the graph serves every width.
    """

    def __init__(self, automaton: Automaton, width: int, limit: str = "states") -> None:
        self.automaton = automaton
        self.labels: list[Node | None] = [automaton.start]
        self.closed = True
        with collector_paused():
            flat, depths = self._explore(width, limit)
        accepting = [label is not None and automaton.accepts(label) for label in self.labels]
        super().__init__(np.array(flat, np.intp).reshape(len(depths), -1), depths, accepting)

    def _explore(self, width: int, limit: str) -> tuple[list[int], list[int]]:
        automaton, labels, depths = self.automaton, self.labels, [0]
        steps, rest = automaton.steps, automaton.rest
        floor, ceiling, advance = automaton.floor, automaton.ceiling, rest.advance
        moves = [(step, rise, step.run) for step, rise in zip(steps, automaton.rises, strict=True)]
        dead_end = [-1] * len(moves)
        most = allowed(limit)
        end_needs: dict[int, int] = {}
        waypoints: dict[int, tuple[Node, int]] = {}  # where each leads, and the run still to go
        automaton.explain_unhashable(automaton.start[1])
        numbers = {automaton.start: 0}
        flat: list[int] = []

        def enter(node: Node, run: int, depth: int) -> int:
            """Number the next state on the way to ``node``, unless no path through it can end."""
            height, state = node
            needs = end_needs.get(height)
            if needs is None:
                needs = max((end.needs((), height, steps) for end in automaton.ends), default=0)
                end_needs[height] = needs
            if automaton.has_hints:
                needs = max(needs, rest.needs(state, height, steps))
            if depth + run + needs > width:
                self.closed &= needs >= NEVER
                return -1
            number = len(labels)
            if number == _SAMPLE and automaton.spreads and limit == "states":
                job = "the state graph, at the rate it grows,"
                check_limit(limit, expected_states(depths, width), job, _ADVICE[limit])
            if number >= most:
                job = "the state graph" if limit == "states" else "a rational generating function"
                check_limit(limit, number + 1, job, _ADVICE[limit])
            if run == 1:
                numbers[node] = number
            else:
                waypoints[number] = node, run - 1
            labels.append(node if run == 1 else None)
            depths.append(depth + 1)
            return number

        moved = automaton.start[1]
        try:
            for number, label in enumerate(labels):  # the list grows as the loop runs
                depth = depths[number]
                if label is None:
                    node, run = waypoints.pop(number)
                    known = numbers.get(node) if run == 1 else None
                    flat += [enter(node, run, depth) if known is None else known, *dead_end[1:]]
                    continue
                height, state = label
                for step, rise, run in moves:
                    end = height + rise
                    if (
                        floor <= end <= ceiling
                        and (moved := advance(state, height, step)) is not None
                    ):
                        known = numbers.get((end, moved))
                        flat.append(
                            enter((end, moved), run, depth) if known is None or run > 1 else known
                        )
                    else:
                        flat.append(-1)
        except TypeError:
            if moved is not None:
                automaton.explain_unhashable(moved)
            raise
        return flat, depths

    @cached_property
    def edges(self) -> list[list[tuple[int, int]]]:
        """For each state, its (step, successor) pairs in order. A waypoint's step is -1."""
        alive = (self.to_end < NEVER).tolist()
        return [
            [(-1 if label is None else s, v) for s, v in enumerate(row) if v >= 0 and alive[v]]
            for label, row in zip(self.labels, self.successors.tolist(), strict=True)
        ]
