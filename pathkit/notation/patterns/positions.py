"""A pattern as a nondeterministic automaton, whose states are the places of its steps."""

import math
from collections.abc import Iterator
from itertools import pairwise

from pathkit.core.errors import NotationError
from pathkit.core.limits import allowed, check_limit
from pathkit.core.steps import StepSet
from pathkit.notation.letters import letter_meanings
from pathkit.notation.patterns.syntax import Choice, Letters, Node, Repeat, Sequence, Syntax, Test

#: A set of places is an integer. Its two lowest bits say that a match ends here, and that one
#: would if the path ended here.
MATCH, MATCH_AT_END = 1, 2

JOB, ADVICE = "this pattern's automaton", "use a pattern that needs less memory of the past"


def bits(mask: int) -> Iterator[int]:
    """Yield the positions of the bits that are set."""
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


class Budget:
    """Counts the work on one pattern against the ``states`` limit."""

    def __init__(self) -> None:
        self._spent, self._most = 0, allowed("states")

    def spend(self, amount: int) -> None:
        """Raise :class:`LimitError` once too much has been spent."""
        self._spent += amount
        if self._spent > self._most:
            check_limit("states", self._spent, JOB, ADVICE)


class Positions:
    """Thompson's construction, with the moves that take no step summed up for each kind of height.

    Heights are of one *kind* if the pattern's tests cannot tell them apart. ``takes[s]`` is the
    set of places that take step s.
    """

    def __init__(self, syntax: Syntax, steps: StepSet) -> None:
        self.steps, self.budget = steps, Budget()
        self.tests = list(dict.fromkeys(syntax.heights))
        self.threshold = max((test.threshold for test in self.tests), default=0)
        self.period = math.lcm(*(test.period for test in self.tests))
        self._meanings = _meanings(syntax, steps)
        self.takes = [0] * len(steps)
        self._free: list[list[tuple[Test | None, int]]] = []  # each node's moves without a step
        self._place: dict[int, int] = {}  # of each node that takes a step
        self._after = [0, 0]  # the node that each place leads to
        self._first = self._node()
        self._last = self._build(syntax.tree, self._first)
        self.samples = self._a_height_of_each_kind()
        self._kinds = {self._signature(height): kind for kind, height in enumerate(self.samples)}
        self.follows = [[self._closure(node, y) for node in self._after] for y in self.samples]
        self.fresh = [self._closure(self._first, height) for height in self.samples]
        self.initial = self._closure(self._first, 0, at_start=True)

    def kind(self, height: int) -> int:
        """Return the kind of a height."""
        return self._kinds[self._signature(height)]

    def _signature(self, height: int) -> tuple[bool, ...]:
        return tuple([height in test for test in self.tests])

    def _a_height_of_each_kind(self) -> list[int]:
        ends = sorted({0}.union(*(test.ends for test in self.tests)))
        parts = sum(len(test.parts) for test in self.tests)
        self.budget.spend((len(ends) + 1) * (self.period + 1) * (parts + 1))
        stretches = pairwise([ends[0] - self.period, *ends, ends[-1] + self.period + 1])
        heights = (
            y for low, high in stretches for y in range(low, min(high, low + self.period + 1))
        )
        return list({self._signature(height): height for height in heights}.values())

    def _node(self, *sources: int, test: Test | None = None) -> int:
        self.budget.spend(4)
        self._free.append([])
        for source in sources:
            self._free[source].append((test, len(self._free) - 1))
        return len(self._free) - 1

    def _build(self, tree: Node, start: int) -> int:
        """Add the moves that match ``tree`` from ``start``, and return the node where they end."""
        match tree:
            case Letters(letters, negated):
                place = self._place[self._node(start)] = len(self._after)
                self.budget.spend(place >> 11)
                named = {self._meanings[letter] for letter, _ in letters}
                for step in range(len(self.steps)):
                    if (step in named) != negated:
                        self.takes[step] |= 1 << place
                self._after.append(self._node())
                return self._after[-1]
            case Test():
                return self._node(start, test=tree)
            case Sequence(items):
                for item in items:
                    start = self._build(item, start)
                return start
            case Choice(items):
                return self._node(*[self._build(item, start) for item in items])
            case Repeat(item, least, most):
                self.budget.spend(least if most is None else most)
                for _ in range(least):
                    start = self._build(item, start)
                if most is None:
                    loop = self._node(start)
                    self._free[self._build(item, loop)].append((None, loop))
                    return self._node(loop)
                stops = [start]
                for _ in range(most - least):
                    stops.append(self._build(item, stops[-1]))
                return self._node(*stops)

    def _closure(self, node: int, height: int, *, at_start: bool = False) -> int:
        """Return the places that a node reaches with no step, at this height."""
        found, seen, queue = 0, {(node, False)}, [(node, False)]
        for here, ended in queue:
            if here == self._last:
                found |= MATCH_AT_END if ended else MATCH | MATCH_AT_END
            if here in self._place and not ended:
                found |= 1 << self._place[here]
            for test, there in self._free[here]:
                of = None if test is None else test.of
                passes = (
                    at_start if of == "^" else of is None or isinstance(of, str) or height in of
                )
                if passes and (reached := (there, ended or of == "$")) not in seen:
                    seen.add(reached)
                    queue.append(reached)
        self.budget.spend(len(queue))
        return found


def _meanings(syntax: Syntax, steps: StepSet) -> dict[str, int]:
    """Choose the step for each letter, as in a path."""
    try:
        meanings = letter_meanings("".join(syntax.letters), steps, None)
    except NotationError as error:
        at = (error.column or 1) - 1
        raise NotationError(error.reason, list(syntax.letters.values())[at]) from None
    for letter, column in syntax.letters.items():
        if letter not in meanings:
            symbols = ", ".join(steps.symbols)
            raise NotationError(f"this names {letter!r}, but the steps are {symbols}", column)
    return meanings
