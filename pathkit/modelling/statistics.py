"""Statistics by name."""

from typing import cast

from pathkit.core.statistic import Statistic
from pathkit.registry import registry


def as_statistic(name: str | Statistic) -> Statistic:
    """Return the statistic that an argument stands for."""
    return cast(Statistic, registry.resolve("statistic", name))
