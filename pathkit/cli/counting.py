"""The commands that count: count, terms and compare."""

from typing import Any

import attrs
import click

import pathkit
from pathkit import ArgumentError, Model
from pathkit.cli import options
from pathkit.cli.options import INTEGER, cli
from pathkit.cli.streams import emit, source
from pathkit.core.integers import to_decimal
from pathkit.notation.reports import to_json
from pathkit.notation.terms import read_terms


@cli.command()
@options.model_and_size
@options.height_option
@click.option("--by", metavar="STATISTIC", help="Count for each value of a statistic.")
@click.option("--approx", is_flag=True, help="Give certified leading digits only.")
@click.option("--digits", type=INTEGER, help="How many digits --approx gives; 20 unless set.")
@options.shaping
@options.json_option
@options.output_option
def count(
    name: str,
    n: int,
    height: int | None,
    by: str | None,
    approx: bool,
    digits: int | None,
    as_json: bool,
    output: str | None,
    **shape: Any,
) -> None:
    """Count the paths of size N."""
    approx = approx or digits is not None
    if by is not None and approx:
        raise ArgumentError("--by gives exact counts, so it cannot go with --approx")
    family = options.shaped_family(name, shape, height, by, approx or None)
    record: dict[str, Any] = {"model": family.name, "n": n, "height": height}
    if not isinstance(family, Model) or (by is None and not approx):
        record["count"] = family.count(n, height) if isinstance(family, Model) else family.count(n)
        lines = [to_decimal(record["count"])]
    elif by is not None:
        counts = family.distribution(n, by, height)
        record |= {"statistic": by, "counts": counts}
        lines = [f"{to_decimal(value)} {to_decimal(number)}" for value, number in counts.items()]
    else:
        leading = family.approximate(n, 20 if digits is None else digits, height)
        record |= attrs.asdict(leading)
        lines = [str(leading)]
    emit([to_json(record)] if as_json else lines, output)


@cli.command()
@options.model_and_size
@options.height_option
@options.shaping
@options.json_option
@options.output_option
def terms(
    name: str, n: int, height: int | None, as_json: bool, output: str | None, **shape: Any
) -> None:
    """Write the counts of sizes 0 to N as an OEIS b-file."""
    family = options.shaped_family(name, shape, height)
    found = family.terms(n, height) if isinstance(family, Model) else family.terms(n)
    lines = (f"{size} {to_decimal(term)}" for size, term in enumerate(found))
    emit([to_json(found)] if as_json else lines, output)


@cli.command()
@click.argument("name", metavar="MODEL")
@click.argument("file", required=False)
@click.option("--shift", type=INTEGER, default=0, help="Compare term n with size n + SHIFT.")
@options.shaping
@options.json_option
def compare(name: str, file: str | None, shift: int, as_json: bool, **shape: Any) -> int:
    """Compare a model with a b-file or a list of terms, from FILE or standard input."""
    family = options.shaped_family(name, shape)
    result = pathkit.compare(family, read_terms(source(file)), shift)
    emit([to_json({"agrees": bool(result), **attrs.asdict(result)}) if as_json else str(result)])
    return int(not result)
