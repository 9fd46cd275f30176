"""The state graph of a model, run together with the trackers of some statistics."""

import itertools
from collections.abc import Hashable
from typing import Any, TypeAlias

import numpy as np

from pathkit.core.errors import PluginError
from pathkit.core.limits import allowed, check_limit
from pathkit.core.periodicity import periodicity_of
from pathkit.core.statistic import Tracker
from pathkit.engine.automaton import Automaton
from pathkit.engine.graph import Graph, StateGraph, collector_paused, expected_states
from pathkit.engine.transfer import Transfer

_Label: TypeAlias = tuple[int, tuple[Hashable, ...]]  # a state of the graph, and the trackers'

ADVICE = "use a smaller size, or estimate it with an experiment"


class MarkedGraph(StateGraph):
    """Each path of the model is one walk here, and each statistic a sum along that walk.

    ``gains[v, c, k]`` is what edge c of state v adds to statistic k, and ``endings[v, k]`` what
    ending at v adds.
    """

    def __init__(
        self, automaton: Automaton, trackers: list[Tracker], width: int, unit: int
    ) -> None:
        steps = automaton.steps
        self._trackers = [tracker.for_steps(steps) for tracker in trackers]
        heights = any(periodicity_of(tracker, steps) != (0, 1) for tracker in self._trackers)
        self._graph = Graph(Automaton(steps, automaton.constraint, heights=heights), width)
        Transfer(self._graph, width, unit)  # refuses at once if even the plain count is too much
        with collector_paused():
            try:
                labels, depths, edges = self._explore(width)
            except TypeError as error:
                if "unhashable" not in str(error):
                    raise
                raise PluginError(f"a tracker's state must be hashable: {error}") from error
            endings = [self._ending(label) for label in labels]
            nothing = (0,) * len(trackers)
            columns = max(1, *map(len, edges))
            padded = [
                edge for row in edges for edge in row + [(-1, nothing)] * (columns - len(row))
            ]
        self.gains = _integers([gains for _, gains in padded]).reshape(len(labels), columns, -1)
        self.endings = _integers([nothing if own is None else own for own in endings])
        successors = np.array([after for after, _ in padded], np.intp).reshape(-1, columns)
        super().__init__(successors, depths, [own is not None for own in endings])

    def _explore(
        self, width: int
    ) -> tuple[list[_Label], list[int], list[list[tuple[int, tuple[int, ...]]]]]:
        graph, most = self._graph, allowed("states")
        checkpoint = most // 20 if most > 100_000 else most
        to_end = graph.to_end.tolist()
        labels: list[_Label] = [(0, tuple(tracker.first_guess() for tracker in self._trackers))]
        numbers, depths, edges = {labels[0]: 0}, [0], []
        for (state, own), depth in zip(labels, depths, strict=True):  # both grow as the loop runs
            row = []
            for step, after in graph.edges[state]:
                if depth + 1 + to_end[after] > width:
                    continue
                for moved, gains in self._moves(state, own, step):
                    number = numbers.setdefault((after, moved), len(labels))
                    if number == len(labels):
                        labels.append((after, moved))
                        depths.append(depth + 1)
                    row.append((number, gains))
            edges.append(row)
            if len(labels) > checkpoint:
                expected = expected_states(depths, width) if len(labels) <= most else len(labels)
                check_limit("states", expected, "the state graph with this statistic", ADVICE)
                checkpoint = min(most, 2 * checkpoint)
        return labels, depths, edges

    def _moves(self, state: int, own: tuple[Hashable, ...], index: int) -> list[Any]:
        """Return each (states, gains) that the trackers may take together."""
        if (label := self._graph.labels[state]) is None:
            return [(own, (0,) * len(own))]
        step = self._graph.automaton.steps.steps[index]
        if len(own) == 1:
            return [((s,), (g,)) for s, g in self._trackers[0].guesses(own[0], label[0], step)]
        options = (t.guesses(s, label[0], step) for t, s in zip(self._trackers, own, strict=True))
        return [tuple(zip(*choice, strict=True)) for choice in itertools.product(*options)]

    def _ending(self, label: _Label) -> tuple[int, ...] | None:
        state, own = label
        node = self._graph.labels[state]
        if node is None or not self._graph.accepting[state]:
            return None
        gains = [t.verdict(s, node[0]) for t, s in zip(self._trackers, own, strict=True)]
        return None if None in gains else tuple(gain or 0 for gain in gains)


def _integers(rows: list[tuple[int, ...]]) -> Any:
    """Return an array of machine words if their sums cannot overflow, or else of Python's own."""
    array = np.array(rows, object)
    return array.astype(np.int64) if np.abs(array).max() < 1 << 30 else array
