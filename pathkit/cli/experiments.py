"""The experiment commands, and estimate among them."""

from collections.abc import Iterator
from typing import Any

import click

from pathkit import ArgumentError
from pathkit.cli import options
from pathkit.cli.options import INTEGER, cli
from pathkit.cli.streams import emit

jobs_option = click.option("--jobs", type=INTEGER, default=1, help="Use this many local cores.")
scheduler_option = click.option("--scheduler", metavar="ADDRESS", help="Use a Dask cluster.")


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
@jobs_option
@scheduler_option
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
