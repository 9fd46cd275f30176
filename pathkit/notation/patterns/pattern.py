"""A pattern as a value, which is compiled for each step set that it meets."""

import re
import string
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from pathkit.core.errors import ArgumentTypeError, NotationError, shorten
from pathkit.core.limits import check_limit
from pathkit.core.path import Path
from pathkit.core.steps import Step, StepSet
from pathkit.notation.patterns.automata import Machine, Purpose
from pathkit.notation.patterns.positions import ADVICE, JOB, MATCH, MATCH_AT_END, Positions, bits
from pathkit.notation.patterns.syntax import Syntax
from pathkit.notation.reading import UP_DOWN, WITH_FLAT, parse

#: What a pattern is compiled for while it has met no model: each letter stands for itself.
ANY_STEPS = StepSet(Step(letter, 0) for letter in string.ascii_letters)

_WORD_WITHOUT_LETTERS = re.compile(r"[-+0-9,\s\[\]]*[0-9][\s\]]*|[().\s]*\(\s*\)[().\s]*|[/\\_\s]+")


@contextmanager
def _quoting(text: str) -> Iterator[None]:
    try:
        yield
    except NotationError as error:
        raise NotationError(
            f"in the pattern {shorten(text)!r}, {error.reason}", error.column
        ) from None


def checked_pattern(text: str) -> str:
    """Return a pattern's text, or raise an error with the column of its first fault."""
    if not isinstance(text, str):
        raise ArgumentTypeError(f"a pattern is text such as 'u @odd d', got {type(text).__name__}")
    if not _WORD_WITHOUT_LETTERS.fullmatch(text):
        _syntax(text)
    return text


def _syntax(text: str) -> Syntax:
    check_limit("states", 8 * len(text), JOB, ADVICE)
    with _quoting(text):
        return Syntax(text)


def _positions(text: str, steps: StepSet) -> Positions:
    with _quoting(text):
        spelt = str(parse(text, steps)) if _WORD_WITHOUT_LETTERS.fullmatch(text) else text
    syntax = _syntax(spelt)
    with _quoting(text):
        return Positions(syntax, steps)


@lru_cache(maxsize=256)
def compiled(texts: tuple[str, ...], steps: StepSet, purpose: Purpose) -> Machine:
    """Return the automaton of the union of some patterns.

    >>> len(compiled(("(ud|udud)+u",), StepSet.of(d=-1, u=1), "avoid").moves)
    3
    """
    positions = [_positions(text, steps) for text in texts]  # so that an error names its own
    if len(texts) == 1:
        return Machine(positions[0], purpose)
    words = (str(parse(t, steps)) if _WORD_WITHOUT_LETTERS.fullmatch(t) else t for t in texts)
    return Machine(_positions("|".join(words), steps), purpose)


def with_steps_for(text: str, path: Path) -> Path:
    """Return a path in d and u as one in d, f and u, if the pattern names a flat step."""
    if path.step_set == UP_DOWN:
        try:
            compiled((text,), UP_DOWN, "find")
        except NotationError:
            return parse(path, WITH_FLAT)
    return path


def match_ends(text: str, path: Path) -> Iterator[tuple[int, int]]:
    """Yield the number of steps and the height at each point past the start where a match ends."""
    machine = compiled((text,), path.step_set, "find")
    rows = [list(row.values()) for row in machine.moves]
    rises, kind, sees_height = path.step_set.rises, machine.kind, machine.sees_height
    state: int | None = 0
    height = 0
    for at, index in enumerate(path.data, 1):
        height += rises[index]
        state, ends = rows[state or 0][index][kind(height) if sees_height else 0]
        if ends:
            yield at, height
    if machine.final[state or 0]:
        yield len(path), height


def match_spans(text: str, path: Path) -> Iterator[tuple[int, int]]:
    """Yield, for each end, the start and the stop of the longest match that ends there.

    >>> list(match_spans("u+d", parse("uuddud")))
    [(0, 3), (4, 6)]
    """
    machine = compiled((text,), path.step_set, "find")
    positions, height = machine.positions, 0
    starts = dict.fromkeys(bits(positions.initial), 0)  # the earliest for each live place
    for at, index in enumerate(path.data, 1):
        height += path.step_set.rises[index]
        kind, before = machine.kind(height), starts
        starts = dict.fromkeys(bits(positions.fresh[kind]), at)
        for place, start in before.items():
            if positions.takes[index] >> place & 1:
                for after in bits(positions.follows[kind][place]):
                    starts[after] = min(start, starts.get(after, at))
        flag = (MATCH_AT_END if at == len(path) else MATCH).bit_length() - 1
        if flag in starts:
            yield starts[flag], at
