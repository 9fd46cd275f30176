"""Ready-made constraints. Combine them with ``&``.

>>> import pathkit
>>> pathkit.model("dyck").restrict(Avoids("uuu") & Ceiling(3)).terms(7)
[1, 1, 2, 4, 9, 21, 50, 120]
"""

from pathkit.core.constraint import Ceiling, EndsAt, Floor, Reaches
from pathkit.modelling.rules import (
    Avoids,
    Bridge,
    Excursion,
    FlatsAt,
    MaxRun,
    Meander,
    PeaksAt,
    ValleysAt,
    even,
    odd,
    other_than,
)

__all__ = [
    "Avoids",
    "Bridge",
    "Ceiling",
    "EndsAt",
    "Excursion",
    "FlatsAt",
    "Floor",
    "MaxRun",
    "Meander",
    "PeaksAt",
    "Reaches",
    "ValleysAt",
    "even",
    "odd",
    "other_than",
]
