"""Reading a path from the notations people use."""

import operator
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from pathkit.core.errors import ArgumentTypeError, NotationError, shorten
from pathkit.core.limits import check_limit
from pathkit.core.path import Path
from pathkit.core.steps import Step, StepSet
from pathkit.notation.letters import read_word
from pathkit.notation.writing import alphabet, check_notation

_UP_DOWN = StepSet.of(d=-1, u=1)
_WITH_FLAT = StepSet.of(d=-1, f=0, u=1)
_NUMERIC = ("binary", "list", "rises", "heights")
_STARTS_WITH_A_NUMBER = re.compile(r"[\s\[(]*[-+\u2212]?[0-9]")
_NUMBER = re.compile(r"([-+\u2212]?[0-9]+)|[^\s,;]")


def parse(value: Any, steps: StepSet | None = None, notation: str | None = None) -> Path:
    """Read a path from text, a sequence, a numpy array or SageMath's ``DyckWord``.

    Without ``steps``, they are d and u, with f if the word has a flat step. Without ``notation``,
    it is recognised, except for heights; a word with two readings is an error.

    >>> {str(parse(word)) for word in ["UUDD", "(())", "1100", "1,1,-1,-1", "NNEE", "u^2 d^2"]}
    {'uudd'}
    >>> parse([0, 1, 1, 0], notation="heights")
    Path('ufd')
    """
    if isinstance(value, Path) and (steps is None or value.step_set == steps):
        return value
    if notation is not None:
        check_notation(notation)
    if steps is None:
        try:
            return parse(value, _UP_DOWN, notation)
        except NotationError:
            return parse(value, _WITH_FLAT, notation)
    if not isinstance(steps, StepSet):
        raise ArgumentTypeError("steps must be a StepSet, such as a model's .steps")
    if isinstance(value, str):
        return Path(steps, _read_text(value, steps, notation))
    if isinstance(value, Path):
        return Path(steps, _recode(value, steps))
    if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in "biu":
        return Path(steps, _read_numbers(value, steps, notation, None))
    if not isinstance(value, Iterable) or isinstance(value, bytes | Mapping | Set):
        raise ArgumentTypeError(
            f"a path is text or a sequence of steps, got {type(value).__name__}"
        )
    return Path(steps, _read_items(value, steps, notation))


def _index_of(step: Step, steps: StepSet, column: int) -> int:
    """Find a step of another step set: itself, or else the only step with its vector."""
    if step in steps.steps:
        return steps.steps.index(step)
    same = [i for i, own in enumerate(steps) if (own.rise, own.run) == (step.rise, step.run)]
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
        numbers = [operator.index(item) for item in items]
    except TypeError:
        raise ArgumentTypeError("a sequence must hold only integers, letters or steps") from None
    return _read_numbers(numbers, steps, notation, None)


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
    if re.fullmatch(r"\s*(\[\s*\]|ε|ϵ)?\s*", text):
        return b""
    if notation in _NUMERIC or (notation is None and _STARTS_WITH_A_NUMBER.match(text)):
        return _read_numeric_text(text, steps, notation)
    return read_word(text, steps, notation)


def _read_numeric_text(text: str, steps: StepSet, notation: str | None) -> bytes:
    body = text.strip()
    start = text.index(body)
    bracketed = body[0] + body[-1] in ("[]", "()")
    if bracketed:
        body, start = body[1:-1], start + 1
    if notation == "binary" or (
        notation is None and not bracketed and re.match(r"[01]{2}[^,;\-]*\Z", body)
    ):
        if stray := re.search(r"[^01\s,]", body):
            raise NotationError(f"{stray[0]!r} is not a binary digit", start + stray.start() + 1)
        digits = re.sub(r"[\s,]", "", body).encode()
        return _read_numbers(np.frombuffer(digits, np.uint8) - ord("0"), steps, notation, None)
    numbers, columns = [], []
    for token in _NUMBER.finditer(body):
        columns.append(start + token.start() + 1)
        if token[1] is None or len(token[1]) > 18:
            raise NotationError(f"expected a small integer, got {shorten(token[0])!r}", columns[-1])
        numbers.append(int(token[1].replace("\u2212", "-")))
    return _read_numbers(numbers, steps, notation, columns)


def _read_numbers(
    given: Any, steps: StepSet, notation: str | None, columns: Sequence[int] | None
) -> bytes:
    """Read rises, heights, or 1 for up and 0 for down."""
    if notation is not None and notation not in _NUMERIC:
        raise NotationError(f"numbers cannot be read as {notation}")
    check_limit("length", len(given), "this word", "use a shorter one")
    if notation == "heights":
        if len(given) and given[0] != 0:
            raise NotationError("heights start with 0", columns[0] if columns else 1)
        given = [int(after) - int(before) for before, after in pairwise(given)]
        columns = columns[1:] if columns else range(2, len(given) + 2)
    numbers = given if isinstance(given, np.ndarray) else np.array(given, dtype=object)

    def reading(meanings: Iterable[tuple[int, int]], what: str) -> bytes | NotationError:
        data, uses = np.zeros(len(numbers), np.uint8), np.zeros(len(numbers), np.uint8)
        for number, index in meanings:
            matches = numbers == number
            data[matches] = index
            uses += matches
        if not (uses != 1).any():
            return data.tobytes()
        at = int((uses != 1).argmax())
        number = int(numbers[at])
        shown = number if abs(number) < 10**18 else "this number"
        reason = "is ambiguous, as two steps have that rise" if uses[at] else f"is not {what}"
        return NotationError(f"{shown} {reason} in {steps}", columns[at] if columns else at + 1)

    readings = []
    if notation in (None, "rises", "heights"):
        readings.append(reading(((s.rise, i) for i, s in enumerate(steps)), "a rise"))
    if notation in (None, "binary", "list"):
        try:
            digits = alphabet("binary", steps)
            readings.append(reading(((int(d), i) for d, i in digits.items()), "0 or 1"))
        except NotationError as error:
            readings.append(error)
    words = {word for word in readings if isinstance(word, bytes)}
    if len(words) > 1:
        raise NotationError(
            f"these numbers are ambiguous in {steps}: 0 is a flat step among rises and a down "
            "step in binary; use letters, or name the notation (rises or binary)"
        )
    if not words:
        errors = (error for error in readings if isinstance(error, NotationError))
        raise max(errors, key=lambda error: error.column or 0)
    return words.pop()
