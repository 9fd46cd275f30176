"""Counting a model's short paths without every short pattern, and every pair of them, at once.

The paths of each small size are listed. A pattern becomes the set of those that avoid it, as a row
of bits, so the count for a pair of patterns is the number of bits that two rows share.
"""

import itertools
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pathkit.core.errors import LimitError
from pathkit.core.limits import limits
from pathkit.core.path import Path
from pathkit.modelling.model import Model

_MOST_PATHS = 2500  # of one size
_LARGEST_SIZE = 18
_MOST_WORDS = 81  # of the greatest length, so 6 steps of a Dyck path and 4 of a Motzkin path
_LONGEST_WORD = 6
_CHUNK = 1 << 14  # pairs whose rows are gathered at once

_Heights: TypeAlias = NDArray[np.int64]
_Bits: TypeAlias = NDArray[np.uint64]


class _Place(NamedTuple):
    """Where a word may be forbidden: a test of the heights at its start and at its end."""

    form: str
    holds: Callable[[_Heights, _Heights], NDArray[np.bool_]]


def _starting_at(level: int) -> _Place:
    return _Place(f"@{level} {{}}", lambda start, end: start == level)


_PLACES = [
    _Place("{}", lambda start, end: np.ones(start.shape, bool)),
    _starting_at(0),
    _Place("{} @0", lambda start, end: end == 0),
    _starting_at(1),
    _Place("@even {}", lambda start, end: start & 1 == 0),
    _Place("@odd {}", lambda start, end: start & 1 == 1),
    _starting_at(2),
    _Place("@(not 0) {}", lambda start, end: start != 0),
    _starting_at(3),
    _starting_at(-1),
]


class Pattern(NamedTuple):
    """A pattern's text, and a measure of how much it takes to say."""

    cost: int
    text: str


def _cost(length: int, place: _Place) -> int:
    """Banning a step outright only turns one model into another, so that comes late."""
    if place is _PLACES[0]:
        return 2 + length if length > 1 else 8
    return 4 + length


class Sieve:
    """The patterns that tell a model's short paths apart, simplest first.

    Number 0 stands for no pattern. Of those that the same short paths avoid, one is kept.
    """

    def __init__(self, model: Model) -> None:
        letters = model.steps.symbols
        lengths = [k for k in range(1, _LONGEST_WORD + 1) if len(letters) ** k <= _MOST_WORDS]
        patterns = [Pattern(0, "")] + [
            Pattern(_cost(length, place), place.form.format("".join(word)))
            for length in lengths
            for place in _PLACES
            for word in itertools.product(letters, repeat=length)
        ]
        rows = [_avoiders(paths, len(letters), lengths) for paths in _short_paths(model)]
        joined = np.hstack([np.zeros((len(patterns), 1), np.uint64), *rows])
        simplest: dict[bytes, int] = {}
        for number in sorted(range(len(patterns)), key=lambda number: patterns[number].cost):
            simplest.setdefault(joined[number].tobytes(), number)
        kept = list(simplest.values())
        self.patterns = [patterns[number] for number in kept]
        self._rows, self._joined = [row[kept] for row in rows], joined[kept]

    @property
    def sizes(self) -> range:
        """The sizes that were listed."""
        return range(len(self._rows))

    def family(self, first: int, second: int) -> bytes:
        """Return the set of the short paths that avoid two patterns."""
        return bytes((self._joined[first] & self._joined[second]).tobytes())

    def _turn(self, n: int) -> tuple[int, int]:
        """Start with the largest size whose rows are one word long, which rules out most."""
        return self._rows[n].shape[1] or 1 << 30, -n

    def pairs(self, counts: dict[int, int]) -> Iterator[tuple[int, int]]:
        """Yield, simplest first, the pairs of patterns that leave these counts at listed sizes."""
        known = {n: count for n, count in counts.items() if n in self.sizes}
        if not known or not all(0 <= count <= _MOST_PATHS for count in known.values()):
            return
        enough = [_ones(self._rows[n]) >= count for n, count in known.items()]
        possible = np.flatnonzero(np.all(enough, axis=0))
        first, second = (possible[side] for side in np.triu_indices(len(possible)))
        is_pair = (first < second) | (second == 0)
        first, second = first[is_pair], second[is_pair]
        for n in sorted(known, key=self._turn):
            rows, fits = self._rows[n], np.zeros(len(first), bool)
            for at in range(0, len(first), _CHUNK):
                some = slice(at, at + _CHUNK)
                fits[some] = _ones(rows[first[some]] & rows[second[some]]) == known[n]
            first, second = first[fits], second[fits]
        costs = np.array([pattern.cost for pattern in self.patterns])
        for at in np.argsort(costs[first] + costs[second], kind="stable"):
            yield int(first[at]), int(second[at])


def _ones(rows: _Bits) -> NDArray[np.int64]:
    return np.asarray(np.bitwise_count(rows).sum(axis=1, dtype=np.int64))


def _short_paths(model: Model) -> list[list[Path]]:
    sizes: list[list[Path]] = []
    with suppress(LimitError), limits(states=20_000):
        for n in range(_LARGEST_SIZE + 1):
            if model.count(n) > _MOST_PATHS:
                break
            sizes.append(list(model.paths(n)))
    return sizes


def _avoiders(paths: list[Path], letters: int, lengths: list[int]) -> _Bits:
    """Return a row of bits for no pattern, and for each length, place and word in turn."""
    longest = max(map(len, paths), default=0)
    padded = b"".join(path.data.ljust(longest, bytes([letters])) for path in paths)
    steps = np.frombuffer(padded, np.uint8).reshape(len(paths), longest).astype(np.int64)
    rises = np.array([*paths[0].step_set.rises, 0] if paths else [0])
    heights = np.hstack([np.zeros((len(paths), 1), np.int64), np.cumsum(rises[steps], axis=1)])
    blocks, words = [np.ones((1, len(paths)), bool)], np.zeros(heights.shape, np.int64)
    for length in lengths:
        last_steps = steps[:, length - 1 :]
        words = words[:, :-1] * letters + last_steps  # the word at each place, as a number
        inside = last_steps < letters
        cells = (words * len(paths) + np.arange(len(paths))[:, None])[inside]
        starts, ends = heights[:, : inside.shape[1]][inside], heights[:, length:][inside]
        for place in _PLACES:
            block = np.ones((letters**length, len(paths)), bool)
            block.ravel()[cells[place.holds(starts, ends)]] = False
            blocks.append(block)
    bits = np.packbits(np.vstack(blocks), axis=1)
    return np.pad(bits, ((0, 0), (0, -bits.shape[1] % 8))).view(np.uint64)
