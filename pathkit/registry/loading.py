"""Loading plugins so that a broken one harms no other."""

import functools
import importlib.util
import inspect
import itertools
import os
import pathlib
import sys
import types
import warnings
from collections.abc import Callable, Iterator
from importlib.metadata import Distribution, EntryPoint, entry_points
from typing import Any

import pluggy

from pathkit.core.errors import (
    ArgumentError,
    PluginError,
    PluginWarning,
    UnknownNameError,
    describe,
)
from pathkit.registry.hooks import HOOKS, hookimpl

_file_numbers = itertools.count()


class _Manager(pluggy.PluginManager):
    def parse_hookimpl_opts(self, plugin: object, name: str) -> Any:
        if name.startswith("__"):
            return None
        options = super().parse_hookimpl_opts(plugin, name)
        if options is None and name.startswith("pathkit_"):
            function = getattr(plugin, name)
            if inspect.isroutine(function):
                return vars(hookimpl(lambda: None))["pathkit_impl"]
        return options


class Plugins:
    """The loaded plugins, each under a name of its own, and what went wrong with any."""

    def __init__(self) -> None:
        self._managers: dict[str, _Manager] = {}
        self.problems: dict[str, str] = {}
        self._waiting: list[EntryPoint] | None = None

    def __contains__(self, name: str) -> bool:
        return name in self._managers

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._managers))

    def add(self, name: str, plugin: object) -> str:
        """Add a module or an object with hooks, or raise :class:`PluginError`.

        Each plugin gets a manager to itself, so that a failure can be laid at its door.
        """
        manager = _Manager("pathkit")
        try:
            manager.register(plugin, name)
            callers = manager.get_hookcallers(plugin) or []
            if used := {one.name: HOOKS[one.name] for one in callers if one.name in HOOKS}:
                manager.add_hookspecs(types.SimpleNamespace(**used))  # type: ignore[arg-type]
            for caller in callers:
                if not caller.has_spec() and not caller.get_hookimpls()[0].optionalhook:
                    raise UnknownNameError.among("hook", caller.name, HOOKS)
        except (pluggy.PluginValidationError, UnknownNameError) as error:
            raise PluginError(" ".join(str(error).split())) from error
        if not manager.get_hookcallers(plugin):
            raise PluginError(f"it defines none of the hooks {', '.join(HOOKS)}")
        names = itertools.chain([name], (f"{name}-{number}" for number in itertools.count(2)))
        name = next(free for free in names if free not in self._managers)
        self._managers[name] = manager
        return name

    def remove(self, name: str) -> None:
        """Forget a plugin and its problem."""
        del self._managers[name]
        self.problems.pop(name, None)

    def load_entry_points(self, collect: Callable[[str], None]) -> None:
        """Load the installed plugins that are not loaded yet, and pass ``collect`` each name.

        A plugin may look up a model while it is being imported, which leads back here. Bundled
        plugins go first for that reason, and a module that is half imported waits its turn.
        """
        if self._waiting is None:
            found = entry_points(group="pathkit")
            self._waiting = sorted(found, key=lambda e: (_origin(e) != "lattice-pathkit", e.name))
        for entry in list(self._waiting):
            if entry not in self._waiting or _half_imported(entry.module):
                continue
            place, name = self._waiting.index(entry), None
            try:
                del self._waiting[place]
                collect(name := self.add(entry.name, entry.load()))
            except PluginWarning:
                raise  # the user has made warnings errors
            except (Exception, SystemExit) as error:
                self.report(entry.name, f"was not loaded from {_origin(entry)}: {describe(error)}")
            except BaseException:  # Ctrl-C: leave the plugin for the next lookup
                self._managers.pop(name or "", None)
                self._waiting.insert(place, entry)
                raise

    def call(
        self,
        name: str,
        hook: str,
        read: Callable[[Any], Any],
        refusals: list[ArgumentError] | None = None,
        /,
        **arguments: object,
    ) -> Any:
        """Return ``read`` of a plugin's answer to a hook. A failure is reported, giving None.

        With ``refusals``, an error in the arguments is no failure, and is added to that list.
        """
        try:
            caller = getattr(self._managers[name].hook, hook, None)
            answers = caller and caller(**arguments)
            return read(answers[0]) if answers else None
        except (Exception, SystemExit) as error:
            if refusals is not None and isinstance(error, ArgumentError):
                refusals.append(error)
            else:
                self.report(name, f"failed in {hook}: {describe(error)}")
            return None

    def report(self, name: str, problem: str) -> None:
        """Warn about a plugin, once."""
        if name not in self.problems:
            self.problems[name] = f"plugin {name!r} {problem}"
            warnings.warn(self.problems[name], PluginWarning, stacklevel=2)


def _origin(entry: EntryPoint) -> str:
    return entry.value if entry.dist is None else _name_of(entry.dist)


@functools.lru_cache(maxsize=8)
def _name_of(distribution: Distribution) -> str:
    """Reading a name parses all the metadata, so do it once for all its entry points."""
    return distribution.name


def _half_imported(module: str) -> bool:
    return bool(getattr(getattr(sys.modules.get(module), "__spec__", None), "_initializing", False))


def import_file(file: str | os.PathLike[str]) -> types.ModuleType:
    """Run a Python file as a module, under a name that cannot hide another module."""
    import cloudpickle

    name = f"_pathkit_file_{next(_file_numbers)}"
    source = pathlib.Path(file).read_bytes()
    module = importlib.util.module_from_spec(importlib.machinery.ModuleSpec(name, None))
    module.__file__ = os.fspath(file)
    sys.modules[name] = module
    exec(compile(source, file, "exec"), vars(module))
    cloudpickle.register_pickle_by_value(module)  # workers cannot import it
    return module
