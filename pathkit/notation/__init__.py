"""Words, patterns and files: everything that is read from text or written as text."""

from pathkit.core.spelling import spelling
from pathkit.notation.reading import parse
from pathkit.notation.writing import write

spelling.read, spelling.write = parse, write
