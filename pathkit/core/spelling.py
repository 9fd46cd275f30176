"""What the values need from the notations, which lie in the layer above them."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pathkit.core.path import Path
    from pathkit.core.steps import StepSet


class Spelling:
    """How a path is read and written. :mod:`pathkit.notation` supplies both functions."""

    read: Callable[[Any, "StepSet | None"], "Path"]
    write: Callable[["Path", str], str]


spelling = Spelling()
