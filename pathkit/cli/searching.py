"""The command that tests a claim: experiment search."""

from typing import Any

import click

import pathkit
from pathkit import ArgumentError
from pathkit.cli import options
from pathkit.cli.claims import predicate
from pathkit.cli.experiments import executor_of, experiment, jobs_option, scheduler_option
from pathkit.cli.shaping import shaped_model, shaping
from pathkit.cli.streams import emit, written
from pathkit.notation.reports import to_json


@experiment.command()
@options.model_and_size
@click.option("--holds", metavar="EXPRESSION", help="A claim such as 'height(G(p)) <= height(p)'.")
@click.option("--bijection", "through", metavar="NAME", help="Check a bijection instead.")
@options.height_option
@shaping
@jobs_option
@scheduler_option
@options.json_option
@options.output_option
def search(
    name: str,
    n: int,
    holds: str | None,
    through: str | None,
    jobs: int,
    scheduler: str | None,
    height: int | None,
    as_json: bool,
    output: str | None,
    **shape: Any,
) -> int:
    """Test a claim on every path of size N, and show the first counterexample."""
    from pathkit import experiments

    if (holds is None) == (through is None):
        raise ArgumentError("give one of --holds and --bijection")
    model = shaped_model(name, shape).of_height(height)
    claim = predicate(holds, n) if holds is not None else pathkit.bijection(through or "")
    with executor_of(jobs, scheduler) as executor:
        result = experiments.search(model, n, claim, executor=executor)
    record = {
        "holds": bool(result),
        "total": result.total,
        "counterexample": None if result else written(result.counterexample),
        "rank": result.rank,
        "reason": result.reason,
    }
    emit([to_json(record) if as_json else str(result)], output)
    return int(not result)
