"""Reading the terms of a sequence as people have them. An index is never taken for a term."""

from pathkit.notation.terms.objects import as_terms
from pathkit.notation.terms.sources import read_terms

__all__ = ["as_terms", "read_terms"]
