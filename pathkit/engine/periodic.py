"""A periodic model as finitely many states on finitely many kinds of level."""

import math
from collections.abc import Hashable
from typing import Any, NamedTuple

import attrs

from pathkit.core.constraint import NEVER, Constraint
from pathkit.core.errors import NotPeriodicError, PluginError
from pathkit.core.limits import allowed, check_limit
from pathkit.core.periodicity import periodicity_of
from pathkit.core.statistic import Tracker, as_gain
from pathkit.core.steps import StepSet
from pathkit.engine.automaton import Automaton

_JOB, _ADVICE = "the periodic form of this model", "use lower heights or a shorter pattern"
_CALLS_TO_TEST_A_DECLARATION = 20_000


class Rule(NamedTuple):
    """What a path in one state at one height may do.

    ``moves[s]`` is the state after step s, or -1 if it is forbidden, and ``gains[s]`` what it adds
    to the marked statistic. ``ending`` is None if the path may not end here, or else the last gain.
    """

    moves: tuple[int, ...]
    gains: tuple[int, ...]
    ending: int | None


@attrs.frozen(eq=False)
class PeriodicGraph:
    """An automaton with a counter. A path starts in state 0 at height 0.

    Heights from ``threshold`` up have equal rules if they differ by a multiple of ``period``, and
    so have those from ``-threshold`` down. Floors, ceilings and end heights are part of the rules.
    """

    steps: StepSet
    unit: int
    states: int
    threshold: int
    period: int
    _levels: dict[int, dict[int, Rule]] = attrs.field(repr=False)

    def level(self, height: int) -> dict[int, Rule]:
        """Return the rule of each state at a height. A state that is left out never gets there."""
        return self._levels.get(_folded(height, self.threshold, self.period), {})

    def after(self, height: int, rise: int) -> set[int]:
        """Return one height for each kind of level that a step from this kind can reach."""
        return _landings(height, rise, self.threshold, self.period)


def _landings(height: int, rise: int, threshold: int, period: int) -> set[int]:
    starts = [height]
    if abs(height) >= threshold and height * rise < 0:  # a far kind stands for many heights
        check_limit("states", abs(rise) // period, _JOB, _ADVICE)
        far = range(abs(height), threshold + period + abs(rise), period)
        starts += [level if height > 0 else -level for level in far]
    return {_folded(start + rise, threshold, period) for start in starts}


def _folded(height: int, threshold: int, period: int) -> int:
    """Return the height nearest to 0 that has the same rules."""
    if abs(height) < threshold:
        return height
    near = threshold + (abs(height) - threshold) % period
    return near if height > 0 else -near


def declared_periodicity(automata: list[Any], steps: StepSet) -> tuple[int, int]:
    """Return a threshold and a period that serve all these constraints and trackers."""
    threshold = period = 1
    for automaton in automata:
        if (own := periodicity_of(automaton, steps)) is None:
            name = repr(automaton) if isinstance(automaton, Constraint) else "the statistic"
            if type(automaton).__module__.startswith("pathkit."):
                raise NotPeriodicError(f"{name} is not periodic")
            raise NotPeriodicError(
                f"{name} is not declared periodic; if it has finitely many states and sees far "
                "heights only modulo a period, give its class `periodicity = (threshold, period)`"
            )
        threshold, period = max(threshold, own[0]), math.lcm(period, own[1])
    return threshold, period


class _Explorer:
    """Finds the rule of each (kind of level, state) pair that a path may reach."""

    def __init__(self, automaton: Automaton, mark: Tracker | None) -> None:
        self.automaton, self.mark = automaton, mark
        self.declaring = [*automaton.constraint.parts, *([mark] if mark else [])]
        self.threshold, self.period = declared_periodicity(self.declaring, automaton.steps)
        automaton.explain_unhashable(automaton.start[1])
        self.labels = [(automaton.start[1], mark.start() if mark else None)]
        self.numbers = {self.labels[0]: 0}
        self.levels: dict[int, dict[int, Rule]] = {}
        self.most_states = allowed("order")

    def explore(self) -> None:
        queue, seen, most = [(0, 0)], {(0, 0)}, allowed("states")
        for height, state in queue:
            rule = self.levels.setdefault(height, {})[state] = self._rule(height, state)
            for step, after in zip(self.automaton.steps, rule.moves, strict=True):
                if after < 0:
                    continue
                for end in _landings(height, step.rise, self.threshold, self.period):
                    if (end, after) not in seen:
                        seen.add((end, after))
                        queue.append((end, after))
            if len(queue) > most:
                check_limit("states", len(queue), _JOB, _ADVICE)

    def _rule(self, height: int, state: int) -> Rule:
        automaton, mark = self.automaton, self.mark
        own, tracked = self.labels[state]
        moves, gains = [], []
        for step in automaton.steps:
            inside = automaton.floor <= height + step.rise <= automaton.ceiling
            moved = automaton.rest.advance(own, height, step) if inside else None
            marked, gain = None, 0
            if mark and moved is not None:
                marked, gain = mark.advance(tracked, height, step)
                gain = as_gain(gain, mark)
            moves.append(-1 if moved is None else self._number((moved, marked)))
            gains.append(gain)
        ending = None
        if automaton.accepts((height, own)):
            ending = as_gain(mark.finish(tracked, height), mark) if mark else 0
        return Rule(tuple(moves), tuple(gains), ending)

    def _number(self, label: tuple[Hashable, Hashable]) -> int:
        self.automaton.explain_unhashable(label[0])
        if label not in self.numbers:
            if len(self.labels) >= self.most_states:
                raise NotPeriodicError(
                    f"{self.automaton.rest!r} has more than {self.most_states:,} states; if they "
                    "are finitely many, raise the order limit"
                )
            self.numbers[label] = len(self.labels)
            self.labels.append(label)
        return self.numbers[label]

    def test_declarations(self) -> None:
        """Compare each far level with those that it stands for: all nearby, and some very far."""
        far = [
            (height, state, rule)
            for height, rules in self.levels.items()
            for state, rule in rules.items()
            if abs(height) >= self.threshold
        ]
        nearby = max(16, _CALLS_TO_TEST_A_DECLARATION // (len(far) * len(self.automaton.steps) + 1))
        for periods in (*range(1, nearby), *(3**k // 2**k for k in range(8, 70, 3))):
            for height, state, rule in far:
                other = height + periods * self.period * (1 if height > 0 else -1)
                if abs(other) < NEVER and self._rule(other, state) != rule:
                    culprits = " & ".join(map(repr, filter(_is_foreign, self.declaring)))
                    raise PluginError(
                        f"{culprits} is declared periodic, but treats heights {height} and "
                        f"{other} differently; mend its `periodicity` or `sees_height`"
                    )

    def tightened(self) -> tuple[int, int]:
        """Return the least threshold, and the least period, that the rules really have."""
        threshold, period = self.threshold, self.period

        def same(height: int, distance: int) -> bool:
            pairs = ((height, height + distance), (-height, -height - distance))
            return all(self._level(a) == self._level(b) for a, b in pairs)

        for divisor in range(1, period + 1):
            if period % divisor == 0 and all(same(threshold + k, divisor) for k in range(period)):
                period = divisor
                break
        # Levels that no path reaches are all alike, however far the declared threshold is.
        if max(map(abs, self.levels)) < threshold:
            threshold = max(map(abs, self.levels)) + 1
        while threshold > 1 and same(threshold - 1, period):
            threshold -= 1
        return threshold, period

    def _level(self, height: int) -> dict[int, Rule]:
        return self.levels.get(_folded(height, self.threshold, self.period), {})


def _is_foreign(automaton: Any) -> bool:
    """Say whether a declaration is someone's claim, and not worked out by pathkit itself."""
    automaton = getattr(automaton, "_tracker", automaton)  # Where passes on its tracker's
    return not type(automaton).__module__.startswith("pathkit.")


def periodic_form(automaton: Automaton, unit: int, mark: Tracker | None) -> PeriodicGraph:
    """Return the periodic form of an automaton, with the gains of a tracker."""
    if automaton.spreads:
        raise NotPeriodicError(f"{automaton.rest!r} keeps reaching new states")
    explorer = _Explorer(automaton, mark and mark.for_steps(automaton.steps))
    check_limit("states", explorer.period, _JOB, _ADVICE)
    explorer.explore()
    if any(map(_is_foreign, explorer.declaring)):
        explorer.test_declarations()
    states = len(explorer.labels)
    return PeriodicGraph(automaton.steps, unit, states, *explorer.tightened(), explorer.levels)
