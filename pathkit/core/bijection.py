"""Maps and bijections between families."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import attrs

from pathkit.core.errors import ArgumentError, ArgumentTypeError, NotInFamilyError
from pathkit.core.family import Family
from pathkit.core.path import Path


class Factor(NamedTuple):
    """The steps ``start`` to before ``stop`` of a path. Matching factors share a ``colour``."""

    start: int
    stop: int
    colour: int
    label: str = ""


def _family(value: Family[Any]) -> Family[Any]:
    if not isinstance(value, Family):
        raise ArgumentTypeError("a domain or codomain is a Model or a Family, not its name")
    return value


@attrs.frozen(repr=False)
class Map:
    """A map from ``domain`` into ``codomain``. Calls check their argument.

    - ``forward`` takes a member, and returns an object or a word that spells it.
    - ``size`` gives the size of the image of an object. None means that size is kept.
    - ``sizes_from`` holds the least sizes in the domain and codomain that take part.
    - ``carries`` maps a statistic's name to the statistic of the image that equals it.
    - ``factors`` gives the matching factors of a path and of its image, for drawing.
    """

    name: str
    domain: Family[Any] = attrs.field(converter=_family)
    codomain: Family[Any] = attrs.field(converter=_family)
    forward: Callable[[Any], Any]
    size: Callable[[Any], int] | None = attrs.field(default=None, kw_only=True)
    sizes_from: tuple[int, int] = attrs.field(default=(0, 0), kw_only=True)
    carries: Mapping[str, str] = attrs.field(factory=dict, kw_only=True, hash=False)
    factors: Callable[[Path], tuple[Sequence[Factor], Sequence[Factor]]] | None = attrs.field(
        default=None, kw_only=True
    )
    description: str = attrs.field(default="", kw_only=True)

    def __call__(self, value: Any) -> Any:
        """Return the image of a member of the domain, given in any notation."""
        return self._apply(self.forward, value, self.domain, self.codomain, self.sizes_from[0])

    def inverse(self, value: Any) -> Any:
        """Refuse, since only a bijection has an inverse."""
        raise ArgumentError(f"{self.name} is no bijection, so it has no inverse")

    def image_size(self, value: Any) -> int:
        """Return the size of the image of ``value``, without computing the image."""
        member = self.domain.parse(value)
        return self.domain.size(member) if self.size is None else self.size(member)

    def _apply(
        self,
        function: Callable[[Any], Any],
        value: Any,
        source: Family[Any],
        target: Family[Any],
        least: int,
    ) -> Any:
        member = source.parse(value)
        if least and source.size(member) < least:
            raise NotInFamilyError(f"{self.name} takes {source.name} from size {least} up")
        result = function(member)
        return target.parse(result) if isinstance(result, str) else result

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}: {self.domain.name} -> {self.codomain.name}>"


@attrs.frozen(repr=False)
class Bijection(Map):
    """A :class:`Map` onto its codomain, with ``backward`` for its inverse.

    >>> import pathkit
    >>> G = pathkit.bijection("G")
    >>> G("uuddud"), G.inverse("uduudd")
    (Path('uduudd'), Path('uuddud'))
    """

    backward: Callable[[Any], Any]

    def inverse(self, value: Any) -> Any:
        """Return the preimage of a member of the codomain."""
        return self._apply(self.backward, value, self.codomain, self.domain, self.sizes_from[1])
