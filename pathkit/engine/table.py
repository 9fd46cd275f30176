"""Ranking, unranking and listing from a table of counts that is mostly not stored."""

from collections.abc import Iterator
from functools import lru_cache

from pathkit.core.limits import allowed
from pathkit.core.path import Path, completions
from pathkit.engine.graph import Graph
from pathkit.engine.transfer import Layer, Transfer

_LAYER_BUDGET = 256 << 20
_MEMO_BUDGET = 96 << 20
_ENTRY_BYTES = 100  # what a dictionary entry and an integer cost before any digit


class Table:
    """The number of ways to end from each state at each time, for paths of one width.

    Only every ``spacing``-th layer is stored. A count in between depends on the small cone of
    states that it can reach by the stored layer below, and is summed up from there on demand.
    """

    def __init__(self, graph: Graph, width: int, unit: int) -> None:
        self.graph, self.width = graph, width
        transfer = Transfer(graph, width, unit)
        budget = min(_LAYER_BUDGET, allowed("memory") // 4 + 1)
        self.spacing = transfer.epoch * (1 + transfer.table_bytes // (transfer.epoch * budget))
        self.layers = {
            time: Layer.of(states, counts)
            for time, states, counts in transfer.run()
            if time % self.spacing == 0
        }
        self.total = transfer.terms[-1]
        self._forget()

    @property
    def nbytes(self) -> int:
        """Roughly the memory held."""
        layers = sum(layer.packed.nbytes + layer.states.nbytes for layer in self.layers.values())
        return layers + self._memo_bytes + 400 * len(self.graph.labels)

    def _forget(self) -> None:
        self._memo: list[dict[int, int]] = [{} for _ in range(self.width)]
        self._memo_bytes = 0

    def ways(self, state: int, time: int) -> int:
        """Return the number of ways to end from ``state`` with a run of ``time < width``."""
        known = self._memo[time].get(state)
        if known is not None:
            return known
        if self._memo_bytes > _MEMO_BUDGET:
            self._forget()
        memo, edges = self._memo, self.graph.edges
        base = time - time % self.spacing
        cone = [[state]]
        for below in range(time - 1, base - 1, -1):
            row = memo[below]
            cone.append(list({w for v in cone[-1] for _, w in edges[v] if w not in row}))
        stored = cone.pop()
        memo[base].update(zip(stored, self.layers[base].counts(stored), strict=True))
        entries = len(stored)
        for level, states in enumerate(reversed(cone), base + 1):
            row, lower = memo[level], memo[level - 1]
            entries += len(states)
            for v in states:
                total = 0
                for _, w in edges[v]:
                    total += lower[w]
                row[v] = total
        bits = self.total.bit_length() * time // self.width
        self._memo_bytes += entries * (_ENTRY_BYTES + bits // 7)
        return memo[time][state]

    def unrank(self, rank: int) -> Path:
        """Return the path that has ``rank`` paths before it."""
        edges, state, data = self.graph.edges, 0, bytearray()
        for time in range(self.width - 1, -1, -1):
            row = self._memo[time]
            for step, state_after in edges[state]:  # noqa: B007 (both are read after the break)
                ways = row.get(state_after)
                if ways is None:
                    ways = self.ways(state_after, time)
                if rank < ways:
                    break
                rank -= ways
            if step >= 0:
                data.append(step)
            state = state_after
        return Path(self.graph.automaton.steps, bytes(data))

    def rank(self, path: Path) -> int | None:
        """Return the number of paths before this one, or None if the graph lacks it."""
        edges, labels = self.graph.edges, self.graph.labels
        state, rank, steps = 0, 0, iter(path.data)
        for time in range(self.width - 1, -1, -1):
            taken = -1 if labels[state] is None else next(steps)
            for step, state_after in edges[state]:
                if step == taken:
                    break
                rank += self.ways(state_after, time)
            else:
                return None
            state = state_after
        return rank

    def paths(self, start: int) -> Iterator[list[Path]]:
        """Yield the paths from rank ``start`` on, in batches that share a prefix."""
        graph, steps = self.graph, self.graph.automaton.steps
        edges, accepting = graph.edges, graph.accepting.tolist()
        tail = 12 // max(1, (len(steps) - 1).bit_length())  # at most 4,096 suffixes a state
        letters = [bytes([step]) for step in range(len(steps))] + [b""]

        @lru_cache(maxsize=512)
        def suffixes(state: int, time: int) -> list[bytes]:
            if time == 0:
                return [b""] * accepting[state]
            return [letters[s] + rest for s, v in edges[state] for rest in suffixes(v, time - 1)]

        prefix = bytearray()
        stack = [(0, self.width, 0, -1)]  # state, time left, length of the prefix before, step
        while stack:
            state, time, length, step = stack.pop()
            prefix[length:] = letters[step]
            if time <= tail:
                yield completions(steps, bytes(prefix), suffixes(state, time)[start:])
                start = 0
                continue
            ahead: list[tuple[int, int, int, int]] = []
            for step, state_after in edges[state]:
                ways = self.ways(state_after, time - 1)
                if ways > (0 if ahead else start):
                    ahead.append((state_after, time - 1, len(prefix), step))
                elif not ahead:
                    start -= ways
            stack += reversed(ahead)
