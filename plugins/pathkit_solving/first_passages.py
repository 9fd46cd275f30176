"""The system of equations of a periodic model, by first passages.

Each step is split into moves of one level, so a path cannot skip a level. Far from 0 the rules
repeat, and a stretch that stays out there is described by two kinds of unknown: a *passage* ends
on first getting one level nearer to 0, and an *escape* ends the path without ever doing so. Each
point near 0 has one more unknown, for the ways to finish from it.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from pathkit import NotPeriodicError, check_limit
from pathkit.graphs import PeriodicGraph, Rule
from pathkit.series import System, Term


class _Label(NamedTuple):
    """A state, the rise that the present step has yet to make, and whether a mark is still due."""

    state: int
    rise: int
    due: bool


class Production(NamedTuple):
    """A term of the system, with its factors in the order of the path, after ``step`` if any."""

    weight: int
    size: int
    mark: int = 0
    factors: tuple[Hashable, ...] = ()
    step: int | None = None


class _Move(NamedTuple):
    term: Production
    rise: int
    label: _Label


class _Node(NamedTuple):
    """A label at a height. A far height stands for all on its side with the same residue."""

    height: int
    label: _Label


def first_passage_system(graph: PeriodicGraph, *, total: bool = False) -> System:
    """Return the system whose target counts the paths by size, with t for the graph's gains.

    With ``total`` it sums the gains: it counts paths in which one unit of gain is singled out.
    """
    equations, start = _Builder(graph, total).grammar()
    terms = {name: [Term(*term[:4]) for term in own] for name, own in equations.items()}
    return System(terms, start).section(graph.unit, 0)


def first_passage_grammar(graph: PeriodicGraph) -> tuple[dict[Any, list[Production]], Hashable]:
    """Return an unambiguous grammar of the paths, and its start symbol. Sizes are runs."""
    return _Builder(graph, False).grammar()


class _Builder:
    def __init__(self, graph: PeriodicGraph, total: bool) -> None:
        self._graph, self._total = graph, total
        self._blind = _rules_at_any_height(graph)
        self._equations: dict[Any, list[Production]] = defaultdict(list)
        self._nodes: dict[_Node, list[_Move]] = {}
        self._landings: dict[_Node, set[_Label]] = defaultdict(set)

    def _rule(self, node: _Node) -> Rule | None:
        return (self._blind or self._graph.level(node.height)).get(node.label.state)

    def _weighted(self, size: int, gain: int, due: bool) -> Iterator[tuple[Production, bool]]:
        """Yield the weight of a step or an ending, and whether a mark is due after it."""
        if not self._total and gain < 0:
            raise NotPeriodicError("the statistic can fall, so it has no power series")
        yield Production(1, size, 0 if self._total else gain), due
        if due and gain:
            yield Production(gain, size), False

    def _moves(self, node: _Node) -> Iterator[_Move]:
        state, pending, due = node.label
        if pending:
            yield _Move(
                Production(1, 0), _sign(pending), _Label(state, pending - _sign(pending), due)
            )
        elif rule := self._rule(node):
            for index, step in enumerate(self._graph.steps):
                after, gain = rule.moves[index], rule.gains[index]
                rise = 0 if self._blind else step.rise
                for term, still in self._weighted(step.run, gain, due) if after >= 0 else ():
                    label = _Label(after, rise - _sign(rise), still)
                    yield _Move(term._replace(step=index), _sign(rise), label)

    def _endings(self, node: _Node) -> list[Production]:
        rule = None if node.label.rise else self._rule(node)
        if rule is None or rule.ending is None:
            return []
        return [term for term, due in self._weighted(0, rule.ending, node.label.due) if not due]

    def _is_far(self, height: int) -> bool:
        return abs(height) >= self._graph.threshold

    def _far(self, height: int, side: int, label: _Label) -> _Node:
        """Return the far node on this side with the residue of a height."""
        edge = self._graph.threshold
        return _Node(side * (edge + (side * height - edge) % self._graph.period), label)

    def _following(self, node: _Node) -> Iterator[tuple[Production, _Node | None, _Node | _Label]]:
        """Yield each way on: its weight, the far passage that it starts with, and what is next.

        That is a node on the same footing, or from a far node a label one level nearer to 0.
        """
        height = node.height
        for term, rise, label in self._nodes[node]:
            end = height + rise
            if self._is_far(height) and rise == -_sign(height):
                yield term, None, label
            elif rise == 0 or not self._is_far(end):
                yield term, None, _Node(end, label)
            else:
                out = self._far(end, rise, label)
                self._visit(out)
                yield term, out, out
                for back in list(self._landings[out]):
                    yield term, out, _Node(height, back)

    def _visit(self, node: _Node) -> None:
        if node not in self._nodes:
            self._nodes[node] = list(self._moves(node))
            check_limit("order", len(self._nodes) // 4, "this system of equations", "simplify it")

    def _explore(self, start: _Node) -> None:
        """Find the nodes that matter and where each passage can land, until nothing is new."""
        self._visit(start)
        size = -1
        while size < (size := len(self._nodes) + sum(map(len, self._landings.values()))):
            check_limit("order", size // 8, "this system of equations", "simplify it")
            queue = list(self._nodes)[::-1]
            for node in queue:
                for _, out, after in self._following(node):
                    if isinstance(after, _Label):
                        self._landings[node].add(after)
                    elif after is not out:
                        if after not in self._nodes:
                            queue.append(after)
                            self._visit(after)
                        self._landings[node] |= self._landings[after]

    def grammar(self) -> tuple[dict[Any, list[Production]], Hashable]:
        start = _Node(0, _Label(0, 0, self._total))
        self._explore(start)
        for node in list(self._nodes):
            finish = self._equations[node]  # near 0 all ways to finish, and far out the escapes
            finish += self._endings(node)
            for term, out, after in self._following(node):
                if isinstance(after, _Label):
                    self._equations[node, after].append(term)
                    continue
                first = () if out is None or after is out else ((out, after.label),)
                finish.append(term._replace(factors=(*first, after)))
                for landing in sorted(self._landings[after]) if after is not out else ():
                    passage = term._replace(factors=(*first, (after, landing)))
                    self._equations[node, landing].append(passage)
        return self._equations, start


def _sign(number: int) -> int:
    return (number > 0) - (number < 0)


def _rules_at_any_height(graph: PeriodicGraph) -> dict[int, Rule] | None:
    """Return each state's rule if the height never matters. The series is then rational."""
    rules: dict[int, Rule] = {}
    reach = graph.threshold + graph.period
    for height in range(-reach, reach + 1):
        for state, rule in graph.level(height).items():
            if rules.setdefault(state, rule) != rule:
                return None
    return rules
