"""One conformance suite for everything in pathkit, and Hypothesis strategies.

The checks need neither pytest nor Hypothesis.

>>> import pathkit
>>> check_model(pathkit.model("motzkin"))

The strategies :func:`paths`, :func:`models`, :func:`step_sets`, :func:`patterns`,
:func:`constraints` and :func:`random_models` need the ``test`` extra.
"""

from typing import TYPE_CHECKING, Any

from pathkit.testing.brute import brute_force
from pathkit.testing.cases import (
    Case,
    cases,
    check_bijection,
    check_model,
    parametrize_with_checks,
)
from pathkit.testing.verdicts import CheckFailure, chi_squared, uniformity

if TYPE_CHECKING:
    from pathkit.testing.strategies import (
        constraints,
        models,
        paths,
        patterns,
        random_models,
        step_sets,
    )

__all__ = [
    "Case",
    "CheckFailure",
    "brute_force",
    "cases",
    "check_bijection",
    "check_model",
    "chi_squared",
    "constraints",
    "models",
    "parametrize_with_checks",
    "paths",
    "patterns",
    "random_models",
    "step_sets",
    "uniformity",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    try:
        import pathkit.testing.strategies as strategies
    except ModuleNotFoundError as error:
        raise ImportError(f"{name} needs Hypothesis: install lattice-pathkit[test]") from error
    return getattr(strategies, name)
