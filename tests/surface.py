"""Describe callables and commands as plain data, to compare a release with today's code."""

import inspect


def parameters(function):
    """Return [name, kind, default] for each parameter. A required one has the default None."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[p.name, p.kind.name, _default(p.default)] for p in found]


def _default(value):
    if value is inspect.Parameter.empty:
        return None
    return repr(value) if isinstance(value, int | str | tuple | None) else "optional"


def commands(group, prefix=""):
    """Return the flags and the positional arguments of each command."""
    found = {}
    for name in group.list_commands(None):
        if (command := group.get_command(None, name)) is None:
            continue
        flags = [flag for p in command.params for flag in p.opts if flag.startswith("-")]
        found[prefix + name] = {
            "flags": sorted(flags),
            "arguments": [p.required for p in command.params if not p.opts[0].startswith("-")],
        }
        if hasattr(command, "list_commands"):
            found |= commands(command, f"{name} ")
    return found
