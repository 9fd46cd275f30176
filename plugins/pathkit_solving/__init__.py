"""Proved equations, recurrences and asymptotics for every periodic model, and counts from them."""

from pathkit import FastPath, Model
from pathkit_solving.fast_path import Periodic


def pathkit_fast_path(model: Model) -> FastPath:
    return Periodic(model.generic())
