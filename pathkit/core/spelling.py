"""What the values need from the notations, which lie in the layer above them."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

from pathkit.core.errors import ArgumentError

if TYPE_CHECKING:
    from pathkit.core.path import Path
    from pathkit.core.steps import StepSet


class Spelling:
    """How a path is read and written. :mod:`pathkit.notation` supplies both functions."""

    read: Callable[[Any, "StepSet | None"], "Path"]
    write: Callable[["Path", str], str]


spelling = Spelling()

#: The model's steps, while a claim is tested. A path or step that meets text in ``==`` then reads
#: it. One that meets anything else raises an error, where Python would quietly say they differ.
in_a_claim: ContextVar["StepSet | None"] = ContextVar("in_a_claim", default=None)


def unlike(what: str, other: object) -> Any:
    """Answer ``==`` between a path or a step and a value of another kind."""
    if in_a_claim.get() and other is not None:
        raise ArgumentError(f"{what} is compared with {type(other).__name__}, and never equals it")
    return NotImplemented
