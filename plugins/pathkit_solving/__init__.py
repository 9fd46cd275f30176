"""Proved equations, recurrences and asymptotics for every periodic model, and counts from them."""

from typing import TYPE_CHECKING, Any

from pathkit import FastPath, Model
from pathkit_solving.fast_path import Periodic

if TYPE_CHECKING:
    from pathkit_solving.first_passages import first_passage_grammar

__all__ = ["first_passage_grammar"]


def pathkit_fast_path(model: Model) -> FastPath:
    return Periodic(model.generic())


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from pathkit_solving import first_passages  # which loads the algebra, so only on demand

    return getattr(first_passages, name)
