"""The constraint that compares a statistic with a number."""

import re
from collections.abc import Hashable
from typing import Any

import attrs

from pathkit.core.constraint import Constraint
from pathkit.core.errors import ArgumentError, shorten
from pathkit.core.path import Path
from pathkit.core.periodicity import periodicity_of
from pathkit.core.statistic import Statistic, Tracker, as_gain
from pathkit.core.steps import Step, StepSet
from pathkit.modelling.rules.patterns import COMPARISONS
from pathkit.modelling.statistics import as_statistic

_CONDITION = re.compile(
    r"([^<>=!]+?)(?:(?:(?<=[\s)])mod|%)\s*([0-9]{1,18})\s*)?(<=|>=|==|!=|<|>|=)\s*([-+]?[0-9]{1,30})\s*"
)


@attrs.frozen
class _WholePath(Tracker):
    """Stands in for a missing tracker, by remembering every step."""

    statistic: Statistic
    steps: StepSet | None = None

    def for_steps(self, steps: StepSet) -> Tracker:
        return _WholePath(self.statistic, steps)

    def start(self) -> Hashable:
        return ()

    def advance(self, state: Any, height: int, step: Step) -> tuple[Hashable, int]:
        return (*state, step), 0

    def finish(self, state: Any, height: int) -> int:
        assert self.steps is not None
        return self.statistic(Path(self.steps, map(self.steps.steps.index, state)))


@attrs.frozen(init=False, repr=False)
class Where(Constraint):
    """A statistic, or its remainder, compares so with a number.

    The state is the tracker's and the value so far, as far as that can still matter.

    >>> import pathkit
    >>> pathkit.model("motzkin").restrict(Where("count(f) == 1")).terms(7)
    [0, 1, 0, 3, 0, 10, 0, 35]
    >>> pathkit.model("dyck").restrict(Where("peaks mod 2 == 1")).terms(5)
    [0, 1, 1, 2, 7, 22]
    """

    text: str = attrs.field(eq=False)
    _tracker: Tracker
    _modulus: int | None
    _sign: str
    _number: int

    def __init__(self, text: str) -> None:
        found = _CONDITION.fullmatch(text) if isinstance(text, str) else None
        if found is None or (found[2] and not int(found[2])):
            raise ArgumentError(
                f"cannot read the condition {shorten(repr(text))}; write a statistic, a "
                "comparison and a number, as in 'count(f) == 1' or 'peaks mod 2 == 1'"
            )
        statistic, modulus = as_statistic(found[1].strip()), int(found[2]) if found[2] else None
        sign, number = "==" if found[3] == "=" else found[3], int(found[4])
        if modulus and sign in ("==", "!="):
            number %= modulus
        self.__attrs_init__(text, statistic.tracker or _WholePath(statistic), modulus, sign, number)

    def for_steps(self, steps: StepSet) -> Constraint:
        twin, tracker = object.__new__(type(self)), self._tracker.for_steps(steps)
        twin.__attrs_init__(self.text, tracker, self._modulus, self._sign, self._number)
        return twin

    def periodicity(self, steps: StepSet) -> tuple[int, int] | None:
        finite = self._modulus is not None or self._tracker.never_falls
        return periodicity_of(self._tracker, steps) if finite else None

    def start(self) -> Hashable:
        return self._tracker.start(), 0

    def advance(self, state: Any, height: int, step: Step) -> Hashable | None:
        own, gain = self._tracker.advance(state[0], height, step)
        value = state[1] + as_gain(gain, self._tracker)
        if self._modulus:
            return own, value % self._modulus
        if self._tracker.never_falls and value > self._number:  # the outcome is settled
            return None if self._sign in ("<", "<=", "==") else (own, self._number + 1)
        return own, value

    def accepts(self, state: Any, height: int) -> bool:
        value = state[1] + as_gain(self._tracker.finish(state[0], height), self._tracker)
        return COMPARISONS[self._sign](
            value % self._modulus if self._modulus else value, self._number
        )

    def __repr__(self) -> str:
        return f"Where({self.text!r})"
