"""Motzkin paths. This plugin shows a model, a fast path, and families derived from another's."""

from pathkit import Bijection, FastPath, Model, StepSet
from pathkit.constraints import Excursion
from pathkit_dyck import with_flat_steps

# The sampling plugin recognises this definition, and samples it in linear time.
MOTZKIN = Model(
    "motzkin",
    StepSet.of(d=-1, f=0, u=1),
    Excursion(),
    description="excursions with flat steps; size is the number of steps",
    oeis="A001006",
    known_terms=(1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798, 15511),
)
VARIANTS, LIFTED_G = with_flat_steps(MOTZKIN)


class Recurrence(FastPath):
    """(n + 2) a(n) = (2n + 1) a(n-1) + 3 (n - 1) a(n-2)."""

    def terms(self, last: int, height: int | None) -> list[int] | None:
        if height is not None:
            return None  # declined: the generic engine answers
        a = [1, 1]
        for n in range(2, last + 1):
            a.append(((2 * n + 1) * a[-1] + 3 * (n - 1) * a[-2]) // (n + 2))
        return a[: last + 1]


def pathkit_models() -> list[Model]:
    return [MOTZKIN, *VARIANTS]


def pathkit_bijections() -> list[Bijection]:
    return [LIFTED_G]


def pathkit_fast_path(model: Model) -> FastPath | None:
    return Recurrence() if model.same_definition(MOTZKIN) else None
