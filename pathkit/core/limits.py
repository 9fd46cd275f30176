"""Limits that turn a hopeless job into a prompt error."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import MappingProxyType

from pathkit.core.errors import LimitError, UnknownNameError
from pathkit.core.integers import as_integer

#: The default of each limit, and the unit it is counted in.
_LIMITS = {
    "size": (10**12, "as its size"),
    "length": (10**9, "steps"),
    "states": (500_000, "states"),
    "order": (4_000, "states"),
    "memory": (2**32, "bytes"),
    "work": (10**12, "word operations"),
    "listing": (5 * 10**6, "objects"),
}

_current: ContextVar[Mapping[str, int]] = ContextVar(
    "limits",
    default=MappingProxyType({name: value for name, (value, _) in _LIMITS.items()}),
)


def current_limits() -> Mapping[str, int]:
    """Return the limits in force."""
    return _current.get()


@contextmanager
def limits(**changes: int) -> Iterator[Mapping[str, int]]:
    """Change limits inside a ``with`` block, for this thread only, and yield all of them.

    The limits are ``size``, ``length``, ``states``, ``order``, ``memory``, ``work`` and
    ``listing``.

    >>> with limits(states=10**7) as in_force:
    ...     in_force["states"]
    10000000
    """
    values = dict(_current.get())
    for name, value in changes.items():
        if name not in values:
            raise UnknownNameError.among("limit", name, values)
        values[name] = as_integer(value, f"the {name} limit", 1)
    token = _current.set(MappingProxyType(values))
    try:
        yield _current.get()
    finally:
        _current.reset(token)


def check_limit(name: str, amount: int, job: str, instead: str) -> None:
    """Raise :class:`LimitError` if ``job`` needs an ``amount`` above the limit ``name``.

    ``instead`` tells the user what would work.
    """
    allowed = _current.get()[name]
    if amount > allowed:
        needed = f"{amount:,}" if amount < 10**30 else "over 10^30"
        raise LimitError(
            f"{job} needs {needed} {_LIMITS[name][1]}, past the {name} limit of "
            f"{allowed:,}; {instead}, or raise the limit with --limit {name}=N or "
            f"pathkit.limits({name}=N)"
        )
