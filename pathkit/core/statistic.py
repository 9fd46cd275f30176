"""Statistics of paths, the automata that track them, and their limit laws."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from typing import Any, ClassVar

import attrs

from pathkit.core.integers import as_integer
from pathkit.core.path import Path
from pathkit.core.periodicity import Periodicity
from pathkit.core.spelling import spelling
from pathkit.core.steps import Step, StepSet


class Tracker(ABC):
    """An automaton that adds up a statistic, so that its distribution needs no listing.

    The value of a path is the sum of the gains from :meth:`advance`, plus :meth:`finish`.
    """

    __slots__ = ()

    #: As :attr:`Constraint.periodicity`. It lets ``solve`` take the statistic.
    periodicity: ClassVar[Periodicity] = None

    def for_steps(self, steps: StepSet) -> "Tracker":
        """Return the tracker to run on these steps, or raise :class:`ArgumentError`."""
        return self

    def start(self) -> Hashable:
        """Return the state before the first step."""
        return 0

    @abstractmethod
    def advance(self, state: Any, height: int, step: Step) -> tuple[Hashable, int]:
        """Return the state after ``step``, taken from ``height``, and the gain in value."""

    def finish(self, state: Any, height: int) -> int:
        """Return the gain when the path ends here."""
        return 0

    def __call__(self, path: Path) -> int:
        """Run the automaton on a path."""
        own = self.for_steps(path.step_set)
        state, height, value = own.start(), 0, 0
        for step in path:
            state, gain = own.advance(state, height, step)
            height, value = height + step.rise, value + gain
        return value + own.finish(state, height)


@attrs.frozen(repr=False)
class Statistic:
    """A named integer function of a path.

    ``function`` raises :class:`ArgumentError` where the statistic is undefined. It may be a
    :class:`Tracker`; give ``tracker`` as well when the function is a quicker way to its value.

    >>> Statistic("steps", len)("uudd")
    4
    """

    name: str
    function: Callable[[Path], int]
    tracker: Tracker | None = attrs.field(kw_only=True)
    description: str = attrs.field(default="", kw_only=True)

    @tracker.default
    def _the_function_itself(self) -> Tracker | None:
        return self.function if isinstance(self.function, Tracker) else None

    def __call__(self, path: Any) -> int:
        value = self.function(path if isinstance(path, Path) else spelling.read(path, None))
        return value if type(value) is int else as_integer(value, f"the value of {self.name}")

    def __repr__(self) -> str:
        return f"<Statistic {self.name}>"


@attrs.frozen
class LimitLaw:
    """The law that a statistic approaches, scaled to one size. Its numbers are floats."""

    name: str
    probability: Callable[[int], float] = attrs.field(repr=False)
    mean: float
    variance: float
