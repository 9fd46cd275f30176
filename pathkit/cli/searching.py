"""The command that tests a claim: experiment search."""

import ast
from collections.abc import Callable
from typing import Any

import click

import pathkit
from pathkit import ArgumentError, Path
from pathkit.cli import options
from pathkit.cli.experiments import experiment, jobs_option, scheduler_option
from pathkit.cli.streams import emit, written
from pathkit.notation.reports import to_json


def _predicate(expression: str, n: int) -> Callable[[Path], object]:
    """Compile a Python expression in p and n, with statistics and bijections as functions."""
    try:
        tree = ast.parse(expression.strip(), mode="eval")
    except (SyntaxError, ValueError) as error:
        raise ArgumentError(f"--holds takes a Python expression: {error}") from None
    known = {**pathkit.statistics(), **pathkit.bijections()}
    functions = {name.replace("-", "_"): value for name, value in known.items()}
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    scope = {name: functions[name] for name in used & functions.keys()} | {"n": n}
    predicate: Callable[[Path], object] = eval(f"lambda p: ({ast.unparse(tree)})", scope)
    return predicate


@experiment.command()
@options.model_and_size
@click.option("--holds", metavar="EXPRESSION", help="A claim such as 'height(G(p)) <= height(p)'.")
@click.option("--bijection", "through", metavar="NAME", help="Check a bijection instead.")
@options.shaping
@jobs_option
@scheduler_option
@options.json_option
def search(
    name: str,
    n: int,
    holds: str | None,
    through: str | None,
    jobs: int,
    scheduler: str | None,
    as_json: bool,
    **shape: Any,
) -> int:
    """Test a claim on every path of size N, and show the first counterexample."""
    from pathkit import experiments

    if (holds is None) == (through is None):
        raise ArgumentError("give one of --holds and --bijection")
    model = options.shaped_model(name, **shape)
    claim = _predicate(holds, n) if holds is not None else pathkit.bijection(through or "")
    with experiments.workers(jobs, scheduler) as executor:
        result = experiments.search(model, n, claim, executor=executor)
    record = {
        "holds": bool(result),
        "total": result.total,
        "counterexample": None if result else written(result.counterexample),
        "rank": result.rank,
        "reason": result.reason,
    }
    emit([to_json(record) if as_json else str(result)])
    return int(not result)
