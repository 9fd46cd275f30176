"""What defines a model, and the tie between a definition and its fast paths."""

from typing import NamedTuple

from pathkit.core.constraint import Constraint
from pathkit.core.fastpath import FastPath
from pathkit.core.steps import StepSet


class Definition(NamedTuple):
    """All that a model's answers depend on."""

    steps: StepSet
    parts: tuple[Constraint, ...]
    unit: int

    def equals(self, other: "Definition") -> bool:
        """Compare two definitions, whatever the order of their constraints."""
        if self.unit != other.unit or self.steps != other.steps:
            return False
        mine, theirs = self.parts, other.parts
        return all(part in theirs for part in mine) and all(part in mine for part in theirs)

    def kept(self, fast_paths: tuple[FastPath, ...]) -> "MadeFor | None":
        """Tie fast paths to this definition, or return None if they were made for another."""
        if isinstance(fast_paths, MadeFor):
            return fast_paths if self.equals(fast_paths.definition) else None
        tied = MadeFor(fast_paths)
        tied.definition = self
        return tied


class MadeFor(tuple[FastPath, ...]):
    """Fast paths that remember their definition, so that no copy of a model can misuse them."""

    definition: Definition
