"""Directed animals on the triangular lattice, and their bijection with Dyck paths.

>>> import pathkit
>>> pathkit.bijection("progressive-to-animal")("uduudd")
Animal('(0,0) (1,0) (1,1)')
>>> pathkit.family("acute-animals").terms(6)
[1, 1, 1, 3, 8, 23, 69]
"""

from pathkit import Bijection
from pathkit_animals.animal import Animal
from pathkit_animals.families import FullAnimals, HalfAnimals
from pathkit_animals.heaps import to_animal, to_path
from pathkit_dyck import DYCK, PROGRESSIVE

__all__ = ["Animal"]

_HALVES = [
    HalfAnimals("half-animals", "directed animals with no site below row 0", DYCK),
    HalfAnimals("acute-half-animals", "acute animals with no site below row 0", PROGRESSIVE),
]
_FULL = [
    FullAnimals("directed-animals", "size is the number of sites", acute=False),
    FullAnimals(
        "acute-animals",
        "each site off row 0 has two sites to its left in a neighbouring row",
        acute=True,
    ),
]


def pathkit_families() -> list[HalfAnimals | FullAnimals]:
    return [*_HALVES, *_FULL]


def pathkit_bijections() -> list[Bijection]:
    return [
        Bijection(
            f"{animals.model.name}-to-animal",
            animals.model,
            animals,
            to_animal,
            to_path,
            description="each up step from height y drops a site into row y",
        )
        for animals in _HALVES
    ]
