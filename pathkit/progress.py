"""A progress bar for long work."""

from pathkit.core.progress import progress

__all__ = ["progress"]
