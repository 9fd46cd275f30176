"""The command group, and the arguments and options that commands share."""

import importlib
import re
from collections.abc import Callable
from functools import reduce
from typing import Any, TypeVar

import click

import pathkit
from pathkit import ArgumentError, Family, Model, NotationError, Step, StepSet, UnknownNameError
from pathkit.constraints import Avoids, Ceiling
from pathkit.core.integers import from_decimal

_Command = TypeVar("_Command", bound=Callable[..., Any])

#: For each group, the module that defines each command. It is imported only when it is needed.
_COMMANDS = {
    "cli": {
        **dict.fromkeys(["list", "check"], "checking"),
        **dict.fromkeys(["count", "terms", "compare"], "counting"),
        **dict.fromkeys(["series", "solve", "guess"], "solving"),
        **dict.fromkeys(["enumerate", "rank", "unrank", "sample"], "listing"),
        "map": "mapping",
        "stats": "measuring",
        "draw": "drawing",
        "find": "finding",
        "experiment": "experiments",
    },
    "experiment": {"estimate": "experiments", "search": "searching"},
}


def integer(text: str) -> int:
    """Read an integer of any length, also as 10^7, 1e7 or 10_000_000."""
    text = text.strip().replace("_", "")
    if power := re.fullmatch(r"([0-9]{1,30})(\^|\*\*|e)([0-9]{1,5})", text):
        base, exponent = int(power[1]), int(power[3])
        return int(base * 10**exponent if power[2] == "e" else base**exponent)
    return from_decimal(text)


class _Integer(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    name = "integer"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        try:
            return value if isinstance(value, int) else integer(value)
        except NotationError as error:
            self.fail(str(error), param, ctx)


INTEGER = _Integer()


def _load_plugins(_: click.Context, __: click.Parameter, files: tuple[str, ...]) -> None:
    for file in files:
        pathkit.register(file)


def _set_limits(context: click.Context, _: click.Parameter, settings: tuple[str, ...]) -> None:
    for setting in settings:
        name, equals, value = setting.partition("=")
        if not equals:
            raise ArgumentError(f"write a limit as NAME=N, such as states=2e6, not {setting!r}")
        context.with_resource(pathkit.limits(**{name.strip(): integer(value)}))


def _everywhere() -> list[click.Parameter]:
    """Return the options that may stand before or after a command's name."""
    shared: dict[str, Any] = {"multiple": True, "expose_value": False}
    return [
        click.Option(
            ["--plugin"],
            metavar="FILE",
            callback=_load_plugins,
            help="Load a Python file as a plugin.",
            **shared,
        ),
        click.Option(
            ["--limit"], metavar="NAME=N", callback=_set_limits, help="Change a limit.", **shared
        ),
    ]


class _Subcommand(click.Command):
    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.params += _everywhere()


class _Group(click.Group):
    command_class = _Subcommand
    group_class = type

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_COMMANDS[self.name or ""])

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if module := _COMMANDS[self.name or ""].get(cmd_name):
            importlib.import_module(f"pathkit.cli.{module}")
        return super().get_command(ctx, cmd_name)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in self.list_commands(ctx) and not args[0].startswith("-"):
            raise UnknownNameError.among("command", args[0], self.list_commands(ctx))
        return super().resolve_command(ctx, args)


@click.group(
    cls=_Group,
    params=_everywhere(),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(pathkit.__version__, prog_name="pathkit")
def cli() -> None:
    """Count, rank, sample and draw lattice paths, exactly."""


def _together(*decorators: Callable[[Any], Any]) -> Callable[[_Command], _Command]:
    return lambda command: reduce(lambda inner, outer: outer(inner), decorators[::-1], command)


model_and_size = _together(
    click.argument("name", metavar="MODEL"), click.argument("n", type=INTEGER)
)
shaping = _together(
    click.option("--avoid", multiple=True, metavar="WORD", help="Forbid a factor. Repeatable."),
    click.option("--max-height", type=INTEGER, help="Keep paths at or below this height."),
    click.option(
        "--steps",
        metavar="STEPS",
        help="Replace the model's steps, as in d=-1,f=0:2,u=1 (symbol=rise:run).",
    ),
    click.option("--unit", type=INTEGER, help="Total run for each unit of size; 1 with --steps."),
)
height_option = click.option("--height", type=INTEGER, help="Keep paths of exactly this height.")
sampling = _together(
    click.option("--seed", type=INTEGER, help="Make the result repeatable."),
    height_option,
    click.option("--method", default="auto", help="auto, interval, exact or generic."),
)
json_option = click.option("--json", "as_json", is_flag=True, help="Write JSON.")
output_option = click.option(
    "-o", "--output", metavar="FILE", help="Write to a file, which appears whole or not at all."
)
format_option = click.option(
    "--format",
    "notation",
    type=click.Choice(list(pathkit.NOTATIONS)),
    default="letters",
    metavar="NOTATION",
    help=f"Write paths as {', '.join(pathkit.NOTATIONS)}.",
)
inverse_option = click.option("--inverse", is_flag=True, help="Apply the inverse.")
model_option = click.option(
    "--model", "name", metavar="MODEL", help="Read members of this model or family."
)
steps_option = click.option("--steps", metavar="STEPS", help="Read words in these steps.")
reading = _together(
    click.argument("word", required=False),
    click.option("-i", "--input", "file", metavar="FILE", help="Read a file, one object a line."),
    click.option(
        "--from",
        "given_as",
        type=click.Choice(list(pathkit.NOTATIONS)),
        metavar="NOTATION",
        help="Name the input's notation, if it is heights or is ambiguous.",
    ),
)


def step_set(text: str) -> StepSet:
    """Read ``d=-1,f=0:2,u=1``."""
    steps = []
    for item in re.split(r"[,\s]+", re.sub(r"\s*([=:])\s*", r"\1", text).strip(", \t")):
        if not (step := re.fullmatch(r"(\w+)=([-+]?[0-9]+)(?::([0-9]+))?", item)):
            raise ArgumentError(
                f"cannot read the step {item[:40]!r}; write symbol=rise or symbol=rise:run, "
                "as in d=-1,f=0:2,u=1"
            )
        steps.append(Step(step[1], from_decimal(step[2]), from_decimal(step[3] or "1")))
    return StepSet(steps)


def shaped_model(
    name: str,
    avoid: tuple[str, ...] = (),
    max_height: int | None = None,
    steps: str | None = None,
    unit: int | None = None,
) -> Model:
    """Return the model that a name and the :data:`shaping` options describe."""
    model = pathkit.model(name)
    if steps is not None:
        model = Model(f"{name} in steps {steps}", step_set(steps), model.constraint)
    if unit is not None:
        model = Model(f"{model.name} at unit {unit}", model.steps, model.constraint, unit)
    if avoid:
        model = model.restrict(Avoids(*(str(pathkit.parse(word, model.steps)) for word in avoid)))
    return model if max_height is None else model.restrict(Ceiling(max_height))


def shaped_family(name: str, shape: dict[str, Any], *for_paths: object) -> Family[Any]:
    """Return any family, or insist on a model if an option that needs paths is set."""
    plain = all(value in (None, ()) for value in (*shape.values(), *for_paths))
    return pathkit.family(name) if plain else shaped_model(name, **shape)
