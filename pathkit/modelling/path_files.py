"""Reading a file of paths."""

from collections.abc import Iterator
from typing import Any

from pathkit.core.family import Family
from pathkit.core.path import Path
from pathkit.modelling.model import Model
from pathkit.notation.reading import parse
from pathkit.notation.text_files import Source, read_lines


def read_paths(
    source: Source, family: Family[Any] | None = None, notation: str | None = None
) -> Iterator[Path]:
    """Yield the paths of a file, one a line, checked to be in ``family`` if that is given.

    >>> import io
    >>> list(read_paths(io.BytesIO(b"# two paths\\r\\nUUDD\\r\\n[]\\r\\n")))
    [Path('uudd'), Path('')]
    """
    if isinstance(family, Model):
        return read_lines(source, lambda line: family.parse(line, notation))
    return read_lines(source, family.parse if family else lambda line: parse(line, None, notation))
