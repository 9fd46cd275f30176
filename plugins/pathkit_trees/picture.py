"""Drawing a tree."""

import attrs

from pathkit.drawing import Dot, Line, Panel, draw
from pathkit_trees.tree import Tree

_MOST_EDGES = 1000


def panel(tree: Tree) -> Panel:
    """Space the leaves evenly, with each other node centred below its children.

    A tree too large for its edges to be told apart is shown by its contour.
    """
    if tree.edges > _MOST_EDGES:
        contour = draw(tree.contour).panels[0]
        return attrs.evolve(contour, title=f"the contour of a tree with {tree.edges:,} edges")
    parents = tree.parents
    children: list[list[int]] = [[] for _ in parents]
    depths = [0] * len(parents)
    for node, parent in enumerate(parents[1:], 1):
        children[parent].append(node)
        depths[node] = depths[parent] + 1
    leaves = (node for node, own in enumerate(children) if not own)
    across = {leaf: float(place) for place, leaf in enumerate(leaves)}
    for node, own in reversed(list(enumerate(children))):
        if own:
            across[node] = (across[own[0]] + across[own[-1]]) / 2
    points = [(across[node], depth) for node, depth in enumerate(depths)]
    lines = [Line([points[parent], points[node]]) for node, parent in enumerate(parents) if node]
    return Panel([*lines, *(Dot(*point) for point in points)], _text(parents, children))


def _text(parents: list[int], children: list[list[int]]) -> str:
    rows, indents = ["o"], [""]
    for node, parent in enumerate(parents[1:], 1):
        last = node == children[parent][-1]
        rows.append(indents[parent] + ("`-o" if last else "+-o"))
        indents.append(indents[parent] + ("  " if last else "| "))
    return "\n".join(rows)
