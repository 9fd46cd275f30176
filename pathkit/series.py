"""Generating functions, and what is known of them."""

from typing import TYPE_CHECKING

from pathkit.algebra.rational import RationalFunction, bostan_mori
from pathkit.core.deferred import on_first_use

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

__getattr__, __dir__ = on_first_use(
    __name__,
    {
        "Asymptotics": "algebra.asymptotics",
        "Equation": "algebra.equation",
        "Growth": "algebra.asymptotics",
        "Recurrence": "algebra.recurrence",
        "Solution": "algebra.solution",
        "System": "algebra.system",
        "Term": "algebra.system",
        "solve_system": "algebra.proving",
    },
)
