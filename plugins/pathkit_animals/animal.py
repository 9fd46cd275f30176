"""A directed animal as a value."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

import attrs

from pathkit import ArgumentTypeError, NotationError, NotInFamilyError
from pathkit.exact import as_integer

if TYPE_CHECKING:
    from pathkit.drawing import Panel

Site: TypeAlias = tuple[int, int]

#: The directions in which an animal grows.
GROWTH = ((1, 0), (0, 1), (1, -1))

_SITE = re.compile(r"[(\[]\s*(-?[0-9]{1,18})\s*,\s*(-?[0-9]{1,18})\s*[)\]]|[\s,;]+|(.)", re.DOTALL)


def left_to_right(site: Site) -> tuple[int, int]:
    """Return twice a site's horizontal position, x + y/2, and its row."""
    return 2 * site[0] + site[1], site[1]


def _directed(sites: Iterable[Site]) -> tuple[Site, ...]:
    try:
        pairs = [(as_integer(x, "x"), as_integer(y, "y")) for x, y in sites]
    except (TypeError, ValueError):
        raise ArgumentTypeError("an animal is a list of (x, y) pairs of integers") from None
    found = set(pairs)
    if len(found) < len(pairs):
        raise NotInFamilyError("an animal lists each site once")
    for x, y in pairs:
        if (x or y) and not any((x - dx, y - dy) in found for dx, dy in GROWTH):
            where = f"({x},{y})" if max(abs(x), abs(y)) < 10**18 else "far away"
            raise NotInFamilyError(f"the site {where} cannot be reached from (0,0)")
    return tuple(sorted(found))


@attrs.frozen(repr=False)
class Animal:
    """Sites (x, y) that can all be reached from (0, 0) by moves (1, 0), (0, 1) and (1, -1).

    A site lies in row y at the horizontal position x + y/2, so the animal grows to the right.

    >>> animal = Animal.parse("(0,0) (1,0) (1,1)")
    >>> len(animal), animal.is_half, animal.is_acute
    (3, True, True)
    """

    sites: tuple[Site, ...] = attrs.field(converter=_directed)

    @classmethod
    def parse(cls, value: Any) -> "Animal":
        """Read an animal from a list of pairs, or from text that shows one."""
        if not isinstance(value, str):
            return value if isinstance(value, Animal) else cls(value)
        wrapped = re.fullmatch(r"\s*[\[{]\s*((?:[(\[].*)?)[\]}]\s*", value, re.DOTALL)
        sites = []
        for token in _SITE.finditer(value, *(wrapped.span(1) if wrapped else ())):
            if token[3]:
                raise NotationError("expected a site such as (1,0)", token.start() + 1)
            if token[1]:
                sites.append((int(token[1]), int(token[2])))
        if not sites and re.search("[,;]", value):
            raise NotationError("there is no site here; write the empty animal as []", 1)
        return cls(sites)

    @property
    def is_half(self) -> bool:
        """Whether no site is below row 0."""
        return all(y >= 0 for _, y in self.sites)

    @property
    def is_acute(self) -> bool:
        """Whether each site off row 0 has two sites to its left in the rows beside its own."""
        seen: Counter[int] = Counter()
        for _, y in sorted(map(left_to_right, self.sites)):
            if y and seen[y - 1] + seen[y + 1] < 2:
                return False
            seen[y] += 1
        return True

    def panel(self) -> "Panel":
        """Return the drawing that :func:`pathkit.drawing.draw` shows."""
        from pathkit_animals.picture import panel

        return panel(self)

    def _repr_svg_(self) -> str:
        from pathkit.drawing import draw

        return draw(self).svg()

    def __len__(self) -> int:
        return len(self.sites)

    def __str__(self) -> str:
        return " ".join(f"({x},{y})" for x, y in self.sites) or "[]"

    def __repr__(self) -> str:
        return f"Animal({str(self)!r})" if len(self) <= 10 else f"<Animal with {len(self):,} sites>"
