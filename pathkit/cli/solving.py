"""The commands that give formulas: series."""

from typing import Any

import attrs
import click

from pathkit.cli import options
from pathkit.cli.options import cli
from pathkit.cli.shaping import shaped_model, shaping
from pathkit.cli.streams import emit
from pathkit.notation.reports import to_json


@cli.command()
@click.argument("name", metavar="MODEL")
@options.height_option
@shaping
@options.json_option
def series(name: str, height: int | None, as_json: bool, **shape: Any) -> None:
    """Write the generating function of a model of bounded height."""
    function = shaped_model(name, shape).generating_function(height)
    emit([to_json(attrs.asdict(function)) if as_json else str(function)])
