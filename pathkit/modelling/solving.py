"""Solving a model: asking its fast paths for a proof."""

from typing import TYPE_CHECKING

from pathkit.core.errors import ArgumentError
from pathkit.core.statistic import Statistic

if TYPE_CHECKING:
    from pathkit.algebra.solution import Solution
    from pathkit.modelling.model import Model


def solve(
    model: "Model", height: int | None, total: Statistic | None, by: Statistic | None
) -> "Solution":
    """Return the first solution that a fast path gives."""
    for fast in model.active_fast_paths:
        if (found := fast.solution(height, total, by)) is not None:
            return found
    raise ArgumentError(f"no plugin solves {model.name}")
