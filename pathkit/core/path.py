"""A path as a compact, immutable value."""

from collections.abc import Iterable, Iterator
from typing import Any, overload

import attrs
import numpy as np
from numpy.typing import NDArray

from pathkit.core.errors import ArgumentError, ArgumentTypeError, NotationError
from pathkit.core.spelling import in_a_claim, spelling, unlike
from pathkit.core.steps import Step, StepSet

_BYTES = bytes(range(256))
_SHORT = 200  # below this many steps a Python loop beats numpy
_CHUNK = 1 << 17  # steps handled at once, so that temporaries stay in the cache


@attrs.frozen(repr=False, init=False, eq=False, weakref_slot=False)
class Path:
    """A word in a step set, read as a walk from height 0. It takes one byte a step.

    ``data`` holds the position of each step in ``step_set``. Paths usually come from a model
    or from :func:`pathkit.parse`. Two paths are equal if they have the same steps in the same
    order, and ``word in path`` looks for a factor.

    >>> path = Path(StepSet.of(d=-1, u=1), [1, 1, 0, 0])
    >>> path, len(path), path.height, path.heights.tolist()
    (Path('uudd'), 4, 2, [0, 1, 2, 1, 0])
    """

    step_set: StepSet
    data: bytes

    def __init__(self, step_set: StepSet, data: bytes | Iterable[int] | NDArray[Any]) -> None:
        if not isinstance(step_set, StepSet):
            raise ArgumentTypeError("Path takes a StepSet first; pathkit.parse reads a word")
        count = len(step_set.steps)
        if not isinstance(data, bytes):
            data = _as_bytes(data)
        if (
            data.translate(None, _BYTES[:count])
            if len(data) < 4096
            else np.frombuffer(data, np.uint8).max() >= count
        ):
            raise ArgumentError(f"a path's data are step positions from 0 to {count - 1}")
        _set_step_set(self, step_set)
        _set_data(self, data)

    @property
    def indices(self) -> NDArray[np.uint8]:
        """The position of each step in the step set: a read-only view, not a copy."""
        return np.frombuffer(self.data, np.uint8)

    @property
    def rises(self) -> NDArray[np.int64]:
        """The rise of each step."""
        return np.array(self.step_set.rises, np.int64)[self.indices]

    @property
    def heights(self) -> NDArray[np.int64]:
        """The height before the first step and after each step."""
        heights = np.zeros(len(self) + 1, np.int64)
        for start, chunk in zip(range(1, len(heights), _CHUNK), self.chunks(), strict=True):
            heights[start : start + len(chunk)] = chunk
        return heights

    def chunks(self) -> Iterator[NDArray[np.int64]]:
        """Yield the heights after each step in short arrays, to scan a long path cheaply."""
        rises, indices, height = np.array(self.step_set.rises, np.int64), self.indices, 0
        for start in range(0, len(indices), _CHUNK):
            chunk = rises.take(indices[start : start + _CHUNK])
            chunk[0] += height
            np.cumsum(chunk, out=chunk)
            height = int(chunk[-1])
            yield chunk

    @property
    def height(self) -> int:
        """The greatest height visited, the start included."""
        if len(self.data) > _SHORT:
            return max(0, *(int(chunk.max()) for chunk in self.chunks()))
        steps, height, top = self.step_set.steps, 0, 0
        for index in self.data:
            height += steps[index].rise
            if height > top:
                top = height
        return top

    @property
    def width(self) -> int:
        """The total run."""
        width = len(self.data)
        for index, run in self.step_set.long_runs:
            width += (run - 1) * self.data.count(index)
        return width

    def format(self, notation: str = "letters") -> str:
        """Write the path in one of :data:`pathkit.NOTATIONS`.

        >>> Path(StepSet.of(d=-1, u=1), [1, 1, 0, 0]).format("list")
        '[1, 1, 0, 0]'
        """
        return spelling.write(self, notation)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, str | list | tuple) and in_a_claim.get():
            other = spelling.read(other, self.step_set)
        if not isinstance(other, Path):
            return unlike("a path", other)  # type: ignore[no-any-return]
        if other.step_set is self.step_set or other.step_set == self.step_set:
            return self.data == other.data
        if str(self) != str(other):
            return False
        used = (step for at, step in enumerate(self.step_set) if at in self.data)
        return all(step == other.step_set[step.symbol] for step in used)

    def __hash__(self) -> int:
        return hash(str(self))

    def __contains__(self, factor: object) -> bool:
        if isinstance(factor, Step):
            return factor in self.step_set.steps and self.step_set.steps.index(factor) in self.data
        try:
            return spelling.read(factor, self.step_set).data in self.data
        except NotationError:
            if isinstance(factor, Path):  # it has a step that this path lacks
                return False
            raise

    def __len__(self) -> int:
        return len(self.data)

    def __iter__(self) -> Iterator[Step]:
        return map(self.step_set.steps.__getitem__, self.data)

    @overload
    def __getitem__(self, key: int) -> Step: ...
    @overload
    def __getitem__(self, key: slice) -> "Path": ...
    def __getitem__(self, key: int | slice) -> "Step | Path":
        if isinstance(key, slice):
            return Path(self.step_set, self.data[key])
        return self.step_set.steps[self.data[key]]

    def __add__(self, other: "Path") -> "Path":
        if not isinstance(other, Path):
            return NotImplemented
        if other.step_set != self.step_set:
            raise ArgumentError("paths in different step sets cannot be joined")
        return Path(self.step_set, self.data + other.data)

    def __str__(self) -> str:
        return self.data.translate(self.step_set.symbols.encode().ljust(256)).decode()

    def __repr__(self) -> str:
        if len(self) <= 48:
            return f"Path({str(self)!r})"
        return f"Path('{self[:24]}...{self[-12:]}', {len(self):,} steps)"

    def __reduce__(self) -> tuple[type["Path"], tuple[StepSet, bytes]]:
        return Path, (self.step_set, self.data)

    def _repr_svg_(self) -> str:
        from pathkit.drawing import draw

        return draw(self).svg()


_set_step_set = vars(Path)["step_set"].__set__
_set_data = vars(Path)["data"].__set__


def _as_bytes(data: Any) -> bytes:
    if isinstance(data, np.ndarray) and data.ndim == 1 and data.dtype in (np.uint8, np.bool_):
        return data.tobytes()
    try:
        return bytes(iter(data))
    except (TypeError, ValueError):
        raise ArgumentTypeError(
            "a path's data are positions in its step set; pathkit.parse reads other notations"
        ) from None


def completions(step_set: StepSet, prefix: bytes, suffixes: Iterable[bytes]) -> list[Path]:
    """Join a prefix to each suffix without checking, since listing spends its time here."""
    paths, new = [], object.__new__
    for suffix in suffixes:
        path = new(Path)
        _set_step_set(path, step_set)
        _set_data(path, prefix + suffix)
        paths.append(path)
    return paths
