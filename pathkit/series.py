"""Generating functions, and what is known of them."""

import importlib
from typing import TYPE_CHECKING, Any

from pathkit.algebra.rational import RationalFunction, bostan_mori

if TYPE_CHECKING:
    from pathkit.algebra.asymptotics import Asymptotics, Growth
    from pathkit.algebra.equation import Equation
    from pathkit.algebra.proving import solve_system
    from pathkit.algebra.recurrence import Recurrence
    from pathkit.algebra.solution import Solution
    from pathkit.algebra.system import System, Term

__all__ = [
    "Asymptotics",
    "Equation",
    "Growth",
    "RationalFunction",
    "Recurrence",
    "Solution",
    "System",
    "Term",
    "bostan_mori",
    "solve_system",
]

_HOMES = {"Growth": "asymptotics", "Term": "system", "solve_system": "proving"}


def __getattr__(name: str) -> Any:
    """Load the solver on first use, so that no other command waits for it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(
        importlib.import_module(f"pathkit.algebra.{_HOMES.get(name, name.lower())}"), name
    )
