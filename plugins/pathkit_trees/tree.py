"""A plane tree as a value. Nothing here recurses, so depth is no limit."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import attrs

from pathkit import ArgumentTypeError, NotationError, Path
from pathkit_dyck import DYCK
from pathkit_sampling import UP_DOWN, Outline

if TYPE_CHECKING:
    from pathkit.drawing import Panel

_BRACKETS = bytes.maketrans(b"\0\1[]()", b"][\1\0\1\0")


def _dyck_path(value: Any) -> Path:
    return DYCK.parse(value)


@attrs.frozen(repr=False)
class Tree:
    """A rooted tree with ordered children, stored as its contour, a Dyck path.

    It is written as SageMath writes an ``OrderedTree``: each node is the list of its children.

    >>> tree = Tree.parse("[[[]], []]")
    >>> tree.contour, tree.edges, tree.height, tree.children
    (Path('uuddud'), 3, 2, (Tree('[[]]'), Tree('[]')))
    """

    contour: Path = attrs.field(converter=_dyck_path)

    @classmethod
    def parse(cls, value: Any) -> "Tree":
        """Read a tree from nested brackets or nested lists."""
        if isinstance(value, Tree):
            return value
        word = _from_text(value) if isinstance(value, str) else _from_lists(value)
        return cls(Path(UP_DOWN, word[1:-1]))

    @property
    def edges(self) -> int:
        """The number of edges, which is the tree's size."""
        return len(self.contour) // 2

    @property
    def height(self) -> int:
        """The depth of the deepest node."""
        return self.contour.height

    @property
    def children(self) -> tuple["Tree", ...]:
        """The subtrees at the root, from left to right."""
        returns = [-1, *Outline(self.contour.data).returns()]
        return tuple(Tree(self.contour[a + 2 : b]) for a, b in pairwise(returns))

    @property
    def parents(self) -> list[int]:
        """The parent of each node, with nodes numbered in preorder. The root's is -1."""
        parents, node = [-1], 0
        for step in self.contour.data:
            if step:
                parents.append(node)
            node = len(parents) - 1 if step else parents[node]
        return parents

    def panel(self) -> "Panel":
        """Return the drawing that :func:`pathkit.drawing.draw` shows."""
        from pathkit_trees.picture import panel

        return panel(self)

    def _repr_svg_(self) -> str:
        from pathkit.drawing import draw

        return draw(self).svg()

    def __str__(self) -> str:
        return f"[{self.contour.data.translate(_BRACKETS).decode()}]".replace("][", "], [")

    def __repr__(self) -> str:
        if self.edges <= 16:
            return f"Tree({str(self)!r})"
        return f"<Tree with {self.edges:,} edges and height {self.height:,}>"


def _from_text(text: str) -> bytes:
    if stray := re.search(r"[^][(),\s]", text):
        raise NotationError(f"a tree is nested brackets, without {stray[0]!r}", stray.start() + 1)
    word = re.sub(r"[,\s]", "", text).encode().translate(_BRACKETS)
    returns = Outline(word).returns()
    if not word.startswith(b"\1") or returns[:1] != [len(word) - 1]:
        bad = 0 if not word.startswith(b"\1") else returns[0] + 1 if returns else len(word)
        columns = [bracket.end() for bracket in re.finditer(r"[][()]", text)] + [len(text) + 1]
        raise NotationError("a tree is one balanced pair of brackets, as in [[], []]", columns[bad])
    return word


def _from_lists(root: Any) -> bytes:
    word, done = bytearray(), object()
    stack: list[tuple[Any, Iterator[Any]]] = [(None, iter([root]))]
    ancestors: set[int] = set()
    while stack:
        node = next(stack[-1][1], done)
        if node is done:
            ancestors.discard(id(stack.pop()[0]))
        elif isinstance(node, str) or not isinstance(node, Iterable) or id(node) in ancestors:
            raise ArgumentTypeError("a tree is the list of its children, as in [[], [[]]]")
        else:
            ancestors.add(id(node))
            stack.append((node, iter(node)))
        word.append(node is not done)
    return bytes(word[:-1])
