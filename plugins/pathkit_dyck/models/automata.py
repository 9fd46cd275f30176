"""The paper's conditions as automata.

With flat steps each has two readings. By default a flat step is ignored. With
``flats_visit=True`` it visits the height where it ends, as any other step does.
"""

import attrs

from pathkit import ArgumentError, Constraint, Step, StepSet


@attrs.frozen
class Rushed(Constraint):
    """The path starts with a run of rising steps, and never again gets as high.

    The state is -1 during that run, and then the height it reached.
    """

    flats_visit: bool = False

    def start(self) -> int:
        return -1

    def advance(self, state: int, height: int, step: Step) -> int | None:
        if step.rise == 0:
            return None if state < 0 and self.flats_visit else state
        if state < 0:
            return height if step.rise < 0 else state
        return state if height + step.rise < state else None

    def __repr__(self) -> str:
        return f"Rushed({'flats_visit=True' * self.flats_visit})"


class _UnitRises(Constraint):
    __slots__ = ()

    def validate(self, steps: StepSet) -> None:
        if max(map(abs, steps.rises)) > 1:
            raise ArgumentError(f"{self!r} is defined for rises of -1, 0 and 1 only")


@attrs.frozen
class Progressive(_UnitRises):
    """Each height from 2 up is first visited only after two visits to the one below.

    The state is the highest peak so far: a path that turns down there visits it again before it
    can pass it.
    """

    flats_visit: bool = False

    def start(self) -> int:
        return 0

    def advance(self, state: int, height: int, step: Step) -> int | None:
        if height <= state:
            return state
        if step.rise > 0:
            return None
        return height if step.rise < 0 or self.flats_visit else state

    def __repr__(self) -> str:
        return f"Progressive({'flats_visit=True' * self.flats_visit})"


@attrs.frozen
class ProgressiveBackwards(_UnitRises):
    """The excursion is progressive when read from right to left. Flat steps are ignored.

    A peak at height h must be followed by one at h - 1. The state says whether the path is
    rising, and the highest peak that it owes.
    """

    def start(self) -> tuple[bool, int]:
        return False, 0

    def advance(self, state: tuple[bool, int], height: int, step: Step) -> tuple[bool, int]:
        rising, owed = state
        if step.rise == 0:
            return state
        if step.rise > 0:
            return True, max(owed, height)  # the peak ahead will owe at least this
        return False, height - 1 if rising and height >= owed else owed

    def accepts(self, state: tuple[bool, int], height: int) -> bool:
        return state[1] <= 0

    def needs(self, state: tuple[bool, int], height: int, steps: StepSet) -> int:
        owed = state[1]  # each peak is three steps from the next, and the last is one from the end
        return abs(height - owed) + 3 * owed - 2 if owed > 0 else 0


@attrs.frozen
class Culminating(Constraint):
    """The last step ends higher than every earlier point.

    The state is the greatest height so far, and whether the last step set it.
    """

    def start(self) -> tuple[int, bool]:
        return 0, True

    def advance(self, state: tuple[int, bool], height: int, step: Step) -> tuple[int, bool]:
        end = height + step.rise
        return (end, True) if end > state[0] else (state[0], False)

    def accepts(self, state: tuple[int, bool], height: int) -> bool:
        return state[1]

    def needs(self, state: tuple[int, bool], height: int, steps: StepSet) -> int:
        return 0 if state[1] else (state[0] - height) // max(1, *steps.rises) + 1
