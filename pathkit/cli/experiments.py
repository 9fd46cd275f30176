"""The experiment commands, and estimate among them."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

import click

from pathkit.cli import options
from pathkit.cli.options import INTEGER, cli
from pathkit.cli.shaping import SHAPE, shaped_model, shaping
from pathkit.cli.streams import emit

if TYPE_CHECKING:
    from concurrent.futures import Executor

jobs_option = click.option("--jobs", type=INTEGER, default=1, help="Use this many local cores.")
scheduler_option = click.option("--scheduler", metavar="ADDRESS", help="Use a Dask cluster.")


@contextmanager
def executor_of(jobs: int, scheduler: str | None) -> Iterator["Executor | None"]:
    """Start the workers. While they run, SIGTERM ends them in good order, and Dask logs nothing."""
    import logging

    from pathkit.experiments import workers

    with ExitStack() as undo:
        if jobs > 1 and threading.current_thread() is threading.main_thread():
            before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
            undo.callback(signal.signal, signal.SIGTERM, before)
        if scheduler is not None:
            undo.callback(logging.disable, logging.root.manager.disable)
            logging.disable()
        yield undo.enter_context(workers(jobs, scheduler))


@cli.group()
def experiment() -> None:
    """Estimate a law by sampling, or test a conjecture on every path."""


@experiment.command()
@options.model_and_size
@click.option(
    "--stat",
    "--by",
    "--total",
    "chosen",
    multiple=True,
    metavar="STATISTIC",
    help="Repeatable; else height.",
)
@click.option("--samples", "--count", type=INTEGER, default=1000, help="How many; 1000 unless set.")
@click.option("--through", metavar="BIJECTION", help="Measure the images under a bijection.")
@click.option("--inverse", is_flag=True, help="Go through its inverse.")
@options.sampling
@shaping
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

    options.at_most_one(csv=as_csv, json=as_json)
    if plot is not None:
        Picture.format_of(plot)
    shape = {key: settings.pop(key) for key in SHAPE}
    model = shaped_model(name, shape)
    found = []

    def lines() -> Iterator[str]:  # run once the output is open, so a bad name wastes no work
        with executor_of(jobs, scheduler) as executor:
            result = experiments.estimate(
                model, n, chosen or "height", executor=executor, **settings
            )
        found.append(result)
        yield result.json() if as_json else result.csv().rstrip() if as_csv else result.table()

    emit(lines(), output)
    if plot is not None:
        found[0].picture().save(plot)
