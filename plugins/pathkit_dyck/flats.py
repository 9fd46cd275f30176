"""Rushed and progressive paths with flat steps, which the paper leaves open."""

import operator
from collections.abc import Callable, Iterator

import attrs
import gmpy2
import numpy as np

from pathkit import Bijection, FastPath, Model, Path, StepSet, check_limit
from pathkit_dyck.automata import Progressive, Rushed
from pathkit_dyck.models import RUSHED
from pathkit_dyck.words import g_backward, g_forward


def with_flat_steps(base: Model) -> tuple[list[Model], Bijection]:
    """Return the rushed and progressive versions of excursions in steps -1, 0 and 1, and G.

    ``rushed-<base>`` and ``progressive-<base>`` look at the path without its flat steps, and G
    maps one to the other. The two ``-visits`` models count the end of a flat step as a visit.
    """
    models = [
        attrs.evolve(
            base.restrict(rule(flats_visit=visits), f"{name}-{base.name}{'-visits' * visits}"),
            description=f"experimental: {name}, "
            + ("where a flat step is a visit" if visits else "once the flat steps are left out"),
            fast_paths=None if visits else [_FlatsAnywhere(base.steps, base.unit)],
        )
        for visits in (False, True)
        for name, rule in (("rushed", Rushed), ("progressive", Progressive))
    ]
    lifted = Bijection(
        f"G-{base.name}",
        models[0],
        models[1],
        _AroundFlats(g_forward),
        _AroundFlats(g_backward),
        description="G, with the flat steps left in their places",
    )
    return models, lifted


@attrs.frozen
class _AroundFlats:
    function: Callable[[bytes], bytes]

    def __call__(self, path: Path) -> Path:
        down, flat, up = (path.step_set.rises.index(rise) for rise in (-1, 0, 1))
        indices = path.indices.copy()
        moving = indices != flat
        image = self.function((indices[moving] == up).tobytes())
        indices[moving] = np.where(np.frombuffer(image, np.bool_), np.uint8(up), np.uint8(down))
        return Path(path.step_set, indices)


@attrs.frozen
class _FlatsAnywhere(FastPath):
    """Counts by choosing a path of semilength k, and then the places of the flat steps."""

    steps: StepSet
    unit: int

    def _placings(self, n: int) -> Iterator[int]:
        flat_run = self.steps[self.steps.rises.index(0)].run
        for k in range(n * self.unit // 2 + 1):
            flats, left = divmod(n * self.unit - 2 * k, flat_run)
            yield 0 if left else int(gmpy2.comb(2 * k + flats, flats))

    def _counts(self, sizes: range, height: int | None) -> list[int] | None:
        if height is not None:
            return None
        check_limit("work", len(sizes) * sizes[-1] ** 2 * 10, "this count", "use a smaller size")
        plain = RUSHED.terms(sizes[-1] * self.unit // 2)
        return [sum(map(operator.mul, self._placings(n), plain)) for n in sizes]

    def count(self, n: int, height: int | None) -> int | None:
        counts = self._counts(range(n, n + 1), height)
        return None if counts is None else counts[0]

    def terms(self, last: int, height: int | None) -> list[int] | None:
        return self._counts(range(last + 1), height)
