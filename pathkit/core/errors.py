"""Errors and warnings. Each error is a :class:`PathkitError` and the builtin that fits it."""

from collections.abc import Iterable


class PathkitError(Exception):
    """The base of every error that pathkit raises on purpose."""


class ArgumentError(PathkitError, ValueError):
    """An argument has a value that the call cannot serve."""


class ArgumentTypeError(ArgumentError, TypeError):
    """An argument has the wrong type."""


class NotationError(ArgumentError):
    """A text does not spell an object. ``line`` and ``column`` count from 1, or are None."""

    line: int | None = None

    def __init__(self, reason: str, column: int | None = None) -> None:
        super().__init__(reason, column)
        self.reason = reason
        self.column = column

    def __str__(self) -> str:
        located = self.line is not None  # then the reason already starts with the place
        return self.reason if located or not self.column else f"column {self.column}: {self.reason}"


class AmbiguityError(NotationError):
    """A text spells two different objects."""


class NotInFamilyError(ArgumentError):
    """An object is outside a family. ``step`` is the first offending step, counted from 1."""

    def __init__(self, message: str, step: int | None = None) -> None:
        super().__init__(message)
        self.step = step


class EmptyFamilyError(ArgumentError):
    """A family has nothing of the size and height that were asked for."""


class NotPeriodicError(ArgumentError):
    """A model is not known to be periodic. The message says why, and what would help."""


class RankError(PathkitError, IndexError, ValueError):
    """A rank is negative, or not below the count."""


class LimitError(PathkitError, ValueError):
    """A job would pass one of the limits that :func:`pathkit.limits` sets."""


class PluginError(PathkitError, RuntimeError):
    """A plugin, constraint or fast path does not keep its side of the interface."""


class WorkerError(PathkitError, RuntimeError):
    """An experiment lost its workers or its scheduler, so it has no result."""


class UnknownNameError(PathkitError, KeyError, ValueError):
    """Nothing is registered under a name."""

    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would quote the whole message

    @classmethod
    def among(cls, kind: str, name: object, known: Iterable[str]) -> "UnknownNameError":
        """Build the error for a missing ``name``, with the nearest of the ``known`` ones."""
        import difflib

        names = {other.lower(): other for other in sorted(known)}
        nearest = difflib.get_close_matches(str(name)[:100].lower(), names, n=1)
        advice = (
            f"did you mean {names[nearest[0]]!r}?"
            if nearest
            else f"choose from {', '.join(names.values()) or 'none'}"
        )
        return cls(f"unknown {kind} {shorten(repr(name))}; {advice}")


class PathkitWarning(UserWarning):
    """The base of every warning that pathkit gives."""


class PluginWarning(PathkitWarning):
    """A plugin is broken, or two plugins claim one name."""


class ListingWarning(PathkitWarning):
    """An answer is being found by listing paths, which takes exponential time."""


class NotationWarning(PathkitWarning):
    """An input has a second reading, which may be the one that was meant."""


def shorten(text: str, width: int = 60) -> str:
    """Keep both ends of a text that is too long for a message."""
    return text if len(text) <= width else f"{text[: width // 2]}...{text[-(width // 4) :]}"


def describe(error: BaseException) -> str:
    """Give the type and message of a foreign error on one line."""
    message = " ".join(str(error).split())
    return message if isinstance(error, PathkitError) else f"{type(error).__name__}: {message}"
