"""Hill-free Dyck paths, which the Fine numbers count."""

import attrs

from pathkit import Bijection, Constraint, Model, Path, Statistic, Step, StepSet, Tracker
from pathkit.constraints import Excursion


@attrs.frozen
class NoHill(Constraint):
    """No peak is at height 1. The state says whether the last step rose."""

    def start(self) -> bool:
        return False

    def advance(self, state: bool, height: int, step: Step) -> bool | None:
        if state and step.rise < 0 and height == 1:
            return None
        return step.rise > 0


class DoubleRises(Tracker):
    """Gains 1 at each rising step that follows another."""

    def advance(self, state: bool, height: int, step: Step) -> tuple[bool, int]:
        return step.rise > 0, int(state and step.rise > 0)


def reverse(path: Path) -> str:
    return str(path)[::-1].translate(str.maketrans("ud", "du"))


HILL_FREE = Model(
    "hill-free",
    StepSet.of(d=-1, u=1),
    Excursion() & NoHill(),
    unit=2,
    description="Dyck paths with no peak at height 1",
    oeis="A000957",  # from its index 1
    known_terms=(1, 0, 1, 2, 6, 18, 57, 186, 622),
)


def pathkit_models() -> list[Model]:
    return [HILL_FREE]


def pathkit_statistics() -> list[Statistic]:
    return [Statistic("double-rises", DoubleRises(), description="pairs of rising steps in a row")]


def pathkit_bijections() -> list[Bijection]:
    kept = {"double-rises": "double-rises"}
    return [Bijection("hill-free-reversal", HILL_FREE, HILL_FREE, reverse, reverse, carries=kept)]
