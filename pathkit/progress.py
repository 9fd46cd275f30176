"""Long work: a progress bar, and calls that answer Ctrl-C."""

from pathkit.core.interrupts import interruptible
from pathkit.core.progress import progress

__all__ = ["interruptible", "progress"]
