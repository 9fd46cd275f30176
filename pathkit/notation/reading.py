"""Reading a path from the notations people use."""

import numbers
import operator
import re
from collections.abc import Iterable, Iterator, Mapping, Set
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from pathkit.core.errors import ArgumentTypeError, NotationError, PathkitError
from pathkit.core.limits import check_limit
from pathkit.core.path import Path
from pathkit.core.steps import Step, StepSet
from pathkit.notation.letters import read_names, read_word
from pathkit.notation.numbers import NUMERIC, read_numbers, read_numeric_text, read_points
from pathkit.notation.writing import check_notation

UP_DOWN = StepSet.of(d=-1, u=1)
WITH_FLAT = StepSet.of(d=-1, f=0, u=1)
_STARTS_WITH_A_NUMBER = re.compile(r"[\s\[({]*[-+\u2212]?[0-9]")
#: Around a word: the value that FindStat writes after it, and the marks of mathematics in TeX.
_WRAPPING = re.compile(r"=>\s*[-+]?[0-9]+\s*$|\\[,;!]")
_IN_TEX = re.compile(r"\s*(?:\$+|\\\()([^$]+)(?:\$+|\\\))\s*")
_SAGE_CLASSES = {"DyckWord": "binary", "DyckPath": "heights"}


def parse(value: Any, steps: StepSet | None = None, notation: str | None = None) -> Path:
    """Read a path from text, a sequence, a numpy array or SageMath's ``DyckWord``.

    Without ``steps``, they are d and u, with f if the word has a flat step. Without ``notation``,
    it is recognised: a word with two readings is an error, and heights are the last resort.

    >>> {str(parse(word)) for word in ["UUDD", "(())", "1100", "1,1,-1,-1", "NNEE", "u^2 d^2"]}
    {'uudd'}
    >>> parse([0, 1, 1, 0], notation="heights")
    Path('ufd')
    """
    if isinstance(value, Path) and (steps is None or value.step_set == steps):
        return value
    if notation is not None:
        check_notation(notation)
    if not isinstance(steps, StepSet | None):
        raise ArgumentTypeError("steps must be a StepSet, such as a model's .steps")
    if isinstance(value, Iterator):
        value = list(value)  # it may be read more than once
    if notation is None and not isinstance(value, str):
        classes = (cls.__name__ for cls in type(value).__mro__)
        notation = next(filter(None, map(_SAGE_CLASSES.get, classes)), None)
    choices = (UP_DOWN, WITH_FLAT) if steps is None else (steps,)
    for choice in choices:
        try:
            return _read(value, choice, notation)
        except NotationError as error:
            failure = error
    if notation is None and "--from heights" in failure.reason:
        for choice in choices:
            with suppress(NotationError):
                return _read(value, choice, "heights")
    raise failure


def _read(value: Any, steps: StepSet, notation: str | None) -> Path:
    if isinstance(value, str):
        return Path(steps, _read_text(value, steps, notation))
    if isinstance(value, Path):
        return Path(steps, _recode(value, steps))
    if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in "biu":
        return Path(steps, read_numbers(value, steps, notation))
    if not isinstance(value, Iterable) or isinstance(value, bytes | Mapping | Set):
        raise ArgumentTypeError(
            f"a path is text or a sequence of steps, got {type(value).__name__}"
        )
    return Path(steps, _read_items(value, steps, notation))


def _index_of(step: Step, steps: StepSet, column: int) -> int:
    """Find a step of another step set: itself, or else the only step with its vector."""
    if step in steps.steps:
        return steps.steps.index(step)
    move = step.rise, step.run, step.names
    same = [i for i, own in enumerate(steps) if (own.rise, own.run, own.names) == move]
    if len(same) != 1:
        raise NotationError(f"{step} {'is ambiguous' if same else 'is not'} in {steps}", column)
    return same[0]


def _recode(path: Path, steps: StepSet) -> bytes:
    table = bytearray(256)
    for index, step in enumerate(path.step_set):
        if (first := path.data.find(index)) >= 0:
            table[index] = _index_of(step, steps, first + 1)
    return path.data.translate(table)


def _read_items(value: Iterable[Any], steps: StepSet, notation: str | None) -> bytes:
    try:
        items = list(value)
        if all(isinstance(item, str) for item in items):
            return _read_text(" ".join(items), steps, notation)
        if all(isinstance(item, Step) for item in items):
            return bytes(_index_of(step, steps, at) for at, step in enumerate(items, 1))
        if all(isinstance(item, Iterable) for item in items):
            if steps.by_name:
                vectors = (",".join(str(_whole(x)) for x in item) for item in items)
                return _read_text(" ".join(f"({vector})" for vector in vectors), steps, notation)
            return read_points([(_whole(x), _whole(y)) for x, y in items], steps)
        given = [_whole(item) for item in items]
    except (TypeError, ValueError) as error:
        if isinstance(error, PathkitError):
            raise
        raise ArgumentTypeError("a sequence must hold only integers, letters or steps") from None
    return read_numbers(given, steps, notation)


def _whole(item: Any) -> int:
    if isinstance(item, numbers.Real) and not isinstance(item, numbers.Integral):
        return int(float(item)) if float(item).is_integer() else operator.index(item)  # type: ignore[arg-type]
    return operator.index(item)


@lru_cache(maxsize=64)
def _plain_letters(steps: StepSet) -> bytes:
    table = bytearray(b"\xff" * 256)
    for index, step in enumerate(steps):
        table[ord(step.symbol)] = index
    return bytes(table)


def _read_text(text: str, steps: StepSet, notation: str | None) -> bytes:
    if notation in (None, "letters", "powers") and text.isascii():
        data = text.strip().encode().translate(_plain_letters(steps))
        if 255 not in data:
            check_limit("length", len(data), "this word", "use a shorter one")
            return data
    text = _WRAPPING.sub(lambda found: " " * len(found[0]), text)
    if (inside := _IN_TEX.fullmatch(text)) and inside[1].strip():
        text = " " * inside.start(1) + inside[1]
    if re.fullmatch(r"(\[\s*\]|\{\s*\}|ε|ϵ)?", text.strip()):
        return b""
    if notation is None and steps.by_name and (named := read_names(text, steps)) is not None:
        return named
    if notation in NUMERIC or (notation is None and _STARTS_WITH_A_NUMBER.match(text)):
        return read_numeric_text(text, steps, notation)
    return read_word(text, steps, notation)
