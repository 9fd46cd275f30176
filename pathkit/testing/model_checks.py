"""What every model must do. Each check goes up through the sizes, so it fails on the smallest."""

import itertools
import pickle
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property

from pathkit.core.balls import precision
from pathkit.core.errors import (
    ArgumentError,
    LimitError,
    ListingWarning,
    NotPeriodicError,
    describe,
)
from pathkit.core.fastpath import LEXICOGRAPHIC, FastPath
from pathkit.core.limits import limits
from pathkit.core.path import Path
from pathkit.core.randomness import generator, random_below
from pathkit.core.statistic import Statistic
from pathkit.modelling.graphs import periodic_graph
from pathkit.modelling.lookup import statistics
from pathkit.modelling.model import Model
from pathkit.testing.brute import small_sizes
from pathkit.testing.verdicts import CheckFailure, chi_squared, expect, show

_BRUTE, _ENGINE = "brute force", "the generic engine"
_SIGNIFICANCE = 1e-6  # with some hundreds of tests a run, a sound sampler all but never fails
_DRAWS_A_PATH = 50
_MOST_CELLS = 45
_LARGER_WIDTHS = (48, 132)
_QUICK_PROOF = 10**9
_FEW_STATES = 12_000


class ModelChecks:
    """The checks of one model, which share its brute-force listing."""

    def __init__(self, model: Model, seed: int, statistics: list[Statistic]) -> None:
        self.statistics = statistics
        self.model, self.seed, self.generic = model, seed, model.generic()

    def all(self) -> dict[str, Callable[[], None]]:
        """Return the checks by name."""
        return {
            "states": self.states,
            "hints": self.hints,
            "counts": self.counts,
            "members": self.members,
            "ranks": self.ranks,
            "fast-paths": self.fast_paths,
            "samples": self.samples,
            "periodicity": self.periodicity,
            **({"known-terms": self.known_terms} if self.model.known_terms else {}),
            **({"statistics": self.triangles} if self.statistics else {}),
            "pickle": self.pickles,
        }

    @cached_property
    def _listed(self) -> list[list[Path]]:
        return small_sizes(self.model)

    @cached_property
    def _larger_sizes(self) -> list[int]:
        """Sizes past brute force, where the generic engine is still quick."""
        sizes = []
        with suppress(LimitError), limits(states=_FEW_STATES):
            for width in _LARGER_WIDTHS:
                self.generic.count(n := width // self.model.unit)
                sizes.append(n)
        return [n for n in sizes if n >= len(self._listed)]

    def _prefixes(self, path: Path) -> Iterator[tuple[int, tuple[object, ...], int]]:
        """Yield the number of steps taken, each part's state, and the height, along a path."""
        parts = self.model.constraint.parts
        states, height = tuple(part.start() for part in parts), 0
        yield 0, states, height
        for at, step in enumerate(path, 1):
            states = tuple(p.advance(s, height, step) for p, s in zip(parts, states, strict=True))
            height += step.rise
            yield at, states, height

    def states(self) -> None:
        """States are hashable values: the same steps give an equal state."""
        for path in itertools.chain(*self._listed):
            twice = zip(self._prefixes(path), self._prefixes(path), strict=True)
            for (at, states, _), (_, again, _) in twice:
                for part, state, same in zip(
                    self.model.constraint.parts, states, again, strict=True
                ):
                    try:
                        problem = "" if same in {state} else "a state that differs from run to run,"
                    except TypeError:
                        problem = "the unhashable state"
                    if problem:
                        raise CheckFailure(
                            f"after {show(path[:at])}, {part!r} has {problem} {state!r}"
                        )

    def hints(self) -> None:
        """No pruning hint asks for more run than some path has left."""
        for path in itertools.chain(*self._listed):
            for at, states, height in self._prefixes(path):
                left = path[at:].width
                for part, state in zip(self.model.constraint.parts, states, strict=True):
                    if (needs := part.needs(state, height, self.model.steps)) > left:
                        raise CheckFailure(
                            f"{part!r}.needs loses the path {show(path)}: after {at} steps it "
                            f"asks for a run of {show(needs)}, but {left} is enough"
                        )

    def counts(self) -> None:
        """Counts and listings equal brute force, also by height."""
        for n, paths in enumerate(self._listed):
            expect(self.model.count(n), len(paths), f"count({n})", _BRUTE)
            expect(self.model.terms(n)[-1], len(paths), f"terms({n})[{n}]", _BRUTE)
            for at, (own, true) in enumerate(itertools.zip_longest(self.model.paths(n), paths)):
                expect(own, true, f"path {at} of paths({n})", _BRUTE)
            heights = Counter(path.height for path in paths)
            for h in range(max(heights, default=0) + 2):
                if h < 30 or h in heights:
                    expect(self.model.count(n, h), heights[h], f"count({n}, height={h})", _BRUTE)

    def triangles(self) -> None:
        """The triangle and the totals of each statistic that was named equal brute force."""
        last = len(self._listed) - 1
        for by in self.statistics:
            with warnings.catch_warnings(action="ignore", category=ListingWarning):
                rows, totals = self.model.triangle(last, by), self.model.totals(last, by)
            for n, paths in enumerate(self._listed):
                values = list(map(by, paths))
                expect(rows[n], dict(Counter(values)), f"row {n} by {by.name}", _BRUTE)
                expect(totals[n], sum(values), f"total({n}, {by.name!r})", _BRUTE)

    def members(self) -> None:
        """Members are accepted, and words one change away only if they are members too."""
        steps = self.model.steps
        members = set(itertools.chain(*self._listed))
        widest = (len(self._listed) - 1) * self.model.unit
        changes = [b"", *(bytes([index]) for index in range(len(steps)))]
        for paths in self._listed:
            for word in (path.data for path in paths[:: len(paths) // 12 + 1]):
                near = [
                    word[:at] + c + word[at + 1 :] for at in range(len(word) + 1) for c in changes
                ]
                near += [word[:a] + word[a : a + 2][::-1] + word[a + 2 :] for a in range(len(word))]
                for path in (Path(steps, other) for other in dict.fromkeys(near)):
                    if path.width <= widest:
                        expect(
                            path in self.model,
                            path in members,
                            f"membership of {show(path)}",
                            _BRUTE,
                        )

    def ranks(self) -> None:
        """In each order, unrank reaches every path once and rank inverts it."""
        for (n, paths), order in itertools.product(enumerate(self._listed), self.model.orders):
            members = set(paths)
            for rank, listed in enumerate(paths):
                path, call = self.model.unrank(n, rank, order), f"unrank({n}, {rank}, {order!r})"
                if order == LEXICOGRAPHIC:
                    expect(path, listed, call, _BRUTE)
                elif path not in members:
                    raise CheckFailure(f"{call} is {show(path)}, which is no member of that size")
                expect(self.model.rank(path, order), rank, f"rank({show(path)})", call)

    def fast_paths(self) -> None:
        """Every answer of every fast path equals the generic engine's."""
        for n in [*range(len(self._listed)), *self._larger_sizes] * bool(
            self.model.active_fast_paths
        ):
            for fast in self.model.active_fast_paths:
                for height in (None, 1, 3, n // 4):
                    self._fast_counts(fast, n, height)
                self._fast_ranks(fast, n)
                for by in statistics().values() if n < len(self._listed) else ():
                    if (found := fast.distribution(n, by)) is not None:
                        true = Counter(map(by, self._listed[n]))
                        expect(found, dict(true), f"distribution({n}, {by.name!r})", _BRUTE)

    def _fast_counts(self, fast: FastPath, n: int, height: int | None) -> None:
        if height is not None and height > n * self.model.unit * max(0, *self.model.steps.rises):
            return
        name, count, terms = type(fast).__name__, fast.count(n, height), fast.terms(n, height)
        function = fast.generating_function(height)
        with precision(80):
            ball = fast.approximate(n, height)
        if all(answer is None for answer in (count, terms, function, ball)):
            return
        true = self.generic.terms(n, height)
        if count is not None:
            expect(count, true[n], f"{name}.count({n}, {height})", _ENGINE)
        for call, series in (
            ("terms", terms),
            ("generating_function", function and function.terms(n)),
        ):
            for size, pair in enumerate(itertools.zip_longest(series, true) if series else ()):
                expect(*pair, f"term {size} of {name}.{call} at height {height}", _ENGINE)
        if ball is not None and not ball.contains(true[n]):
            raise CheckFailure(f"{name}.approximate({n}, {height}) misses {show(true[n])}")

    def _fast_ranks(self, fast: FastPath, n: int) -> None:
        name, total, rng = type(fast).__name__, self.generic.count(n), generator(self.seed)
        for rank in sorted(
            {0, total - 1, *(random_below(rng, total) for _ in "abc")} if total else ()
        ):
            true = self.generic.unrank(n, rank)
            if (path := fast.unrank(n, rank, LEXICOGRAPHIC)) is not None:
                expect(path, true, f"{name}.unrank({n}, {show(rank)})", _ENGINE)
            if (found := fast.rank(true, n, LEXICOGRAPHIC)) is not None:
                expect(found, rank, f"{name}.rank({show(true)})", _ENGINE)
            if fast.contains(true) is False:
                raise CheckFailure(f"{name}.contains refuses the member {show(true)}")
            for order in fast.orders:
                back = self.model.rank(self.model.unrank(n, rank, order), order)
                expect(back, rank, f"the {order} rank of unrank({n}, {show(rank)})", "unranking")

    def samples(self) -> None:
        """Each method gives members, repeats with its seed, and passes chi-squared tests."""
        sizes = [n for n, paths in enumerate(self._listed) if paths]
        varied = [n for n in sizes if len(self._listed[n]) > 1]
        sizes = [n for n in sizes if len(self._listed[n]) <= _MOST_CELLS or n in varied[:1]]
        own = (fast for fast in self.model.active_fast_paths if not fast.is_general)
        at_every_size = {"auto", *(method for fast in own for method in fast.methods)}
        for method in self.model.methods if self.model.active_fast_paths else ["auto"]:
            thorough = method in at_every_size
            for n in sizes if thorough else sizes[-2:]:
                self._uniform(n, None, method, self._listed[n])
            for n in sizes[-1:]:
                heights = sorted({path.height for path in self._listed[n]})[:6]
                for height in heights if thorough else heights[len(heights) // 2 :][:1]:
                    self._uniform(
                        n, height, method, [p for p in self._listed[n] if p.height == height]
                    )
        for n in self._larger_sizes:
            if total := self.generic.count(n):
                drawn = self._draw(n, None, "auto", 200)
                tenths = {k: -k * total // 10 - -(k + 1) * total // 10 for k in range(10)}
                ranks = (10 * self.generic.rank(path) // total for path in drawn)
                if (p := chi_squared(ranks, tenths)) < _SIGNIFICANCE:
                    raise CheckFailure(f"the ranks of sample({n}) are not uniform (p = {p:.1g})")

    def _draw(self, n: int, height: int | None, method: str, count: int) -> list[Path]:
        call = f"sample({n}, height={height}, method={method!r})"
        drawn = self.model.samples(n, count, seed=self.seed, height=height, method=method)
        expect(len(drawn), count, f"the number of paths from {call}", "the call")
        for path in set(drawn):
            fits = path in self.generic and path.width == n * self.model.unit
            if not fits or height not in (None, path.height):
                raise CheckFailure(f"{call} gave {show(path)}, which is not one of those paths")
        return drawn

    def _uniform(self, n: int, height: int | None, method: str, paths: list[Path]) -> None:
        call = f"sample({n}, height={height}, method={method!r})"
        try:
            first = self._draw(n, height, method, 8)
        except ArgumentError:
            if method in ("auto", "exact", "generic"):
                raise
            return  # a plugin's own method need not serve every case
        if first != self._draw(n, height, method, 8):
            raise CheckFailure(f"{call} gives different paths for one seed")
        if len(paths) > 1:
            count = min(max(_DRAWS_A_PATH * len(paths), 700), 10 * len(paths) + 2000)
            drawn = Counter(self._draw(n, height, method, count))
            if (p := chi_squared(drawn.elements(), dict.fromkeys(paths, 1))) < _SIGNIFICANCE:
                worst = max(paths, key=lambda path: abs(drawn[path] * len(paths) - count))
                raise CheckFailure(
                    f"{call} is not uniform (p = {p:.1g}): {show(worst)} came {drawn[worst]} "
                    f"times in {count}, against {count // len(paths)} expected"
                )

    def periodicity(self) -> None:
        """A declared periodicity is true, and what is proved from it fits the generic engine."""
        try:
            periodic_graph(self.model)
        except (NotPeriodicError, LimitError):
            return
        from pathkit.modelling.solving import proved

        with limits(algebra=_QUICK_PROOF):
            recurrence = proved(self.model, None, None, None).recurrence
        if recurrence is not None and self._larger_sizes:
            terms = self.generic.terms(self._larger_sizes[-1])
            for n, pair in enumerate(zip(recurrence.terms(len(terms) - 1), terms, strict=True)):
                expect(*pair, f"term {n} of the recurrence from solve()", _ENGINE)

    def known_terms(self) -> None:
        """The declared terms match."""
        known = self.model.known_terms
        for n, pair in enumerate(zip(self.model.terms(len(known) - 1), known, strict=True)):
            expect(*pair, f"count({n})", self.model.oeis or "known_terms")

    def pickles(self) -> None:
        """The model and its paths survive pickling."""
        try:
            copy = pickle.loads(pickle.dumps(self.model))
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise CheckFailure(
                f"the model does not pickle ({describe(error)}); define its classes and "
                "functions at the top level of a module"
            ) from error
        for n, paths in enumerate(self._listed):
            expect(copy.count(n), len(paths), f"count({n}) after pickling", _BRUTE)
            for path in paths[:3]:
                expect(pickle.loads(pickle.dumps(path)), path, "a path after pickling", _BRUTE)
