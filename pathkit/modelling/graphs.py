"""The two public views of a model's state graph."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathkit.core.constraint import NEVER
from pathkit.core.errors import LimitError, NotPeriodicError
from pathkit.core.statistic import Statistic
from pathkit.engine.automaton import Automaton
from pathkit.engine.graph import Graph
from pathkit.engine.periodic import PeriodicGraph, periodic_form
from pathkit.modelling.model import Model


class FiniteGraph(NamedTuple):
    """States numbered from the start, 0, where every edge has run 1.

    ``successors[v, s]`` is where step s leads from v, or -1. A longer step goes on through
    states marked as ``waypoints``, whose one edge is in column 0 and spells nothing.
    """

    successors: NDArray[np.intp]
    accepting: NDArray[np.bool_]
    waypoints: NDArray[np.bool_]


def finite_graph(model: Model, height: int | None = None) -> FiniteGraph | None:
    """Return the (height, state) pairs of a model, or None if they pass the ``order`` limit."""
    automaton = Automaton(model.steps, model.constraint).of_height(height)
    try:
        graph = Graph(automaton, NEVER - 1, limit="order")
    except LimitError:
        return None
    waypoints = np.array([label is None for label in graph.labels])
    return FiniteGraph(graph.successors, graph.accepting, waypoints)


def periodic_graph(
    model: Model, height: int | None = None, mark: Statistic | None = None
) -> PeriodicGraph:
    """Return a model as an automaton with a counter, whose moves carry the gains of ``mark``.

    It raises :class:`NotPeriodicError` with the reason if there is no such form,
    :class:`LimitError` if it is too large, and :class:`PluginError` for a false declaration.
    """
    if mark is not None and mark.tracker is None:
        raise NotPeriodicError(f"{mark.name} has no tracker")
    automaton = Automaton(model.steps, model.constraint, heights=True).of_height(height)
    return periodic_form(automaton, model.unit, mark.tracker if mark else None)
