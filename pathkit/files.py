"""Reading files as people save them, and writing files whole or not at all."""

import codecs
import io
import os
import pathlib
import re
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, TypeAlias, TypeVar

from pathkit.core.errors import ArgumentError, NotationError, PathkitError, shorten
from pathkit.core.family import Family
from pathkit.core.integers import brief, from_decimal
from pathkit.core.limits import check_limit, current_limits
from pathkit.core.model import Model
from pathkit.core.path import Path
from pathkit.core.reading import parse

__all__ = ["atomic_write", "read_lines", "read_paths", "read_terms"]

Source: TypeAlias = str | os.PathLike[str] | IO[bytes]
_Value = TypeVar("_Value")

_CHUNK = 1 << 20
_LINE_END = re.compile(r"\r\n?|\n")
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def _encoding(head: bytes) -> str:
    """Tell the encoding from a byte-order mark, or from the zero bytes of ASCII in UTF-16."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    return {0: "utf-16-be", 1: "utf-16-le"}.get(head[:2].find(0), "utf-8")


def _decoded(stream: IO[bytes]) -> Iterator[str]:
    """Yield text as soon as it arrives. A byte from a legacy encoding becomes U+FFFD."""
    read = getattr(stream, "read1", stream.read)
    data = read(_CHUNK)
    while (len(data) < 2 or (len(data) < 4 and data[0] in b"\0\xfe\xff")) and (more := read(4)):
        data += more
    decoder = codecs.getincrementaldecoder(_encoding(data))(errors="replace")
    while data:
        yield decoder.decode(data)
        data = read(_CHUNK)
    yield decoder.decode(b"", final=True)


def _raw_lines(stream: IO[bytes]) -> Iterator[str]:
    pieces: list[str] = []
    held, after_return = 0, False
    for chunk in _decoded(stream):
        text = chunk.removeprefix("\n") if after_return else chunk
        after_return = chunk.endswith("\r") if chunk else after_return
        *ended, rest = _LINE_END.split(text) if "\r" in text else text.split("\n")
        for piece in ended:
            line, pieces, held = "".join([*pieces, piece]), [], 0
            yield line
        pieces.append(rest)
        held += len(rest)
        if 3 * held > current_limits()["memory"]:
            check_limit("memory", 3 * held, "this line", "put each object on a line of its own")
    yield "".join(pieces)


def _name(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return os.fspath(source)
    return str(getattr(source, "name", "input")).replace("<stdin>", "standard input")


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    """Yield each line that holds more than a comment, with its number."""
    if isinstance(source, io.TextIOBase):
        raise ArgumentError("give a file's name, or open it in binary mode")
    if isinstance(source, str | os.PathLike):
        try:
            with open(source, "rb") as stream:
                yield from _lines(stream)
        except OSError as error:
            raise ArgumentError(f"cannot read {_name(source)}: {error.strerror}") from error
        return
    for number, raw in enumerate(_raw_lines(source), 1):
        line = raw.lstrip("\ufeff").partition("#")[0].rstrip("\x1a")
        if line and not line.isspace():
            yield number, line


@contextmanager
def _located(source: Source, number: int, line: str) -> Iterator[None]:
    """Put the file, the line and the column in front of an error."""
    try:
        yield
    except PathkitError as error:
        column, step = getattr(error, "column", None), getattr(error, "step", None)
        if column is None:
            word = line.strip()
            one_character_a_step = step is not None and re.fullmatch(
                r"[A-Za-z]+|[01]+|[().]+", word
            )
            column = line.index(word) + (step if step and one_character_a_step else 1)
        message = f"{_name(source)}, line {number}, column {column}: "
        message += getattr(error, "reason", str(error))
        error.args = (message, *error.args[1:])
        if isinstance(error, NotationError):
            error.reason, error.line, error.column = message, number, column
        raise


def read_lines(source: Source, read: Callable[[str], _Value]) -> Iterator[_Value]:
    """Yield ``read(line)`` for each line of a file or binary stream, as it arrives.

    UTF-8, UTF-16 and UTF-32 are recognised, as is every line ending. Blank lines are skipped, and
    so is everything from ``#`` on. An error names its line and column.
    """
    for number, line in _lines(source):
        try:
            value = read(line)
        except PathkitError:
            with _located(source, number, line):
                raise
        yield value


def read_paths(
    source: Source, family: Family[Any] | None = None, notation: str | None = None
) -> Iterator[Path]:
    """Yield the paths of a file, one a line, checked to be in ``family`` if that is given.

    >>> list(read_paths(io.BytesIO(b"# two paths\\r\\nUUDD\\r\\n[]\\r\\n")))
    [Path('uudd'), Path('')]
    """
    if isinstance(family, Model):
        return read_lines(source, lambda line: family.parse(line, notation))
    return read_lines(source, family.parse if family else lambda line: parse(line, None, notation))


def _numbers(line: str) -> list[int]:
    numbers = []
    for token in re.finditer(r"[^\s,;\[\](){}\"']+", line):
        if token[0] in ("...", "\u2026"):
            continue
        try:
            numbers.append(from_decimal(token[0].replace("\u2212", "-").rstrip(".\u2026")))
        except NotationError:
            raise NotationError(f"{shorten(token[0])!r} is no integer", token.start() + 1) from None
    return numbers


def _is_list(rows: list[tuple[int, str, list[int]]]) -> bool:
    """Tell a list of terms from a b-file."""
    lines = [line.rstrip() for _, line, _ in rows]
    if len(lines) == 1 and "," in lines[0]:
        return True
    if len(lines) == 2 and lines[0].endswith(",") and not lines[1].endswith(","):
        return True
    return 2 * sum(len(numbers) == 2 for _, _, numbers in rows) < len(rows)


def read_terms(source: Source) -> dict[int, int]:
    """Return ``{n: a(n)}`` from an OEIS b-file, or from a list of terms that starts at n = 0.

    A file is a b-file if at least half of its lines hold two numbers each, unless it is one line
    with a comma, or a list of two lines whose first ends in one.

    >>> read_terms(io.BytesIO(b"1 1\\n2 2\\n3 5\\n")), read_terms(io.BytesIO(b"1, 1, 2"))
    ({1: 1, 2: 2, 3: 5}, {0: 1, 1: 1, 2: 2})
    """
    rows = []
    for number, line in _lines(source):
        with _located(source, number, line):
            if numbers := _numbers(line):
                rows.append((number, line, numbers))
    if not rows:
        raise ArgumentError(f"{_name(source)} has no terms")
    if _is_list(rows):
        return dict(enumerate(term for _, _, numbers in rows for term in numbers))
    terms: dict[int, int] = {}
    for number, line, numbers in rows:
        with _located(source, number, line):
            if len(numbers) != 2:
                raise NotationError("each line of a b-file is an index and a term")
            if terms.setdefault(numbers[0], numbers[1]) != numbers[1]:
                raise NotationError(f"index {brief(numbers[0])} already has another term")
    return dict(sorted(terms.items()))


@contextmanager
def atomic_write(file: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Yield a binary stream whose contents replace ``file`` only if the block ends well."""
    try:
        if os.path.exists(file) and not os.path.isfile(file):
            with open(file, "wb") as stream:  # a device or a pipe cannot be replaced
                yield stream
            return
        target = pathlib.Path(os.path.realpath(file))
        with tempfile.TemporaryDirectory(prefix=".pathkit-", dir=target.parent) as folder:
            draft = pathlib.Path(folder, "draft")
            with draft.open("wb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(FileNotFoundError):
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ArgumentError(f"cannot write {os.fspath(file)}: {error.strerror}") from error
