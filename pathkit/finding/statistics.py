"""Which statistic has these values, perhaps after some maps, or at least their distribution?"""

import itertools
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from pathkit.core.bijection import Map
from pathkit.core.errors import ArgumentError, ArgumentTypeError, LimitError, PathkitWarning
from pathkit.core.integers import as_integer
from pathkit.core.limits import limits
from pathkit.core.path import Path
from pathkit.core.statistic import Statistic
from pathkit.finding.results import Findings, StatisticMatch
from pathkit.modelling import lookup
from pathkit.modelling.composing import composed, inverted, whole
from pathkit.modelling.model import Model
from pathkit.notation.reading import WITH_FLAT, parse

_FEW = 15  # paths, below which chance matches are common
_MOST_WORDS = 27  # of the greatest length that is counted
_PLACES = ("{}", "@0 {}", "@even {}", "@odd {}")
_OF_ENDS = ("first", "last", "first-height", "last-height", "height-sum")


class _Images:
    """The images of the given paths under one map, found as they are needed."""

    def __init__(self, through: Map | None, paths: list[Path]) -> None:
        self.through, self._paths = through, paths
        self._known: dict[int, Path | None] = {}

    def value(self, statistic: Statistic, at: int) -> int | None:
        """Return the statistic of one image, or None if it or the image is undefined."""
        with suppress(ArgumentError):
            return None if (image := self[at]) is None else statistic(image)
        return None

    def __getitem__(self, at: int) -> Path | None:
        if at not in self._known:
            self._known[at] = None
            with suppress(ArgumentError):
                path = self._paths[at]
                self._known[at] = path if self.through is None else self.through(path)
        return self._known[at]


def _read(values: Any, model: Model | None) -> dict[Path, int]:
    """Return the value of each path, shortest path first."""
    pairs = values.items() if isinstance(values, Mapping) else values
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise ArgumentTypeError("values are a mapping from paths to integers, or a list of pairs")
    given: dict[Path, int] = {}
    for pair in pairs:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise ArgumentTypeError("each of the values is a pair of a path and an integer")
        path = parse(pair[0]) if model is None else model.parse(pair[0])
        value = as_integer(pair[1], "a value")
        if given.setdefault(path, value) != value:
            raise ArgumentError(f"{path!r} has two different values")
    if not given:
        raise ArgumentError("there are no values to search for")
    paths = sorted(given, key=lambda path: path.width)
    steps = WITH_FLAT if any(path.step_set == WITH_FLAT for path in paths) else paths[0].step_set
    return {parse(path, steps): given[path] for path in paths}


def _statistics(letters: str) -> list[Statistic]:
    """Return the registered statistics, and then those of short patterns."""
    lengths = (k for k in range(1, 5) if len(letters) ** k <= _MOST_WORDS)
    words = ["".join(word) for k in lengths for word in itertools.product(letters, repeat=k)]
    names = [f"count({place.format(word)})" for place in _PLACES for word in words]
    names += [f"{kind}({word})" for kind in _OF_ENDS for word in words if len(word) <= 2]
    return [*lookup.statistics().values(), *map(lookup.statistic, names)]


def _chains(paths: list[Path]) -> list[_Images]:
    """Return no map, each map, and each two in turn, if they lead from these paths to paths.

    Of those that agree on a sample of the paths, the first is kept.
    """
    bijections = list(lookup.bijections().values())
    singles = [*bijections, *lookup.maps().values(), *map(inverted, bijections)]
    chains: list[Map | None] = [None, *singles]
    for first, second in itertools.product(singles, repeat=2):
        if isinstance(whole(first.domain), Model):
            with suppress(ArgumentError):
                chains.append(composed(first, second))
    sample = sorted({len(paths) * part // 25 - 1 for part in range(1, 26)} - {-1})
    found: dict[tuple[Path | None, ...], _Images] = {}
    for chain in chains:
        if chain is None or isinstance(whole(chain.codomain), Model):
            images = _Images(chain, paths)
            if all(images[at] is not None for at in reversed(sample)):
                found.setdefault(tuple(images[at] for at in sample), images)
    return list(found.values())


def _whole_sizes(paths: list[Path], only: Model | None) -> tuple[str, list[list[int]]]:
    """Return a model, and the numbers of the paths of each size of which it has no other."""
    widths = itertools.groupby(range(len(paths)), lambda at: paths[at].width)
    groups = [list(group) for _, group in widths]
    best: tuple[str, list[list[int]]] = "", []
    for model in [only] if only else lookup.models().values():
        full = []
        with suppress(LimitError), limits(states=12_000, work=10**8):
            if model.steps == paths[0].step_set and all(path in model for path in paths[::-1]):
                full = [g for g in groups if model.count(model.size(paths[g[0]])) == len(g)]
        if sum(map(len, full)) > sum(map(len, best[1])):
            best = model.name, full
    return best


def _matches(
    chains: list[_Images], statistics: list[Statistic], groups: list[list[int]], values: list[int]
) -> Iterator[tuple[Statistic, Map | None]]:
    """Yield each statistic whose values on each group are the given ones, in some order."""
    wanted = [Counter(values[at] for at in group) for group in groups]
    left = list(statistics)
    for images in chains:
        for statistic in list(left):
            own = (Counter(images.value(statistic, at) for at in group) for group in groups)
            if all(mine == theirs for mine, theirs in zip(own, wanted, strict=True)):
                left.remove(statistic)
                yield statistic, images.through


def find_statistics(values: Any, only: str | Model | None, most: int) -> Findings:
    """Search the statistics after up to two maps. Each is named once, by its shortest route."""
    model = None if only is None else lookup.model(only)
    given = _read(values, model)
    paths, numbers = list(given), list(given.values())
    if len(paths) < _FEW:
        few = f"too few values: with under {_FEW} paths, many statistics match by chance"
        warnings.warn(few, PathkitWarning, stacklevel=3)
    chains, statistics = _chains(paths), _statistics(paths[0].step_set.symbols)
    searched = (
        f"searched {len(statistics):,} statistics along {len(chains):,} routes of up to two maps"
    )
    one_by_one = [[at] for at in range(len(paths))]
    exact = itertools.islice(_matches(chains, statistics, one_by_one, numbers), most)
    matches = [StatisticMatch(*match, is_exact=True) for match in exact]
    name, groups = _whole_sizes(paths, model)
    covered = sum(map(len, groups))
    if covered == len(groups):
        compared = "no distribution, which needs every path of a size"
    else:
        compared = f"distributions on the {covered:,} paths that fill whole sizes of {name}"
        others = [one for one in statistics if all(one is not m.statistic for m in matches)]
        alike = itertools.islice(_matches(chains, others, groups, numbers), most - len(matches))
        matches += [StatisticMatch(*match, is_exact=False) for match in alike]
    outcome = "a match is evidence and no proof" if matches else "nothing matched"
    summary = f"compared {len(paths):,} values, and {compared}; {searched}; {outcome}"
    return Findings(tuple(matches), summary)
