"""The coordinates plugin."""

from pathkit import Model


def pathkit_models() -> list[Model]:
    return []
