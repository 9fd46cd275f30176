"""The Catalan maps and statistics of SageMath's ``DyckWord``, with its conventions.

>>> import pathkit
>>> print(pathkit.bijection("dyck-to-noncrossing-partition")("uududd"))
{{1, 3}, {2}}
>>> pathkit.bijection("dyck-to-312-avoiding").inverse([2, 3, 1])
Path('uududd')
"""

from pathkit import Bijection, Map, Statistic
from pathkit_catalan import paths
from pathkit_catalan.families import FAMILIES, Catalan
from pathkit_dyck import DYCK

__all__: list[str] = []


def pathkit_yields(name: str) -> bool:
    return True


def pathkit_families() -> list[Catalan]:
    return list(FAMILIES.values())


def pathkit_bijections() -> list[Bijection]:
    reverse = paths.decomposition_reverse
    return [
        *(
            Bijection(f"dyck-to-{name}", DYCK, family, family.image, family.path)
            for name, family in FAMILIES.items()
        ),
        Bijection(
            "decomposition-reverse",
            DYCK,
            DYCK,
            reverse,
            reverse,
            description="exchange A and B in u A d B, and likewise within them",
        ),
    ]


def pathkit_maps() -> list[Map]:
    about = "the path that bounces back from the end, between this one and the axis"
    kept = {"bounce": "bounce"}
    return [Map("bounce-path", DYCK, DYCK, paths.bounce_path, carries=kept, description=about)]


def pathkit_statistics() -> list[Statistic]:
    return [
        Statistic(
            "first-return", paths.FirstReturn(), description="rising steps before the first return"
        ),
        Statistic(
            "double-rises", paths.DoubleRises(), description="rising steps that follow a rising one"
        ),
        Statistic(
            "tunnels",
            paths.tunnels,
            description="matching steps that lie opposite each other, of a Dyck path",
        ),
        Statistic(
            "pyramid-weight",
            paths.PyramidWeight(),
            description="the sum of k over the maximal factors u^k d^k",
        ),
    ]
