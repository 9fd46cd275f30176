"""The hooks that a plugin may define, as functions with these names in its module."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import pluggy

if TYPE_CHECKING:
    from pathkit import Bijection, Factor, Family, FastPath, LimitLaw, Map, Model, Path, Statistic
    from pathkit.drawing import Panel

hookspec = pluggy.HookspecMarker("pathkit")

#: Marks a hook. A function named ``pathkit_*`` counts as one even without the mark.
hookimpl = pluggy.HookimplMarker("pathkit")


@hookspec
def pathkit_models() -> Iterable[Model] | None:
    """Return the plugin's models."""


@hookspec
def pathkit_statistics() -> Iterable[Statistic] | None:
    """Return the plugin's statistics."""


@hookspec
def pathkit_bijections() -> Iterable[Bijection] | None:
    """Return the plugin's bijections."""


@hookspec
def pathkit_maps() -> Iterable[Map] | None:
    """Return the plugin's maps that have no inverse."""


@hookspec
def pathkit_families() -> Iterable[Family[Any]] | None:
    """Return the plugin's families of objects other than paths."""


@hookspec
def pathkit_yields(name: str) -> bool | None:
    """Say whether one of the plugin's names gives way, with no dispute, to another's claim.

    A name that is added to a plugin in use should, since its users may have taken it already.
    """


@hookspec
def pathkit_model(name: str) -> Model | None:
    """Build a model from a name with a parameter in it, such as ``7-dyck``.

    If the name is the plugin's but its parameters are wrong, raise :class:`ArgumentError`.
    """


@hookspec
def pathkit_fast_path(model: Model) -> FastPath | Iterable[FastPath] | None:
    """Offer fast paths for any model. Judge by its definition, never by its name."""


@hookspec
def pathkit_limit_law(model: Model, statistic: Statistic, n: int) -> LimitLaw | None:
    """Return the limit law of a statistic on a model, scaled to size n."""


@hookspec
def pathkit_panel(path: Path, factors: Sequence[Factor]) -> Panel | None:
    """Draw a path in the plugin's own kind of steps, with these factors in their colours."""


HOOKS = {name: hook for name, hook in list(globals().items()) if name.startswith("pathkit_")}
