"""What the constraints and trackers that are made from patterns share."""

import copy
from functools import cached_property
from typing import Any, ClassVar, Self

from pathkit.core.steps import StepSet
from pathkit.notation.patterns.automata import Machine, Purpose
from pathkit.notation.patterns.pattern import ANY_STEPS, compiled


class Patterned:
    """Runs the automaton of some patterns, compiled for the steps that it was last bound to."""

    _purpose: ClassVar[Purpose] = "find"
    _steps = ANY_STEPS

    def _patterns(self) -> tuple[str, ...]:
        raise NotImplementedError

    @cached_property
    def machine(self) -> Machine:
        """The minimal automaton."""
        return compiled(self._patterns(), self._steps, self._purpose)

    def _bound(self, steps: StepSet) -> Self:
        """Return an equal value that reads its letters as these steps."""
        if steps == self._steps:
            return self
        twin = copy.copy(self)
        vars(twin).update(_steps=steps, machine=compiled(self._patterns(), steps, self._purpose))
        return twin

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "machine"}
