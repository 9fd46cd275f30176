"""What a bijection needs to know about the objects on each side."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, Generic, TypeVar

from pathkit.core.errors import ArgumentError
from pathkit.core.integers import as_integer
from pathkit.core.limits import check_limit
from pathkit.core.path import Path

Object = TypeVar("Object")


def as_size(n: int) -> int:
    """Check a size argument."""
    n = as_integer(n, "the size", 0)
    check_limit("size", n, "this call", "use a smaller size")
    return n


class Family(ABC, Generic[Object]):
    """A set of objects with finitely many of each size: paths, trees, animals.

    Objects are hashable, and ``parse`` reads what ``write`` gives. :class:`Model` is the family
    of paths; subclass this one for anything else.
    """

    __slots__ = ()

    name: str
    description: str

    @abstractmethod
    def parse(self, value: Any) -> Object:
        """Return the member that ``value`` is or spells, or raise :class:`ArgumentError`."""

    @abstractmethod
    def size(self, member: Object) -> int:
        """Return the size of a member."""

    @abstractmethod
    def count(self, n: int) -> int:
        """Return the number of members of size n."""

    @abstractmethod
    def objects(self, n: int) -> Iterator[Object]:
        """Yield the members of size n."""

    def write(self, member: Object) -> str:
        """Return text that :meth:`parse` reads back. Override it if ``str`` leaves out the size."""
        return str(member)

    def terms(self, last: int) -> list[int]:
        """Return the counts of sizes 0 to ``last``."""
        return [self.count(n) for n in range(as_size(last), -1, -1)][::-1]  # hardest first

    def __contains__(self, value: object) -> bool:
        try:
            self.parse(value)
        except ArgumentError:
            return False
        return True

    def __repr__(self) -> str:
        return f"<Family {self.name}>"


class PathFamily(Family[Path]):
    """What the layers below :class:`Model` know it as."""

    __slots__ = ()
