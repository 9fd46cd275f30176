"""Schroeder paths. This plugin shows a step of run 2, and a size that is half the width."""

from pathkit import Bijection, Model, Step, StepSet
from pathkit.constraints import EndsAt, Floor
from pathkit_dyck import with_flat_steps

STEPS = StepSet([Step("d", rise=-1), Step("f", rise=0, run=2), Step("u", rise=1)])
SCHROEDER = Model(
    "schroeder",
    STEPS,
    Floor(0) & EndsAt(0),
    unit=2,
    description="excursions with flat steps of run 2; size is half the width",
    oeis="A006318",
    known_terms=(1, 2, 6, 22, 90, 394, 1806, 8558, 41586, 206098, 1037718),
)
VARIANTS, LIFTED_G = with_flat_steps(SCHROEDER)


def pathkit_models() -> list[Model]:
    return [SCHROEDER, *VARIANTS]


def pathkit_bijections() -> list[Bijection]:
    return [LIFTED_G]
