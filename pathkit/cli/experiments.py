"""The experiment commands."""

import ast
from collections.abc import Callable, Iterator
from typing import Any

import click

import pathkit
from pathkit import ArgumentError, Path
from pathkit.cli import options
from pathkit.cli.options import INTEGER, cli
from pathkit.cli.streams import emit, written
from pathkit.reports import to_json

_jobs_option = click.option("--jobs", type=INTEGER, default=1, help="Use this many local cores.")
_scheduler_option = click.option("--scheduler", metavar="ADDRESS", help="Use a Dask cluster.")


@cli.group()
def experiment() -> None:
    """Estimate a law by sampling, or test a conjecture on every path."""


@experiment.command()
@options.model_and_size
@click.option("--stat", "chosen", multiple=True, metavar="NAME", help="Repeatable; else height.")
@click.option("--samples", "--count", type=INTEGER, default=1000, help="How many; 1000 unless set.")
@click.option("--through", metavar="BIJECTION", help="Measure the images under a bijection.")
@click.option("--inverse", is_flag=True, help="Go through its inverse.")
@options.sampling
@options.shaping
@_jobs_option
@_scheduler_option
@click.option("--csv", "as_csv", is_flag=True, help="Write CSV.")
@options.json_option
@click.option("--plot", metavar="FILE", help="Draw the histograms, as `pathkit draw -o` does.")
@options.output_option
def estimate(
    name: str,
    n: int,
    chosen: tuple[str, ...],
    jobs: int,
    scheduler: str | None,
    as_csv: bool,
    as_json: bool,
    plot: str | None,
    output: str | None,
    **settings: Any,
) -> None:
    """Tally statistics over uniform samples of size N."""
    from pathkit import experiments
    from pathkit.drawing import Picture

    if as_csv and as_json:
        raise ArgumentError("choose --csv or --json")
    if plot is not None:
        Picture.format_of(plot)
    shape = {key: settings.pop(key) for key in ("avoid", "max_height", "steps", "unit")}
    model = options.shaped_model(name, **shape)
    found = []

    def lines() -> Iterator[str]:  # run once the output is open, so a bad name wastes no work
        with experiments.workers(jobs, scheduler) as executor:
            result = experiments.estimate(
                model, n, chosen or "height", executor=executor, **settings
            )
        found.append(result)
        yield result.json() if as_json else result.csv().rstrip() if as_csv else result.table()

    emit(lines(), output)
    if plot is not None:
        found[0].picture().save(plot)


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
@_jobs_option
@_scheduler_option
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
