"""Reading files as people save them, and writing files whole or not at all."""

from pathkit.modelling.path_files import read_paths
from pathkit.notation.terms import read_terms
from pathkit.notation.text_files import atomic_write, read_lines

__all__ = ["atomic_write", "read_lines", "read_paths", "read_terms"]
