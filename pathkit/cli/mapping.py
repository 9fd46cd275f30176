"""The commands that take objects in: map, stats and draw."""

import itertools
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import click

import pathkit
from pathkit import ArgumentError, NotationError, Path
from pathkit.cli import options
from pathkit.cli.options import cli
from pathkit.cli.streams import each_input, emit, member, written
from pathkit.core.integers import to_decimal
from pathkit.reports import to_json

_MOST_IN_A_PICTURE = 200

_inverse_option = click.option("--inverse", is_flag=True, help="Apply the inverse.")
_model_option = click.option(
    "--model", "name", metavar="MODEL", help="Read members of this model or family."
)
_steps_option = click.option("--steps", metavar="STEPS", help="Read words in these steps.")


def _reader(name: str | None, steps: str | None, notation: str | None) -> Callable[[str], Any]:
    """Read members of a family, words in given steps, or else words in d, f and u."""
    if name is None:
        step_set = None if steps is None else options.step_set(steps)
        return lambda text: pathkit.parse(text, step_set, notation)
    family = options.shaped_family(name, {"steps": steps})
    return lambda text: member(family, text, notation)


@cli.command("map")
@click.argument("name", metavar="BIJECTION")
@options.reading
@_inverse_option
@options.format_option
@options.output_option
def map_(
    name: str,
    word: str | None,
    file: str | None,
    given_as: str | None,
    inverse: bool,
    notation: str,
    output: str | None,
) -> None:
    """Apply a bijection to WORD, or to each line of the input."""
    through = pathkit.bijection(name)
    family, apply = (through.codomain, through.inverse) if inverse else (through.domain, through)
    images = each_input(
        word, file, lambda text: apply(member(family, text, given_as) if given_as else text)
    )
    emit((written(image, notation) for image in images), output, promptly=file is None)


@cli.command()
@options.reading
@click.option("--stat", "chosen", multiple=True, metavar="NAME", help="Only this. Repeatable.")
@_model_option
@_steps_option
@options.json_option
@options.output_option
def stats(
    word: str | None,
    file: str | None,
    given_as: str | None,
    chosen: tuple[str, ...],
    name: str | None,
    steps: str | None,
    as_json: bool,
    output: str | None,
) -> None:
    """Write the statistics that are defined for WORD, or for each line of the input."""
    if name is not None:
        pathkit.model(name)  # statistics are of paths
    read = _reader(name, steps, given_as)
    labels = chosen or sorted(pathkit.statistics())
    statistics = {label: pathkit.statistic(label) for label in labels}

    def line(text: str) -> str:
        path: Path = read(text)
        values = {}
        for label, statistic in statistics.items():
            with suppress(*[] if chosen else [ArgumentError]):
                values[label] = statistic(path)
        pairs = (f"{label}={to_decimal(value)}" for label, value in values.items())
        return to_json(values) if as_json else " ".join(pairs)

    emit(each_input(word, file, line), output, promptly=file is None)


@cli.command()
@options.reading
@click.option("--beside", metavar="BIJECTION", help="Draw the image too, in matching colours.")
@_inverse_option
@click.option("--title", default="", help="Put a title above the picture.")
@_model_option
@_steps_option
@click.option("-o", "--output", metavar="FILE", help="Write .svg, .tex, .png, .pdf or .txt.")
def draw(
    word: str | None,
    file: str | None,
    given_as: str | None,
    beside: str | None,
    inverse: bool,
    title: str,
    name: str | None,
    steps: str | None,
    output: str | None,
) -> None:
    """Draw WORD, or each line of the input: a path, a tree or an animal."""
    from pathkit import drawing

    if output is not None:
        drawing.Picture.format_of(output)
    through = None if beside is None else pathkit.bijection(beside)
    read = _reader(name, steps, given_as)

    def picture(text: str) -> drawing.Picture:
        if through is not None and name is steps is None:
            value = member(through.codomain if inverse else through.domain, text, given_as)
        else:
            value = _or_another_object(read, text) if name is steps is None else read(text)
        return drawing.draw(value, beside=through, inverse=inverse)

    pictures = each_input(word, file, picture)
    if output is None:
        texts = ("\n" * (at > 0) + one.text() for at, one in enumerate(pictures))
        emit(itertools.chain([title] if title else [], texts), promptly=True)
        return
    some = list(itertools.islice(pictures, _MOST_IN_A_PICTURE + 1))
    if len(some) > _MOST_IN_A_PICTURE:
        raise ArgumentError(f"one picture holds at most {_MOST_IN_A_PICTURE} objects")
    drawing.draw(*(panel for one in some for panel in one.panels), title=title).save(output)


def _or_another_object(read: Callable[[str], Any], text: str) -> Any:
    """Read a path, or failing that a member of any registered family."""
    try:
        return read(text)
    except NotationError:
        for family in pathkit.families().values():
            with suppress(ArgumentError):
                return family.parse(text)
        raise
