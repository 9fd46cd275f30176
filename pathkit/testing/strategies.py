"""Hypothesis strategies."""

import functools
import operator

from hypothesis import strategies as st

import pathkit.constraints as ready
from pathkit.core.constraint import Constraint
from pathkit.core.errors import EmptyFamilyError
from pathkit.core.path import Path
from pathkit.core.steps import Step, StepSet
from pathkit.modelling import lookup
from pathkit.modelling.model import Model


def paths(
    model: str | Model, size: int | None = None, *, min_size: int = 0, max_size: int = 24
) -> st.SearchStrategy[Path]:
    """Draw members of a model, of one ``size`` or of any in a range.

    Most are uniform samples from a drawn seed. The rest are the first and last paths in rank
    order, and paths near them. They shrink towards the first path of the least size.
    """
    family = lookup.model(model)
    if size is None:
        counts = {n: count for n, count in enumerate(family.terms(max_size)) if n >= min_size}
    else:
        counts = {size: family.count(size)}
    sizes = [n for n, count in counts.items() if count]
    if not sizes:
        raise EmptyFamilyError(f"{family.name} has no path of the sizes asked for")

    def build(n: int, way: int, number: int) -> Path:
        if way >= 4:
            return family.sample(n, seed=number)
        distance = number % counts[n] if way % 2 else 0
        return family.unrank(n, distance if way < 2 else counts[n] - 1 - distance)

    return st.builds(build, st.sampled_from(sizes), st.integers(0, 19), st.integers(0, 2**64))


def models() -> st.SearchStrategy[Model]:
    """Draw registered models."""
    return st.sampled_from(list(lookup.models().values()))


@st.composite
def step_sets(draw: st.DrawFn, max_steps: int = 4) -> StepSet:
    """Draw step sets with rises from -3 to 3 and runs up to 3, colours included."""
    vectors = st.tuples(st.sampled_from([1, -1, 0, 2, -2, 3, -3]), st.sampled_from([1, 1, 1, 2, 3]))
    moves = draw(st.lists(vectors, min_size=1, max_size=max_steps))
    return StepSet(Step(chr(ord("a") + at), *move) for at, move in enumerate(moves))


def patterns(steps: StepSet, max_leaves: int = 5) -> st.SearchStrategy[str]:
    """Draw the texts of patterns in these steps, with every construct of the language."""
    symbols = st.sampled_from(steps.symbols)
    heights = ["0", "1", "2", "-1", "odd", "even", "(0..2)", "(1,3,5..)", "(1 mod 3)", "(not 1)"]
    leaves = st.one_of(
        st.text(symbols, min_size=1, max_size=3),
        st.builds(
            "[{}{}]".format, st.sampled_from(["", "^"]), st.text(symbols, min_size=1, max_size=2)
        ),
        st.sampled_from([".", "^", "$"]),
        st.sampled_from([f"@{height} " for height in heights]),
    )
    repeats = st.sampled_from(["*", "+", "?", "{2}", "{1,2}", "^2"])

    def larger(parts: st.SearchStrategy[str]) -> st.SearchStrategy[str]:
        return st.one_of(
            st.builds("{}{}".format, parts, parts),
            st.builds("({}|{})".format, parts, parts),
            st.builds("({}){}".format, parts, repeats),
        )

    return st.recursive(leaves, larger, max_leaves=max_leaves)


def constraints(steps: StepSet) -> st.SearchStrategy[Constraint]:
    """Draw products of up to three ready-made constraints that suit these steps."""
    heights = st.sampled_from([ready.even, ready.odd]) | st.frozensets(st.integers(-2, 4))
    one: st.SearchStrategy[Constraint] = st.one_of(
        st.builds(ready.Floor, st.integers(-3, 1)),
        st.builds(ready.Ceiling, st.integers(-1, 5)),
        st.builds(ready.EndsAt, st.integers(-2, 2)),
        st.builds(ready.Reaches, st.integers(-1, 4)),
        st.builds(ready.Avoids, st.text(steps.symbols, min_size=1, max_size=4)),
        st.builds(ready.Avoids, patterns(steps, 3).map(f"{steps.symbols[-1]}({{}})".format)),
        st.builds(ready.EndsIn, heights),
        st.builds(ready.MaxRun, st.sampled_from(steps.symbols), st.integers(0, 3)),
        *(st.builds(kind, heights) for kind in (ready.PeaksAt, ready.ValleysAt, ready.FlatsAt)),
    )
    return st.lists(one, min_size=1, max_size=3).map(lambda p: functools.reduce(operator.and_, p))


@st.composite
def random_models(draw: st.DrawFn) -> Model:
    """Draw unregistered models with random steps, constraints and unit."""
    steps = draw(step_sets())
    return Model("random", steps, draw(constraints(steps)), draw(st.integers(1, 2)))
