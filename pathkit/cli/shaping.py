"""The options that describe a family, and the model that they describe."""

import re
import warnings
from typing import Any

import click

import pathkit
from pathkit import Constraint, Family, Model, NotationError, NotationWarning
from pathkit import constraints as rules
from pathkit.cli.options import INTEGER, step_set, together
from pathkit.core.errors import AmbiguityError

shaping = together(
    click.option("--avoid", multiple=True, metavar="PATTERN", help="Forbid a factor. Repeatable."),
    click.option(
        "--match", multiple=True, metavar="PATTERN", help="Keep whole matches. Repeatable."
    ),
    click.option(
        "--ordered",
        multiple=True,
        nargs=2,
        metavar="PATTERN SIGN",
        help="Compare the heights at the ends of successive matches, as in du '<='.",
    ),
    click.option(
        "--where",
        multiple=True,
        metavar="CONDITION",
        help="Keep paths with a statistic such as 'count(f) == 1'. Repeatable.",
    ),
    click.option("--min-height", type=INTEGER, help="Keep paths at or above this height."),
    click.option("--max-height", type=INTEGER, help="Keep paths at or below this height."),
    click.option("--end", metavar="HEIGHTS", help="Keep paths that end so: 2, odd, 0..4."),
    click.option(
        "--steps",
        metavar="STEPS",
        help="Replace the model's steps, as in d=-1,f=0:2,u=1 (symbol=rise:run).",
    ),
    click.option("--unit", type=INTEGER, help="Total run for each unit of size; 1 with --steps."),
)
SHAPE = ("avoid", "match", "ordered", "where", "min_height", "max_height", "end", "steps", "unit")


def is_plain(*values: object) -> bool:
    """Say whether none of these options is set."""
    return all(value in (None, ()) for value in values)


def shaped_family(name: str, shape: dict[str, Any], *for_paths: object) -> Family[Any]:
    """Return any family, or insist on a model if an option that needs paths is set."""
    return (
        pathkit.family(name) if is_plain(*shape.values(), *for_paths) else shaped_model(name, shape)
    )


def shaped_model(name: str, shape: dict[str, Any]) -> Model:
    """Return the model that a name and the :data:`shaping` options describe."""
    model = pathkit.model(name)
    if (steps := shape.get("steps")) is not None:
        model = Model(f"{name} in steps {steps}", step_set(steps), model.constraint)
    if (unit := shape.get("unit")) is not None:
        model = Model(f"{model.name} at unit {unit}", model.steps, model.constraint, unit)
    for rule in _rules(model, shape):
        _warn_of_a_slip(model, rule)
        model = model.restrict(rule)
    return model


def _rules(model: Model, shape: dict[str, Any]) -> list[Constraint]:
    found: list[Constraint] = []
    if avoid := shape.get("avoid"):
        found.append(rules.Avoids(*(_word_or_pattern(text, model) for text in avoid)))
    found += [rules.Matches(text) for text in shape.get("match", ())]
    found += [rules.Ordered(*pair) for pair in shape.get("ordered", ())]
    found += [rules.Where(text) for text in shape.get("where", ())]
    if (low := shape.get("min_height")) is not None:
        found.append(rules.Floor(low))
    if (high := shape.get("max_height")) is not None:
        found.append(rules.Ceiling(high))
    if (end := shape.get("end")) is not None:
        single = re.fullmatch(r"\s*[-+]?[0-9]{1,18}\s*", end)
        found.append(rules.EndsAt(int(end)) if single else rules.EndsIn(end))
    return found


def _word_or_pattern(text: str, model: Model) -> str:
    """Spell in letters what is a path in any notation, and leave the rest to be a pattern."""
    if re.search(r"(?<!\*)\*(?!\*\s*\{?\s*[0-9])", text):
        return text
    try:
        word = str(pathkit.parse(text, model.steps))
    except AmbiguityError:
        raise
    except NotationError:
        return text
    if re.fullmatch(r"\s*\[[A-Za-z\s]{2,}\]\s*|[(\s]*\.[.)\s]*", text):
        warnings.warn(
            f"--avoid reads {text!r} as the word {word}; for the pattern, write '({text}){{1}}'",
            NotationWarning,
            stacklevel=1,
        )
    return word


def _warn_of_a_slip(model: Model, rule: Constraint) -> None:
    """Point out a rule that leaves no path, or that seems meant to loosen the model."""
    parts, slip = model.constraint.parts, None
    ends = [part.level for part in parts if isinstance(part, rules.EndsAt)]
    floors = [part.level for part in parts if isinstance(part, rules.Floor)]
    if isinstance(rule, rules.EndsAt | rules.EndsIn) and ends:
        slip = f"{model.name} already ends at {ends[0]}; for other ends, start from meander or walk"
    elif isinstance(rule, rules.Floor) and floors and rule.level < max(floors):
        slip = (
            f"{model.name} stays at or above {max(floors)}; to go lower, start from bridge or walk"
        )
    elif isinstance(rule, rules.Avoids):
        bound = rule.for_steps(model.steps)
        moves = (bound.advance(bound.start(), 0, step) for step in model.steps)
        if not bound.accepts(bound.start(), 0) and all(move is None for move in moves):
            slip = f"{rule!r} matches at the start with no step, so no path is left"
    if slip:
        warnings.warn(slip, NotationWarning, stacklevel=1)
