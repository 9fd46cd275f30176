"""A step set and a constraint, prepared for being run many times."""

from collections.abc import Hashable
from typing import Any, TypeAlias

from pathkit.core.constraint import NEVER, AllOf, Ceiling, Constraint, EndsAt, Floor, Reaches
from pathkit.core.errors import PluginError
from pathkit.core.steps import Step, StepSet

Node: TypeAlias = tuple[int, Hashable]  # a height and a state

_MEMO_SIZE = 100_000


class Automaton:
    """Runs a constraint on (height, state) pairs.

    Floors, ceilings and end levels are kept as numbers, so that a typical model costs one call
    to ``advance`` a transition.
    """

    def __init__(self, steps: StepSet, constraint: Constraint, *, heights: bool = False) -> None:
        parts = constraint.parts
        self.steps = steps
        self.constraint = constraint
        self.floor = max((p.level for p in parts if type(p) is Floor), default=-NEVER)
        self.ceiling = min((p.level for p in parts if type(p) is Ceiling), default=NEVER)
        self.ends = [part for part in parts if type(part) is EndsAt]
        others = tuple(part for part in parts if type(part) not in (Floor, Ceiling, EndsAt))
        self.rest = others[0] if len(others) == 1 else AllOf(others)
        self.has_hints = any(type(part).needs is not Constraint.needs for part in others)
        self.spreads = self.ceiling == NEVER and any(part.spreads for part in others)
        blind = not heights and not any(part.sees_height for part in parts)
        self.rises = [0 if blind else step.rise for step in steps]
        self.start: Node = (0, self.rest.start())

    def of_height(self, height: int | None) -> "Automaton":
        """Return the automaton of the paths whose greatest height is exactly ``height``."""
        if height is None:
            return self
        return Automaton(self.steps, self.constraint & Ceiling(height) & Reaches(height))

    def accepts(self, node: Node) -> bool:
        """Say whether a path may end at ``node``."""
        height, state = node
        for end in self.ends:
            if end.level != height:
                return False
        return bool(self.rest.accepts(state, height))

    def explain_unhashable(self, state: Any) -> None:
        """Raise an error that names the culprit if ``state`` cannot be hashed."""
        states = state if isinstance(self.rest, AllOf) else (state,)
        for part, own in zip(self.rest.parts, states, strict=True):
            try:
                hash(own)
            except TypeError:
                raise PluginError(
                    f"{part!r} has the unhashable state {own!r}; use a tuple, a frozenset or "
                    "another immutable value"
                ) from None

    def offence(self, data: bytes) -> tuple[int | None, str] | None:
        """Return None for an accepted word, or its first bad step (from 1) and the reason."""
        width = len(self.steps)
        rows: dict[Node, list[Any]] = {}  # a node's row: the rows it leads to, then the node

        def row_of(node: Node) -> list[Any]:
            if len(rows) > _MEMO_SIZE:
                rows.clear()
            try:
                return rows.setdefault(node, [None] * width + [node])
            except TypeError:
                self.explain_unhashable(node[1])
                raise

        row = row_of(self.start)
        for position, index in enumerate(data, 1):
            after = row[index]
            if after is None:
                (height, state), step = row[width], self.steps.steps[index]
                end = height + step.rise
                moved = self.rest.advance(state, height, step)
                if moved is None or not self.floor <= end <= self.ceiling:
                    return position, self._bad_step(position, height, state, step)
                after = row[index] = row_of((height + self.rises[index], moved))
            row = after
        height, state = row[width]
        for part, own in self._states(state):
            if not part.accepts(own, height):
                return None, f"{part!r} does not let it end{self._where('at', height)}"
        return None

    def _states(self, state: Any) -> list[tuple[Constraint, Hashable]]:
        own = iter(state if isinstance(self.rest, AllOf) else (state,))
        parts = self.constraint.parts
        return [(p, () if type(p) in (Floor, Ceiling, EndsAt) else next(own)) for p in parts]

    def _where(self, preposition: str, height: int) -> str:
        return f" {preposition} height {height}" if any(self.rises) else ""

    def _bad_step(self, position: int, height: int, state: Any, step: Step) -> str:
        broken = (p for p, own in self._states(state) if p.advance(own, height, step) is None)
        where = self._where("from", height)
        return f"step {position} ({step.symbol!r}{where}) breaks {next(broken, self.rest)!r}"
