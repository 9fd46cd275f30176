"""The fast path of Dyck, m-Dyck, Motzkin and Schroeder paths, and of any model like them."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import repeat

import attrs
import numpy as np
from flint import arb

from pathkit import FastPath, Model, Path, Sampler, Statistic, StepSet, check_limit
from pathkit.constraints import EndsAt, Floor
from pathkit.progress import interruptible, progress
from pathkit_sampling.draws.concave import LogConcaveSampler
from pathkit_sampling.draws.interval import ExactWeights, IntervalSampler
from pathkit_sampling.draws.shuffles import descent, excursions
from pathkit_sampling.excursions import ballot
from pathkit_sampling.excursions.heights import dyck_height_sums, with_flats
from pathkit_sampling.excursions.up_steps import UpSteps, fuss_catalan
from pathkit_sampling.outline import Outline
from pathkit_statistics import HEIGHT

_SHORT = 4000  # paths up to this width are drawn many at a time
_BATCH = 1 << 14  # steps in one such batch, so that temporaries stay in the cache


@attrs.frozen
class Excursions(FastPath):
    """Excursions with steps +m and -1 of run 1, and perhaps a flat step of run 1 or m + 1."""

    steps: StepSet
    unit: int
    rise: int
    flat_run: int  # 0 without a flat step

    @classmethod
    def matching(cls, model: Model) -> "Excursions | None":
        """Return the fast path for a model, if it has this form."""
        parts, wanted = model.constraint.parts, (Floor(0), EndsAt(0))
        if not (all(part in wanted for part in parts) and all(part in parts for part in wanted)):
            return None
        moves = sorted((step.rise, step.run) for step in model.steps)
        rise = moves[-1][0]
        for flat_run in (0, 1, rise + 1):
            form = [(-1, 1), *[(0, flat_run)] * (flat_run > 0), (rise, 1)]
            if rise > 0 and moves == form and model.unit % (flat_run or rise + 1) == 0:
                return cls(model.steps, model.unit, rise, flat_run)
        return None

    def _most_ups(self, n: int) -> int:
        return n * self.unit // (self.rise + 1)

    def _up_steps(self, n: int) -> UpSteps:
        return UpSteps(self.rise, n * self.unit // self.flat_run, (self.rise + 1) // self.flat_run)

    def count(self, n: int, height: int | None) -> int | None:
        if height is not None:
            return None
        ups = self._most_ups(n)
        bits = (
            n * self.unit * n.bit_length() if self.flat_run else ups * (self.rise + 3).bit_length()
        )
        check_limit("memory", 4 * bits, "this count", "ask for its leading digits (--approx)")
        if self.flat_run:
            return interruptible("counting", bits, self._up_steps(n).total)
        return interruptible("counting", 2 * bits, partial(fuss_catalan, self.rise, ups))

    def terms(self, last: int, height: int | None) -> list[int] | None:
        if self.flat_run or height is not None:
            return None
        terms = []
        with progress("counting", last + 1) as advance:
            for n in range(last + 1):
                terms.append(self.count(n, None) or 0)
                advance(1)
        return terms

    def approximate(self, n: int, height: int | None) -> arb | None:
        if height is not None:
            return None
        if self.flat_run:
            return self._up_steps(n).ball()
        ups = self._most_ups(n)
        return UpSteps(self.rise, ups, 1).term(ups)

    def power_sums(
        self, sizes: range, statistic: Statistic, powers: range
    ) -> list[list[int]] | None:
        if self.rise != 1 or statistic != HEIGHT:
            return None
        most = self._most_ups(sizes[-1])
        work = most**2 * (1000 + most // 8) + len(sizes) * most**2 * 10 * bool(self.flat_run)
        check_limit("work", work, "this total", "use a smaller size")
        sums = {k: dyck_height_sums(most, k) for k in powers if k}
        return [
            [
                with_flats(sums[k], n * self.unit, self.flat_run) if k else self.count(n, None) or 0
                for k in powers
            ]
            for n in sizes
        ]

    def contains(self, path: Path) -> bool:
        if self.steps.rises == (-1, 1):
            outline = Outline(path.data)
            return outline.low == outline.end == 0
        end = sum(step.rise * path.data.count(index) for index, step in enumerate(self.steps))
        return end == 0 and all(chunk.min() >= 0 for chunk in path.chunks())

    def rank(self, path: Path, n: int, order: str) -> int | None:
        if self.flat_run or order != "lexicographic":
            return None
        return ballot.rank(self.steps, path.data)

    def unrank(self, n: int, rank: int, order: str) -> Path | None:
        if self.flat_run or order != "lexicographic":
            return None
        return Path(self.steps, ballot.unrank(self.steps, self._most_ups(n), rank))

    def _draws_ups(self, n: int) -> Callable[["np.random.Generator"], int]:
        if not self.flat_run:
            ups = self._most_ups(n)
            return lambda rng: ups
        if n * self.unit <= _SHORT:
            exact = IntervalSampler(ExactWeights(self._up_steps(n).exact()))
            return lambda rng: exact.draw(rng)[0]
        terms = self._up_steps(n)
        return LogConcaveSampler(terms.most, terms.term)

    def sampler(self, n: int, height: int | None, method: str) -> Sampler | None:
        if height is not None or method != "auto":
            return None
        steps, width, draw_ups = self.steps, n * self.unit, self._draws_ups(n)

        def counts(ups: int) -> list[int]:
            flats = (width - (self.rise + 1) * ups) // (self.flat_run or 1)
            return [{self.rise: ups, 0: flats, -1: self.rise * ups}[step.rise] for step in steps]

        def long(rng: "np.random.Generator", count: int) -> Iterator[Path]:
            return (Path(steps, descent(rng, steps, counts(draw_ups(rng)))) for _ in range(count))

        def short(rng: "np.random.Generator", count: int) -> Iterator[Path]:
            batch = _BATCH // (width + 1)
            for done in range(0, count, batch):
                size = min(batch, count - done)
                if not self.flat_run:
                    words = excursions(rng, steps, counts(draw_ups(rng)), size)
                    yield from map(Path, repeat(steps), words)
                    continue
                drawn = [draw_ups(rng) for _ in range(size)]
                by_ups = {
                    ups: excursions(rng, steps, counts(ups), number)
                    for ups, number in Counter(drawn).items()
                }
                yield from [Path(steps, by_ups[ups].pop()) for ups in drawn]

        return short if width <= _SHORT else long
