"""Each family at height h as a chain of crossings, and how to put its paths together."""

import math
from collections.abc import Callable
from itertools import pairwise

import attrs
import gmpy2

from pathkit_dyck.counting.chains import Chain
from pathkit_dyck.maps.f_and_g import f_forward
from pathkit_sampling import DOWN, UP, Outline, cut, flipped, mirrored


@attrs.frozen
class Shape:
    """A family whose paths of height h >= 1 have generating function x^L / (F_w1 F_w2 ...)(x^2).

    x marks a step. The widths are h plus each of ``offsets``, and the least length L is
    ``slope * h + intercept``. ``build`` makes a word from h and one crossing for each width.
    """

    unit: int
    offsets: tuple[int, ...]
    slope: int
    intercept: int
    build: Callable[..., bytes]
    holds: Callable[[bytes], bool]

    @property
    def is_low(self) -> bool:
        """Whether each unit of height forces a step, so that the height grows like n^(1/3)."""
        return self.slope > len(self.offsets)

    def widths(self, height: int) -> tuple[int, ...]:
        """Return the widths, with any zeros."""
        return tuple(height + offset for offset in self.offsets)

    def least_length(self, height: int) -> int:
        """Return the length of the shortest path of this height."""
        return self.slope * height + self.intercept if height else 0

    def heights(self, n: int) -> range:
        """Return the heights that size n leaves room and the right parity for."""
        length = n * self.unit
        if length == 0:
            return range(1)
        top = (length - self.intercept) // self.slope
        if self.slope % 2 == 0:
            return range(1, top + 1)
        return range(2 - (length - self.intercept) % 2, top + 1, 2)

    def typical_chain(self, n: int) -> Chain:
        """Return the chain at a height of the usual order, to estimate costs and counts by."""
        heights = self.heights(n)
        guess = 5 * int(gmpy2.iroot(n, 3)[0]) // 2 if self.is_low else math.isqrt(n)
        return self.chain(n, heights[min(len(heights) - 1, guess // heights.step)])

    def chain(self, n: int, height: int) -> Chain:
        """Return the chain for one size and height, which may be empty."""
        if height not in self.heights(n) or height == 0:
            return Chain((), 0 if n == height == 0 else -1)
        excess = (n * self.unit - self.least_length(height)) // 2
        return Chain(tuple(width for width in self.widths(height) if width), excess)

    def word(self, height: int, crossings: list[bytes]) -> bytes:
        """Assemble a word from the crossings of :meth:`chain`."""
        if height == 0:
            return b""
        given = iter(crossings)
        return self.build(height, *(next(given) if w else b"" for w in self.widths(height)))


def _culminating(height: int, up: bytes) -> bytes:
    return flipped(up) + UP if height else b""


def _rushed(height: int, down: bytes) -> bytes:
    return UP * height + DOWN + down


def _dyck(height: int, up: bytes, down: bytes) -> bytes:
    return _culminating(height, up) + down


def _progressive_culminating(height: int, up: bytes, down: bytes) -> bytes:
    return f_forward(_dyck(height - 1, up, down))


def _progressive(height: int, up: bytes, down: bytes, back: bytes) -> bytes:
    return _progressive_culminating(height, up, down) + back


def _doubly_progressive(height: int, up: bytes, down: bytes, up2: bytes, wide: bytes) -> bytes:
    """Cut the widest crossing where it last leaves its top: a middle, and a narrower crossing."""
    tail = cut(wide[::-1], -1)[-1]  # read backwards, its factors between records
    middle, down2 = wide[: len(tail)], wide[len(tail) + 1 :]
    second = mirrored(_progressive_culminating(height, up2, down2))
    return _progressive_culminating(height, up, down) + middle + second


def _is_dyck(word: bytes) -> bool:
    outline = Outline(word)
    return outline.low == outline.end == 0


def _is_rushed(word: bytes) -> bool:
    height = word.find(DOWN)
    if height <= 0:
        return not word
    rest = Outline(word[height + 1 :])
    return rest.high == 0 and rest.low == rest.end == 1 - height


def _climbs_slowly(records: list[int]) -> bool:
    return all(after - before > 1 for before, after in pairwise(records))


def _is_progressive(word: bytes) -> bool:
    outline = Outline(word)
    return outline.low == outline.end == 0 and _climbs_slowly(outline.records(1))


def _is_doubly_progressive(word: bytes) -> bool:
    return _is_progressive(word) and _is_progressive(mirrored(word))


def _is_culminating(word: bytes) -> bool:
    before = Outline(word[:-1])
    return not word or (word.endswith(UP) and before.low == 0 and before.end == before.high)


def _is_progressive_culminating(word: bytes) -> bool:
    return _is_culminating(word) and _climbs_slowly(Outline(word).records(1))


SHAPES = {
    "dyck": Shape(2, (0, 1), 2, 0, _dyck, _is_dyck),
    "rushed": Shape(2, (0,), 2, 0, _rushed, _is_rushed),
    "progressive": Shape(2, (-1, 0, 1), 4, -2, _progressive, _is_progressive),
    "doubly-progressive": Shape(
        2, (-1, 0, -1, 1), 6, -4, _doubly_progressive, _is_doubly_progressive
    ),
    "culminating": Shape(1, (0,), 1, 0, _culminating, _is_culminating),
    "progressive-culminating": Shape(
        1, (-1, 0), 3, -2, _progressive_culminating, _is_progressive_culminating
    ),
}
