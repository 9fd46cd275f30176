"""The models. Known terms are from the OEIS entries they name."""

from pathkit import Model
from pathkit.constraints import Excursion, Meander
from pathkit_dyck.models.automata import Culminating, Progressive, ProgressiveBackwards, Rushed
from pathkit_sampling import UP_DOWN

_A287709 = (1, 1, 1, 2, 4, 9, 22, 57, 154, 430, 1234, 3625, 10865, 33136, 102598, 321913)

DYCK = Model(
    "dyck",
    UP_DOWN,
    Excursion(),
    unit=2,
    description="never below 0, ending there; size is the semilength",
    oeis="A000108",
    known_terms=(1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786, 208012),
)
RUSHED = Model(
    "rushed",
    UP_DOWN,
    Excursion() & Rushed(),
    unit=2,
    description="Dyck paths that start with h up steps and never visit height h again",
    oeis="A287709",
    known_terms=_A287709,
)
PROGRESSIVE = Model(
    "progressive",
    UP_DOWN,
    Excursion() & Progressive(),
    unit=2,
    description="Dyck paths that visit each height twice before going above it",
    oeis="A287709",
    known_terms=_A287709,
)
DOUBLY_PROGRESSIVE = Model(
    "doubly-progressive",
    UP_DOWN,
    Excursion() & Progressive() & ProgressiveBackwards(),
    unit=2,
    description="Dyck paths that are progressive from both ends",
    oeis="A287776",
    known_terms=(1, 1, 1, 1, 2, 4, 8, 17, 39, 95, 241, 629, 1679, 4572, 12684, 35812),
)
CULMINATING = Model(
    "culminating",
    UP_DOWN,
    Meander() & Culminating(),
    description="never below 0, ending at a new height; size is the number of steps",
    oeis="A167510",  # whose length n + 1 is size n here
    known_terms=(1, 1, 1, 1, 2, 3, 5, 9, 15, 28, 49, 91, 166, 307, 574, 1065, 2016),
)
PROGRESSIVE_CULMINATING = Model(
    "progressive-culminating",
    UP_DOWN,
    Meander() & Culminating() & Progressive(),
    description="culminating paths that are progressive",
)

MODELS = [DYCK, RUSHED, PROGRESSIVE, DOUBLY_PROGRESSIVE, CULMINATING, PROGRESSIVE_CULMINATING]
