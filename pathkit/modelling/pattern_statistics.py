"""The statistics of the points where the matches of a pattern end."""

import re
from collections.abc import Hashable
from typing import Any, Self

import attrs

from pathkit.core.errors import NotationError
from pathkit.core.path import Path
from pathkit.core.statistic import Statistic, Tracker
from pathkit.core.steps import Step, StepSet
from pathkit.modelling.patterned import Patterned
from pathkit.notation.patterns.pattern import checked_pattern, match_ends, with_steps_for

_BEFORE, _AFTER, _NEVER = range(3)  # where a path is, relative to the end that counts


@attrs.frozen(slots=False)
class _OfPattern(Patterned, Tracker):
    """A statistic of the points where matches end."""

    pattern: str

    def _patterns(self) -> tuple[str, ...]:
        return (self.pattern,)

    def for_steps(self, steps: StepSet) -> Self:
        return self._bound(steps)

    def __call__(self, path: Path) -> int:
        return self._of_ends(with_steps_for(self.pattern, path))

    def _of_ends(self, path: Path) -> int:
        raise NotImplementedError


@attrs.frozen(slots=False)
class _Sum(_OfPattern):
    """The number of ends, or the sum of their heights."""

    of_heights: bool

    @property
    def never_falls(self) -> bool:  # type: ignore[override]
        return not self.of_heights

    def periodicity(self, steps: StepSet) -> tuple[int, int] | None:
        return None if self.of_heights else self._bound(steps).machine.periodicity

    def advance(self, state: int, height: int, step: Step) -> tuple[Hashable, int]:
        end = height + step.rise
        after, matched = self.machine.move(state, step.symbol, end)
        return after, matched * (end if self.of_heights else 1)

    def finish(self, state: int, height: int) -> int:
        return self.machine.final[state] * (height if self.of_heights else 1)

    def _of_ends(self, path: Path) -> int:
        return sum(y if self.of_heights else 1 for _, y in match_ends(self.pattern, path))


@attrs.frozen(slots=False)
class _OneEnd(_OfPattern):
    """The run up to the first or the last end, or the height there.

    The state is that of the pattern, or None once the first end is past, and the run or the rise
    since the last end.
    """

    is_last: bool
    of_height: bool

    @property
    def never_falls(self) -> bool:  # type: ignore[override]
        return not self.of_height

    def start(self) -> tuple[int, int]:
        return 0, 0

    def advance(self, state: Any, height: int, step: Step) -> tuple[Hashable, int]:
        own, owed = state
        if own is None:
            return state, 0
        owed += step.rise if self.of_height else step.run
        after, matched = self.machine.move(own, step.symbol, height + step.rise)
        return ((after if self.is_last else None, 0), owed) if matched else ((after, owed), 0)

    def finish(self, state: Any, height: int) -> int:
        return int(state[1]) if state[0] is not None and self.machine.final[state[0]] else 0

    def _of_ends(self, path: Path) -> int:
        at = height = 0
        for at, height in match_ends(self.pattern, path):  # noqa: B007 (read after the loop)
            if not self.is_last:
                break
        return height if self.of_height else path[:at].width

    # Guessing which end counts needs no memory of the run, so the engine does that.

    def guesses(self, state: Any, height: int, step: Step) -> list[tuple[Hashable, int]]:
        own, phase = state
        if own is None:
            return [(state, 0)]
        after, matched = self.machine.move(own, step.symbol, height + step.rise)
        gain = step.rise if self.of_height else step.run
        options: list[tuple[Hashable, int]] = []
        if phase in (None, _BEFORE):
            options += [((after if self.is_last else None, _AFTER), gain)] * matched
            options += [((after, _BEFORE), gain)] * (self.is_last or not matched)
        if phase != _BEFORE and not matched:
            options.append(((after, _NEVER if phase is None else phase), 0))
        return options

    def first_guess(self) -> Hashable:
        return 0, None

    def verdict(self, state: Any, height: int) -> int | None:
        own, phase = state
        return 0 if own is None or self.machine.final[own] == (phase == _BEFORE) else None


_KINDS: dict[str, tuple[Any, ...]] = {
    "count": (_Sum, False),
    "height-sum": (_Sum, True),
    "first": (_OneEnd, False, False),
    "last": (_OneEnd, True, False),
    "first-height": (_OneEnd, False, True),
    "last-height": (_OneEnd, True, True),
}


def of_pattern(name: str, kind: str, pattern: str) -> Statistic:
    """Return the statistic ``kind(pattern)``. The pattern may be in quotes."""
    if (found := _KINDS.get(kind.replace("_", "-"))) is None:
        raise NotationError(f"a statistic of a pattern is one of {', '.join(_KINDS)}", 1)
    pattern = re.sub(r"""^\s*(['"])(.*)\1\s*$""", r"\2", pattern)
    return Statistic(name, found[0](checked_pattern(pattern), *found[1:]))
