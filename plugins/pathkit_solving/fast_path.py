"""Solving a periodic model, and counting by its recurrence where that beats the table."""

from contextlib import suppress
from typing import TYPE_CHECKING, ClassVar

from flint import arb, arb_poly

from pathkit import FastPath, LimitError, Model, NotPeriodicError, PluginError, Statistic, limits
from pathkit.series import bostan_mori

if TYPE_CHECKING:
    from pathkit.series import Recurrence, Solution

_WORTH_A_PROOF = 2 * 10**8  # word operations of the table, below which it is quick enough

_Question = tuple[int | None, Statistic | None, Statistic | None]  # height, total and by


class Periodic(FastPath):
    """Proves what it can of a model. It spends at most half of the table's cost on trying."""

    is_general: ClassVar[bool] = True

    def __init__(self, model: Model) -> None:
        self._model = model
        self._recurrences: list[tuple[_Question, int, Recurrence | None]] = []

    def solution(
        self, height: int | None, total: Statistic | None, by: Statistic | None
    ) -> "Solution":
        return self._solve((height, total, by), asymptotics=True)

    def _solve(self, question: _Question, asymptotics: bool) -> "Solution":
        from pathkit.graphs import periodic_graph
        from pathkit.series import solve_system
        from pathkit_solving.first_passages import first_passage_system

        height, total, by = question
        graph = periodic_graph(self._model, height, total or by)
        system = first_passage_system(graph, total=total is not None)
        return solve_system(system, marked=by is not None, asymptotics=asymptotics)

    def _recurrence(self, question: _Question, n: int) -> "Recurrence | None":
        """Return the proved recurrence, if there is one and size n is far enough to need it."""
        height, total, by = question
        width, steps = n * self._model.unit, self._model.steps
        table = width**3 * len(steps) * (width // 2 if by else 1) // 300
        if table < _WORTH_A_PROOF or height is not None:
            return None
        for asked, allowed, found in self._recurrences:
            if asked == question and (found or table <= 8 * allowed):
                return found
        from pathkit.graphs import periodic_graph

        found = None
        with suppress(LimitError, NotPeriodicError, PluginError), limits() as now:
            graph = periodic_graph(self._model, None, total or by)
            if not any(
                graph.level(s * (graph.threshold + k)) for s in (-1, 1) for k in range(graph.period)
            ):
                return None  # between walls the table is narrow, and has its own recurrence
            with limits(algebra=min(now["algebra"], table * graph.states // 2)):
                found = self._solve(question, asymptotics=False).recurrence
        self._recurrences.append((question, table // 2, found))
        return found

    def _sees_height(self) -> bool:
        return any(part.sees_height for part in self._model.constraint.parts)

    def count(self, n: int, height: int | None) -> int | None:
        found = self._sees_height() and self._recurrence((height, None, None), n)
        return found.term(n) if found else None

    def terms(self, last: int, height: int | None) -> list[int] | None:
        found = self._sees_height() and self._recurrence((height, None, None), last)
        return found.terms(last) if found else None

    def approximate(self, n: int, height: int | None) -> arb | None:
        if n * self._model.unit < 10**4:
            return None
        with suppress(LimitError):
            function = self._model.generating_function(height)
            top, bottom = arb_poly(list(function.numerator)), arb_poly(list(function.denominator))
            return arb(bostan_mori(top, bottom, n))
        found = self._recurrence((height, None, None), n)
        return found.ball(n) if found else None

    def power_sums(
        self, sizes: range, statistic: Statistic, powers: range
    ) -> list[list[int]] | None:
        found = powers == range(1, 2) and self._recurrence((None, statistic, None), sizes[-1])
        if not found:
            return None
        if len(sizes) == 1:
            return [[found.term(sizes[0])]]
        return [[total] for total in found.terms(sizes[-1])[sizes[0] :]]

    def joint_distributions(
        self, sizes: range, statistics: tuple[Statistic, ...]
    ) -> list[dict[tuple[int, ...], int]] | None:
        found = len(statistics) == 1 and self._recurrence((None, None, statistics[0]), sizes[-1])
        if not found:
            return None
        rows = [found.term(sizes[0])] if len(sizes) == 1 else found.terms(sizes[-1])[sizes[0] :]
        return [{(value,): count for value, count in enumerate(row) if count} for row in rows]
