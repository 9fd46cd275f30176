"""Statistics by name: those that are registered, and those of a pattern such as ``count(ud)``."""

import re
from typing import cast

from pathkit.core.statistic import Statistic
from pathkit.registry import registry

_CALL = re.compile(r"\s*([a-z]+(?:[-_][a-z]+)?)\s*\((.*)\)\s*", re.DOTALL)


def as_statistic(name: str | Statistic) -> Statistic:
    """Return the statistic that an argument stands for.

    >>> [as_statistic(name)("uuddud") for name in ("count(ud)", "first(d@0)", "height-sum(ud)")]
    [2, 4, 1]
    """
    call = _CALL.fullmatch(name) if isinstance(name, str) else None
    if call is None or any(entry.value.name == name for entry in registry.entries("statistic")):
        return cast(Statistic, registry.resolve("statistic", name))
    from pathkit.modelling.pattern_statistics import of_pattern

    return of_pattern(call[0].strip(), call[1], call[2])
