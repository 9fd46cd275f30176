"""The command that applies a bijection: map."""

import click

import pathkit
from pathkit.cli import options
from pathkit.cli.options import cli
from pathkit.cli.streams import each_input, emit, member, reader, written


@cli.command("map")
@click.argument("name", metavar="BIJECTION")
@options.reading
@options.inverse_option
@options.steps_option
@options.format_option
@options.output_option
def map_(
    name: str,
    word: str | None,
    file: str | None,
    given_as: str | None,
    inverse: bool,
    steps: str | None,
    notation: str,
    output: str | None,
) -> None:
    """Apply a bijection to WORD, or to each line of the input.

    G,zeta is G followed by zeta, and G^-1 is the inverse of G.
    """
    if word in pathkit.bijections() or word in pathkit.maps():
        raise pathkit.ArgumentError(f"join maps with a comma, as in {name},{word}")
    through = pathkit.bijection(name)
    family, apply = (through.codomain, through.inverse) if inverse else (through.domain, through)
    read = reader(None, steps, given_as) if steps else lambda text: member(family, text, given_as)
    as_it_stands = isinstance(family, pathkit.Model) and not (steps or given_as)  # one check only
    images = each_input(word, file, lambda text: apply(text if as_it_stands else read(text)))
    emit((written(image, notation) for image in images), output, promptly=file is None)
