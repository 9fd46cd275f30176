"""Finding what is registered, and adding to it."""

from typing import Any, TypeVar, cast

from pathkit.core.bijection import Bijection
from pathkit.core.family import Family, as_size
from pathkit.core.statistic import LimitLaw, Statistic
from pathkit.modelling.model import Model
from pathkit.modelling.statistics import as_statistic
from pathkit.registry import registry

_Value = TypeVar("_Value")


def model(name: str | Model) -> Model:
    """Return the model with this name.

    >>> model("rushed").terms(8)
    [1, 1, 1, 2, 4, 9, 22, 57, 154]
    """
    return cast(Model, registry.resolve("model", name))


def family(name: str | Family[Any]) -> Family[Any]:
    """Return the family with this name: a model, or a family of trees or animals."""
    return cast(Family[Any], registry.resolve("family", name))


def statistic(name: str | Statistic) -> Statistic:
    """Return the statistic with this name."""
    return as_statistic(name)


def bijection(name: str | Bijection) -> Bijection:
    """Return the bijection with this name."""
    return cast(Bijection, registry.resolve("bijection", name))


def _by_name(kind: str) -> dict[str, Any]:
    return {registry.label(entry): entry.value for entry in registry.entries(kind)}


def models() -> dict[str, Model]:
    """Return the registered models by name."""
    return _by_name("model")


def families() -> dict[str, Family[Any]]:
    """Return the registered families of objects other than paths, by name."""
    return _by_name("family")


def statistics() -> dict[str, Statistic]:
    """Return the registered statistics by name."""
    return _by_name("statistic")


def bijections() -> dict[str, Bijection]:
    """Return the registered bijections by name."""
    return _by_name("bijection")


def limit_law(of: str | Model, by: str | Statistic, n: int) -> LimitLaw | None:
    """Return the limit law of a statistic on a model, scaled to size n, if one is known.

    >>> round(limit_law("rushed", "arches", 1000).probability(1), 5)
    0.25
    """
    return registry.limit_law(model(of), statistic(by), as_size(n))


def register(value: _Value, *, replace: bool = False) -> _Value:
    """Register something for this process, and return it.

    ``value`` is a model, family, statistic or bijection; a module or object with hooks; or the
    name of a Python file. ``replace=True`` lets an object take over a name that is in use, as a
    notebook cell that is run again must.

    >>> steps = register(Statistic("steps", len))
    >>> statistic("steps")("uudd")
    4
    >>> unregister(steps)
    """
    registry.register(value, replace)
    return value


def unregister(value: object) -> None:
    """Remove a registered object, or everything from the plugin with this name."""
    registry.unregister(value)
