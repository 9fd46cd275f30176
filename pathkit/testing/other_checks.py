"""What every bijection, family and statistic must do."""

import itertools
import pickle
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from pathkit.core.bijection import Bijection, Map
from pathkit.core.errors import ArgumentError, EmptyFamilyError, LimitError, describe
from pathkit.core.family import Family
from pathkit.core.limits import limits
from pathkit.core.path import Path
from pathkit.core.statistic import Statistic
from pathkit.core.steps import StepSet
from pathkit.modelling.lookup import statistic
from pathkit.modelling.model import Model
from pathkit.testing.brute import small_objects
from pathkit.testing.verdicts import CheckFailure, expect, show


def _examples(family: Family[Any], least: int, seed: int) -> Iterator[Any]:
    """Yield every small member, then some larger ones at random."""
    yield from small_objects(family, least)
    if not isinstance(family, Model):
        return
    for n in (25, 60, 700):
        drawn = []
        with suppress(EmptyFamilyError, LimitError), limits(states=12_000, work=10**9):
            drawn = family.samples(n, 5, seed=seed)
        yield from drawn


def _image(function: Callable[[Any], Any], value: Any, target: Family[Any]) -> Any:
    try:
        image = function(value)
    except Exception as error:
        raise CheckFailure(f"mapping {show(value)} fails: {describe(error)}") from error
    try:
        return target.parse(image)
    except ArgumentError:
        problem = f"{show(value)} goes to {show(image)}, which is not in {target.name}"
        raise CheckFailure(problem) from None


def check_one(bijection: Bijection, value: Any) -> None:
    """Check all that a bijection promises about one member of its domain."""
    image = _image(bijection, value, bijection.codomain)
    for check in (_sizes, _round_trip, _carried):
        check(bijection, value, image)


def _sizes(bijection: Map, value: Any, image: Any) -> None:
    size = bijection.codomain.size(image)
    expect(
        size, bijection.image_size(value), f"the size of the image of {show(value)}", "the size map"
    )


def _round_trip(bijection: Map, value: Any, image: Any) -> None:
    back = _image(bijection.inverse, image, bijection.domain)
    if back != value:
        raise CheckFailure(f"{show(value)} goes to {show(image)}, but comes back as {show(back)}")


def _carried(bijection: Map, value: Any, image: Any) -> None:
    for before, after in bijection.carries.items():
        call, source = f"{after} of the image of {show(value)}", f"{before} of the path"
        expect(statistic(after)(image), statistic(before)(value), call, source)


def bijection_checks(bijection: Map, seed: int) -> dict[str, Callable[[], None]]:
    """Return the checks of a bijection or map by name."""
    domain, codomain = bijection.domain, bijection.codomain

    def pairs() -> Iterator[tuple[Any, Any]]:
        for value in _examples(domain, bijection.sizes_from[0], seed):
            yield value, _image(bijection, value, codomain)

    def on_each(check: Callable[[Map, Any, Any], None]) -> None:
        for value, image in pairs():
            check(bijection, value, image)

    def injective() -> None:
        sources: dict[Any, Any] = {}
        for value, image in pairs():
            if (other := sources.setdefault(image, value)) != value:
                raise CheckFailure(f"{show(other)} and {show(value)} both go to {show(image)}")

    def onto() -> None:
        for image in _examples(codomain, bijection.sizes_from[1], seed):
            back = _image(bijection.inverse, image, domain)
            if (again := _image(bijection, back, codomain)) != image:
                raise CheckFailure(
                    f"{show(image)} is missed: its preimage {show(back)} goes to {show(again)}"
                )

    checks: dict[str, Callable[[], None]] = {
        "injective": injective,
        "sizes": partial(on_each, _sizes),
        "round-trip": partial(on_each, _round_trip),
        "onto": onto,
    }
    if not isinstance(bijection, Bijection):
        checks = {"sizes": checks["sizes"]}
    return checks | ({"carries": partial(on_each, _carried)} if bijection.carries else {})


def family_checks(family: Family[Any]) -> dict[str, Callable[[], None]]:
    """Return the checks of a family that is not a model."""

    def counts() -> None:
        sizes = [family.size(member) for member in set(small_objects(family))]
        for n, term in enumerate(family.terms(max(sizes, default=0))):
            expect(family.count(n), sizes.count(n), f"count({n})", "the listing")
            expect(term, sizes.count(n), f"term {n}", "the listing")

    def text() -> None:
        for member in small_objects(family):
            written = family.write(member)
            expect(family.parse(written), member, f"parse({written!r})", "the listing")

    def pickles() -> None:
        for member in small_objects(family):
            expect(pickle.loads(pickle.dumps(member)), member, "a pickled member", "the listing")

    return {"counts": counts, "text": text, "pickle": pickles}


def statistic_checks(by: Statistic) -> dict[str, Callable[[], None]]:
    """Return the check that a statistic is an integer where defined, and equals its tracker."""
    steps = StepSet.of(d=-1, f=0, u=1)

    def values() -> None:
        for length in range(8):
            for path in (Path(steps, word) for word in itertools.product(range(3), repeat=length)):
                try:
                    by.function(path)
                except ArgumentError:
                    continue
                value = by(path)
                if by.tracker is not None:
                    expect(by.tracker(path), value, f"the tracker on {show(path)}", "the function")

    return {"values": values}
