"""The fast path of models that are a strip: ±1 steps, an end level, and perhaps walls."""

from collections.abc import Iterator

import attrs
import numpy as np
from flint import arb

from pathkit import FastPath, Model, Path, Sampler, StepSet
from pathkit.constraints import Ceiling, EndsAt, Floor
from pathkit_sampling.outline import UP_DOWN
from pathkit_sampling.strips.counting import Strip
from pathkit_sampling.strips.sampling import strip_sampler


@attrs.frozen
class StripPaths(FastPath):
    """Counts by reflection, samples in linear time, and offers the midpoint order."""

    steps: StepSet
    unit: int
    floor: int | None
    ceiling: int | None
    end: int

    @classmethod
    def matching(cls, model: Model) -> "StripPaths | None":
        """Return the fast path for a model, if it is a strip around height 0."""
        levels: dict[type, list[int]] = {Floor: [], Ceiling: [], EndsAt: []}
        for part in model.constraint.parts:
            if not isinstance(part, Floor | Ceiling | EndsAt) or type(part) not in levels:
                return None
            levels[type(part)].append(part.level)
        floors, ceilings, ends = levels.values()
        if (model.steps.rises, model.steps.runs) != ((-1, 1), (1, 1)) or len(set(ends)) != 1:
            return None
        floor, ceiling = max(floors, default=None), min(ceilings, default=None)
        if any(f > min(0, ends[0]) for f in floors) or any(c < max(0, ends[0]) for c in ceilings):
            return None
        return cls(model.steps, model.unit, floor, ceiling, ends[0])

    def _strip(self, n: int, height: int | None = None) -> Strip:
        """Return the strip at size n, below ``height`` if given. A missing wall is out of reach."""
        far = n * self.unit + abs(self.end)
        floor = -far if self.floor is None else self.floor
        ceiling = min(top for top in (far, self.ceiling, height) if top is not None)
        if ceiling < max(0, self.end):
            return Strip(1, 0, 0, 1)  # which is empty
        return Strip(ceiling - floor + 1, -floor, self.end - floor, n * self.unit)

    @property
    def orders(self) -> tuple[str, ...]:
        return ("midpoint",)

    def count(self, n: int, height: int | None) -> int:
        if height is None:
            return self._strip(n).count()
        return self._strip(n, height).count() - self._strip(n, height - 1).count()

    def approximate(self, n: int, height: int | None) -> arb | None:
        return self._strip(n).ball() if height is None else None

    def contains(self, path: Path) -> bool:
        return self._strip(len(path) // self.unit).holds(path.data)

    def rank(self, path: Path, n: int, order: str) -> int | None:
        return self._strip(n).rank(Path(UP_DOWN, path.data)) if order == "midpoint" else None

    def unrank(self, n: int, rank: int, order: str) -> Path | None:
        return Path(self.steps, self._strip(n).word(rank)) if order == "midpoint" else None

    def sampler(self, n: int, height: int | None, method: str) -> Sampler | None:
        strip = self._strip(n)
        if height is not None or strip.is_empty or method not in ("auto", "exact"):
            return None
        if method == "exact" and self.floor == self.end == 0 and self.ceiling is None:
            return None  # ballot numbers unrank these faster
        draw = strip_sampler(strip, "auto" if method == "auto" else "unranking")

        def sample(rng: "np.random.Generator", count: int) -> Iterator[Path]:
            return (Path(self.steps, draw(rng)) for _ in range(count))

        return sample
