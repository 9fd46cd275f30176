"""A family of paths: a step set, a constraint, and a unit of size."""

import itertools
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import attrs
import numpy as np

from pathkit.core.approximation import Approximation
from pathkit.core.constraint import AllOf, Ceiling, Constraint, Reaches, as_constraint
from pathkit.core.errors import (
    ArgumentError,
    ArgumentTypeError,
    EmptyFamilyError,
    ListingWarning,
    NotInFamilyError,
    RankError,
    UnknownNameError,
    shorten,
)
from pathkit.core.family import Family, as_size
from pathkit.core.fastpath import FastPath, Sampler
from pathkit.core.integers import as_integer, brief
from pathkit.core.limits import check_limit
from pathkit.core.path import Path
from pathkit.core.reading import parse
from pathkit.core.statistic import Statistic
from pathkit.core.steps import Step, StepSet
from pathkit.engine.engine import Engine
from pathkit.exact import Seed, generator, integer_bounds, precision, random_below
from pathkit.progress import progress
from pathkit.registry import registry
from pathkit.series import RationalFunction

LEXICOGRAPHIC = "lexicographic"
_LARGE = 1000  # past this size, avoid the table or the exact count where a fast path can


def _step_set(steps: StepSet | Iterable[Step]) -> StepSet:
    return steps if isinstance(steps, StepSet) else StepSet(steps)


def _unit(value: int) -> int:
    return as_integer(value, "the unit", 1)


def _known_terms(terms: Iterable[int]) -> tuple[int, ...]:
    return tuple(as_integer(term, "a known term", 0) for term in terms)


def _fast_paths(given: Iterable[FastPath] | None) -> tuple[FastPath, ...] | None:
    if given is None:
        return None
    found = tuple(given) if isinstance(given, Iterable) else (given,)
    if not all(isinstance(one, FastPath) for one in found):
        raise ArgumentTypeError("fast_paths is a list of pathkit.FastPath instances")
    return found


def _height(height: int | None) -> int | None:
    return None if height is None else as_integer(height, "the height")


@attrs.frozen(repr=False, getstate_setstate=False)
class Model(Family[Path]):
    """The paths in ``steps`` that ``constraint`` accepts. Size n means total run ``unit * n``.

    ``known_terms`` are published counts from size 0, from the entry ``oeis``; ``pathkit check``
    compares them. ``fast_paths`` is None to take what plugins offer for this definition.
    Wherever a method takes ``height``, it keeps the paths whose greatest height is exactly that.

    >>> from pathkit.constraints import EndsAt, Floor
    >>> mine = Model("mine", StepSet.of(d=-1, f=(0, 2), u=1), Floor(0) & EndsAt(0), unit=2)
    >>> mine.terms(5), [str(path) for path in mine.paths(1)]
    ([1, 2, 6, 22, 90, 394], ['f', 'ud'])
    """

    name: str
    steps: StepSet = attrs.field(converter=_step_set)
    constraint: Constraint = attrs.field(default=AllOf(), converter=as_constraint, hash=False)
    unit: int = attrs.field(default=1, converter=_unit)
    description: str = attrs.field(default="", kw_only=True, eq=False)
    oeis: str = attrs.field(default="", kw_only=True, eq=False)
    known_terms: tuple[int, ...] = attrs.field(
        default=(), converter=_known_terms, kw_only=True, eq=False
    )
    fast_paths: tuple[FastPath, ...] | None = attrs.field(
        default=None, converter=_fast_paths, kw_only=True, eq=False
    )
    _engine: Engine = attrs.field(init=False, eq=False)
    _offered: dict[int, tuple[FastPath, ...]] = attrs.field(init=False, eq=False, factory=dict)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise ArgumentTypeError("a model's name comes first: Model(name, steps, constraint)")
        self.constraint.validate(self.steps)
        object.__setattr__(self, "_engine", Engine(self.steps, self.constraint, self.unit))

    # Related models

    def restrict(self, constraint: Constraint, name: str | None = None) -> "Model":
        """Return the paths that also meet ``constraint``. No fast path is inherited."""
        both = self.constraint & constraint
        return Model(name or f"{self.name} & {constraint!r}", self.steps, both, self.unit)

    def generic(self) -> "Model":
        """Return the same family with every fast path off."""
        twin = attrs.evolve(self, fast_paths=())
        object.__setattr__(twin, "_engine", self._engine)  # and with it the cached tables
        return twin

    def same_definition(self, other: "Model") -> bool:
        """Say whether two models have equal steps, unit and constraints, whatever their names."""
        if self.unit != other.unit or self.steps != other.steps:
            return False
        mine, theirs = self.constraint.parts, other.constraint.parts
        return all(part in theirs for part in mine) and all(part in mine for part in theirs)

    @property
    def active_fast_paths(self) -> tuple[FastPath, ...]:
        """The fast paths that are asked, in order, before the generic engine."""
        if self.fast_paths is not None:
            return self.fast_paths
        found = self._offered.get(registry.version)
        if found is None:
            found = registry.fast_paths(self)
            self._offered.clear()
            self._offered[registry.version] = found
        return found

    @property
    def orders(self) -> tuple[str, ...]:
        """The orders that :meth:`rank` and :meth:`unrank` take."""
        offered = (order for fast in self.active_fast_paths for order in fast.orders)
        return tuple(dict.fromkeys([LEXICOGRAPHIC, *offered]))

    @property
    def methods(self) -> tuple[str, ...]:
        """The methods that :meth:`sample` takes."""
        offered = (method for fast in self.active_fast_paths for method in fast.methods)
        return tuple(dict.fromkeys(["auto", *offered, "exact", "generic"]))

    def _ask(self, question: str, *arguments: object) -> Any:
        """Return the first answer that a fast path gives, or None."""
        for fast in self.active_fast_paths:
            if (answer := getattr(fast, question)(*arguments)) is not None:
                return answer
        return None

    # Counting

    def count(self, n: int, height: int | None = None) -> int:
        """Return the exact number of paths of size n."""
        n, height = as_size(n), _height(height)
        if height is not None and not 0 <= height <= n * self.unit * max(0, *self.steps.rises):
            return 0
        fast = self._ask("count", n, height)
        return self._engine.count(n, height) if fast is None else int(fast)

    def terms(self, last: int, height: int | None = None) -> list[int]:
        """Return the counts of sizes 0 to ``last``, in one pass."""
        last, height = as_size(last), _height(height)
        bits = last * self.unit * (len(self.steps) - 1).bit_length()
        check_limit("memory", last * (bits // 16 + 40), "this list of terms", "count one size")
        if height is not None and height < 0:
            return [0] * (last + 1)
        fast = self._ask("terms", last, height)
        return self._engine.terms(last, height) if fast is None else [int(term) for term in fast]

    def approximate(self, n: int, digits: int = 20, height: int | None = None) -> Approximation:
        """Return certified leading digits of the count, from a ball where a plugin has one."""
        n, height = as_size(n), _height(height)
        digits = as_integer(digits, "the number of digits", 1)
        if n > 100 and digits < n * self.unit // 8 and (height is None or height >= 0):
            check_limit("work", digits**2 * 10**3, "this many digits", "ask for fewer")
            for doubling in range(3):
                with precision(4 * digits + 4 * n.bit_length() + 32 << doubling):
                    ball = self._ask("approximate", n, height)
                    if ball is None:
                        break
                    if (found := Approximation.of_ball(ball, digits)) is not None:
                        return found
        return Approximation.of_integer(self.count(n, height), digits)

    def generating_function(self, height: int | None = None) -> RationalFunction:
        """Return the sum of count(n) z^n, for a model with finitely many (height, state) pairs."""
        height = _height(height)
        if height is not None and height < 0:
            return RationalFunction([])
        return self._ask("generating_function", height) or self._engine.generating_function(height)

    def distribution(
        self, n: int, statistic: str | Statistic, height: int | None = None
    ) -> dict[int, int]:
        """Return ``{value: count}`` over the paths of size n.

        A statistic with a tracker takes polynomial time. Any other is found by listing, with a
        :class:`ListingWarning`, up to the ``listing`` limit.
        """
        n, statistic = as_size(n), registry.resolve("statistic", statistic)
        assert isinstance(statistic, Statistic)
        if (height := _height(height)) is not None:
            of_height = self.restrict(Ceiling(height) & Reaches(height))
            return of_height.distribution(n, statistic) if height >= 0 else {}
        if (fast := self._ask("distribution", n, statistic)) is not None:
            return {int(value): int(count) for value, count in sorted(fast.items())}
        if statistic.tracker is not None:
            return self._engine.distribution(n, statistic.tracker)
        job = f"{statistic.name} has no tracker, so its distribution"
        total = count_within(self, n, "listing", job, "estimate it with an experiment")
        warnings.warn(f"{job} lists all {total:,} paths", ListingWarning, stacklevel=2)
        counts: Counter[int] = Counter()
        with progress("listing", total) as advance:
            for path in self.paths(n):
                counts[statistic(path)] += 1
                advance(1)
        return dict(sorted(counts.items()))

    # Membership

    def parse(self, value: Any, notation: str | None = None) -> Path:
        """Read a member in any notation, or raise an error naming the first offending step."""
        path = parse(value, self.steps, notation)
        whole = path.width % self.unit == 0
        if whole and self._ask("contains", path):
            return path
        offence = self._engine.automaton.offence(path.data)
        if offence is None and whole:
            return path
        step, reason = offence or (None, f"its width {path.width} is no multiple of {self.unit}")
        word = str(path if len(path) < 100 else path[:50] + path[-50:])
        raise NotInFamilyError(f"{shorten(word) or '[]'} is not in {self.name}: {reason}", step)

    def __contains__(self, value: object) -> bool:
        try:
            path = parse(value, self.steps)
        except ArgumentError:
            return False
        if path.width % self.unit:
            return False
        fast = self._ask("contains", path)
        return self._engine.automaton.offence(path.data) is None if fast is None else bool(fast)

    def size(self, member: Path) -> int:
        """Return the size of a member."""
        return member.width // self.unit

    # Listing and ranking

    def paths(
        self, n: int, height: int | None = None, *, start: int = 0, stop: int | None = None
    ) -> Iterator[Path]:
        """Yield the paths of size n lazily, in rank order, from ``start`` to before ``stop``."""
        n, height = self._path_size(n), _height(height)
        start = as_integer(start, "start", 0)
        stop = None if stop is None else as_integer(stop, "stop", 0)
        if n > _LARGE and height is None:
            total = self.count(n)
            if total and self._ask("unrank", n, 0, LEXICOGRAPHIC) is not None:
                ranks = range(start, total if stop is None else min(stop, total))
                return (self._ask("unrank", n, rank, LEXICOGRAPHIC) for rank in ranks)
        if height is not None and height < 0:
            return iter(())
        table = self._engine.table(n, height)
        if start >= table.total:
            return iter(())
        paths = itertools.chain.from_iterable(table.paths(start))
        if stop is None or stop >= table.total:
            return paths
        return (path for _, path in zip(range(start, stop), paths, strict=False))

    def objects(self, n: int) -> Iterator[Path]:
        """Do what :meth:`paths` does, under the name that every family has."""
        return self.paths(n)

    def rank(self, path: Any, order: str = LEXICOGRAPHIC) -> int:
        """Return the number of paths of the same size that come before ``path``."""
        self._check_choice("order", order, self.orders)
        path = self.parse(path)
        n = self.size(path)
        found = self._ask("rank", path, n, order)
        if found is None and order == LEXICOGRAPHIC:
            found = self._engine.table(n, None).rank(path)
        if found is None:
            raise ArgumentError(f"{self.name} cannot rank {path!r}; try `pathkit check`")
        return int(found)

    def unrank(self, n: int, rank: int, order: str = LEXICOGRAPHIC) -> Path:
        """Return the path of size n with this rank, from 0 to ``count(n) - 1``."""
        self._check_choice("order", order, self.orders)
        n, rank = self._path_size(n), as_integer(rank, "the rank")
        self._check_rank(n, rank)
        path: Path | None = self._ask("unrank", n, rank, order)
        if path is None and order != LEXICOGRAPHIC:
            raise ArgumentError(f"{self.name} has no {order} order at size {n}")
        return self._engine.table(n, None).unrank(rank) if path is None else path

    def _check_rank(self, n: int, rank: int) -> None:
        problem = f"rank {brief(rank)} is out of range"
        if rank < 0:
            raise RankError(f"{problem}: ranks start at 0")
        if n > _LARGE:
            with precision(128):
                ball = self._ask("approximate", n, None)
                if ball is not None and ball > rank:
                    return
                if ball is not None and ball > 0 and integer_bounds(ball)[1] <= rank:
                    count = self.approximate(n, 6)
                    raise RankError(f"{problem}: {self.name} has {count} paths of size {n}")
        total = self._total(n, None)
        if total == 0:
            raise RankError(f"{problem}: {self.name} has no path of size {n}")
        if rank >= total:
            last = brief(total - 1)
            raise RankError(f"{problem}: {self.name} at size {n} has ranks 0 to {last}")

    def _total(self, n: int, height: int | None) -> int:
        """Count on the way to unranking, so that the generic engine runs only once."""
        if height is not None and not 0 <= height <= n * self.unit * max(0, *self.steps.rises):
            return 0
        fast = self._ask("count", n, height)
        return self._engine.table(n, height).total if fast is None else int(fast)

    def _check_choice(self, kind: str, choice: str, choices: tuple[str, ...]) -> None:
        if choice not in choices:
            raise UnknownNameError(
                f"{self.name} has no {kind} {shorten(repr(choice))}; it has {', '.join(choices)}"
            )

    def _path_size(self, n: int) -> int:
        n = as_integer(n, "the size", 0)
        steps = n * self.unit // min(self.steps.runs)
        check_limit("length", steps, "a path of this size", "count it, or use a smaller size")
        return as_size(n)

    # Sampling

    def sample(
        self, n: int, *, seed: Seed = None, height: int | None = None, method: str = "auto"
    ) -> Path:
        """Draw one exactly uniform path of size n, by one of :attr:`methods`."""
        return next(self.stream(n, 1, seed=seed, height=height, method=method))

    def samples(
        self,
        n: int,
        count: int,
        *,
        seed: Seed = None,
        height: int | None = None,
        method: str = "auto",
    ) -> list[Path]:
        """Draw ``count`` independent paths, sharing the set-up."""
        size = as_integer(count, "the count", 0) * (self._path_size(n) * self.unit + 100)
        check_limit("memory", size, "this list of samples", "take them one by one from stream()")
        return list(self.stream(n, count, seed=seed, height=height, method=method))

    def stream(
        self,
        n: int,
        count: int,
        *,
        seed: Seed = None,
        height: int | None = None,
        method: str = "auto",
    ) -> Iterator[Path]:
        """Yield the paths that :meth:`samples` returns, without holding them all."""
        self._check_choice("method", method, self.methods)
        n, count = self._path_size(n), as_integer(count, "the count", 0)
        check_limit("memory", 3 * n * self.unit, "a path of this size", "use a smaller size")
        return iter(self._sampler(n, _height(height), method)(generator(seed), count))

    def _sampler(self, n: int, height: int | None, method: str) -> Sampler:
        if method != "generic" and (height is None or height >= 0):
            fast: Sampler | None = self._ask("sampler", n, height, method)
            if fast is not None:
                return fast
        where = f"size {n}" + ("" if height is None else f" and height {brief(height)}")
        total = self._total(n, height)
        if total == 0:
            raise EmptyFamilyError(f"{self.name} has no path of {where}")
        if method not in ("auto", "exact", "generic"):
            raise ArgumentError(f"method {method!r} cannot serve {self.name} at {where}; use auto")
        use_fast_path = method != "generic" and height is None

        def by_unranking(rng: "np.random.Generator", count: int) -> Iterator[Path]:
            for _ in range(count):
                rank = random_below(rng, total)
                path = self._ask("unrank", n, rank, LEXICOGRAPHIC) if use_fast_path else None
                yield self._engine.table(n, height).unrank(rank) if path is None else path

        return by_unranking

    def __reduce__(self) -> tuple[Any, ...]:
        fields = (field.name for field in attrs.fields(Model) if field.init)
        return _rebuild, (type(self), {name: getattr(self, name) for name in fields})

    def __repr__(self) -> str:
        return f"<Model {self.name}: steps {self.steps.symbols}, {self.constraint!r}>"


def count_within(model: Model, n: int, limit: str, job: str, instead: str, cost: int = 1) -> int:
    """Return the count, unless ``cost`` for each path passes a limit. A huge one is not formed."""
    if n > _LARGE:
        check_limit(limit, cost * 10 ** min(model.approximate(n, 1).exponent, 99), job, instead)
    total = model.count(n)
    check_limit(limit, cost * total, job, instead)
    return total


def _rebuild(cls: type[Model], fields: dict[str, Any]) -> Model:
    return cls(**fields)
