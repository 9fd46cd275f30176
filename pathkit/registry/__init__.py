"""Hooks, the loading of plugins, and the names of what they supply."""

from pathkit.registry.names import KINDS, Entry, kind_of, registry

__all__ = ["KINDS", "Entry", "kind_of", "registry"]
