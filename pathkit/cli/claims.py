"""Compiling ``--holds``, so that a slip is an error and never a claim that holds."""

import ast
import builtins
import numbers
import operator
import re
from collections.abc import Callable, Iterator, Mapping, Set
from typing import Any

import numpy as np

import pathkit
from pathkit import ArgumentError, Path, Step, UnknownNameError

_ORDERS = {"Lt": operator.lt, "LtE": operator.le, "Gt": operator.gt, "GtE": operator.ge}
_OF_A_PATTERN = r"(?<![\w.])(count|first|last|(?:first|last)[-_]height|height[-_]sum)\("
_SPELT = (Path, Step)  # these compare with text by reading it


def predicate(expression: str, n: int) -> Callable[[Path], object]:
    """Compile an expression in p and n, with statistics and bijections as functions."""
    known: dict[str, Any] = {**pathkit.statistics(), **pathkit.bijections(), **pathkit.maps()}
    functions = {name.replace("-", "_"): value for name, value in known.items()}
    text = _with_pattern_statistics(expression.strip(), functions)
    try:
        tree = ast.parse(text, mode="eval")
    except (SyntaxError, ValueError, RecursionError) as error:
        raise ArgumentError(f"--holds takes a Python expression: {error}") from None
    used = _free_names(tree)
    for name in sorted(used - {"p", "n", *functions, *vars(builtins)}):
        raise UnknownNameError.among("name", name, ["p", "n", *functions])
    _require_calls(tree, used & functions.keys())
    scope = {name: functions[name] for name in used & functions.keys()}
    scope |= {"n": n, "_related": _related, "_truth": _truth, "_verdict": _verdict}
    scope |= {"all": lambda xs: all(map(_truth, xs)), "any": lambda xs: any(map(_truth, xs))}
    guarded = ast.unparse(_Guard().visit(tree))
    claim: Callable[[Path], object] = eval(f"lambda p: _verdict(({guarded}))", scope)
    return claim


def _with_pattern_statistics(text: str, functions: dict[str, Any]) -> str:
    """Replace ``count(ud)(p)``, ``count(p, 'ud')`` or ``count(ud)`` by a call of that statistic."""
    at = 0
    while found := re.compile(_OF_A_PATTERN).search(text, at):
        depth, end = 1, found.end()
        while depth and end < len(text):
            depth, end = depth + (text[end] == "(") - (text[end] == ")"), end + 1
        inside, path = text[found.end() : end - 1].strip(), "p"
        if depth or (found[1].replace("-", "_") in functions and not re.search("['\"]", inside)):
            at = found.end()
            continue
        if quoted := re.fullmatch(r"""(?:(.+),\s*)?(['"])([^'"]*)\2(?:\s*,(.+))?""", inside):
            inside, path = quoted[3], quoted[1] or quoted[4] or "p"
        name = f"_statistic_{len(functions)}"
        functions[name] = pathkit.statistic(f"{found[1].replace('_', '-')}({inside})")
        call = name if text[end:].startswith("(") else f"{name}({path})"
        text, at = text[: found.start()] + call + text[end:], found.start() + len(name)
    return text


def _free_names(tree: ast.AST) -> set[str]:
    names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
    bound = {node.id for node in names if isinstance(node.ctx, ast.Store)}
    bound |= {node.arg for node in ast.walk(tree) if isinstance(node, ast.arg)}
    return {node.id for node in names} - bound


def _require_calls(tree: ast.AST, functions: set[str]) -> None:
    """Refuse a statistic or bijection that is neither called nor handed to what will call it."""
    fine: list[ast.AST] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Call):
            maps = isinstance(node.func, ast.Name) and node.func.id in ("map", "filter")
            fine += [node.func, *node.args[:maps], *(word.value for word in node.keywords)]
        elif isinstance(node, ast.Attribute):
            fine.append(node.value)
        elif isinstance(node, ast.comprehension):
            fine += getattr(node.iter, "elts", [])
        elif isinstance(node, ast.IfExp):
            fine += [node.body, node.orelse]
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and node.id in functions and node not in fine:
            raise ArgumentError(f"{node.id} is not called in --holds; write {node.id}(p)")


def _call(name: str, *arguments: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


class _Guard(ast.NodeTransformer):
    """Sends each comparison and each test of truth through a check."""

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        self.generic_visit(node)
        sides = [node.left, *node.comparators]
        links = [
            _call("_related", ast.Constant(type(how).__name__), left, right)
            for how, left, right in zip(node.ops, sides, sides[1:], strict=False)
        ]
        return links[0] if len(links) == 1 else ast.BoolOp(ast.And(), links)

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.expr:
        self.generic_visit(node)
        node.values = [_call("_truth", value) for value in node.values]
        if isinstance(node.op, ast.Or):
            _refuse_bare_alternatives(node)
        return node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        self.generic_visit(node)
        if isinstance(node.op, ast.Not | ast.Invert):
            node.operand = _call(
                "_truth", node.operand, ast.Constant(isinstance(node.op, ast.Invert))
            )
        return node

    def visit_IfExp(self, node: ast.IfExp) -> ast.expr:
        self.generic_visit(node)
        node.test = _call("_truth", node.test)
        return node


def _refuse_bare_alternatives(node: ast.BoolOp) -> None:
    """Refuse ``peaks(p) == 1 or 2``, which is always true."""
    values = [value.args[0] for value in node.values if isinstance(value, ast.Call)]
    compares = any(ast.unparse(value).startswith("_related(") for value in values)
    for value in values:
        if compares and isinstance(value, ast.Constant) and not isinstance(value.value, bool):
            raise ArgumentError(f"`or {value.value!r}` compares nothing; write x in (a, b)")


def _truth(value: Any, inverted: bool = False) -> Any:
    """Return a value whose truth says something."""
    if callable(value):
        raise ArgumentError(f"{getattr(value, '__name__', value)} is not called")
    if isinstance(value, Iterator):
        raise ArgumentError("a generator is always true; put all(...) or any(...) around it")
    if inverted and isinstance(value, bool):
        raise ArgumentError("~ of True or False is always true; write not")
    return value


def _verdict(value: Any) -> bool:
    if value is not None and _kind(_truth(value)) != "a number":
        raise ArgumentError(f"the claim gives {_kind(value)}, where True or False is needed")
    return bool(value)


def _kind(value: Any) -> str:
    if isinstance(value, numbers.Number | np.bool_):
        return "a number"
    if isinstance(value, list | tuple | range | np.ndarray):
        return "a sequence"
    if isinstance(value, str):
        return "text"
    if isinstance(value, Set):
        return "a set"
    return "a function" if callable(value) else f"a {type(value).__name__}"


def _equal(left: Any, right: Any) -> bool:
    kinds = _kind(left), _kind(right)
    if kinds == ("a sequence", "a sequence"):
        return len(left) == len(right) and all(map(_equal, left, right))
    if kinds == ("a set", "a set"):
        return len(left) == len(right) and all(_among(one, right) for one in left)
    spelt = isinstance(left, _SPELT) or isinstance(right, _SPELT)
    if spelt or left is None or right is None or kinds[0] == kinds[1] != "a function":
        return bool(left == right)
    raise ArgumentError(f"{kinds[0]} is compared with {kinds[1]}, and can never equal it")


def _among(item: Any, whole: Any) -> bool:
    if isinstance(whole, str):
        word = item.symbol if isinstance(item, Step) else item
        return (str(word) if isinstance(word, Path) else word) in whole
    if isinstance(whole, Path | pathkit.Family) or (isinstance(whole, range) and type(item) is int):
        return item in whole
    return any(_equal(item, one) for one in (whole.keys() if isinstance(whole, Mapping) else whole))


def _related(how: str, left: Any, right: Any) -> Any:
    """Compare two values as the operator of this name does, if they are of one kind."""
    if how in _ORDERS:
        return _ORDERS[how](left, right)
    if how in ("In", "NotIn"):
        return _among(left, right) == (how == "In")
    if isinstance(left, np.ndarray) or isinstance(right, np.ndarray):  # these go entry by entry
        if {_kind(left), _kind(right)} - {"a number", "a sequence"}:
            _equal(left, right)
        return operator.eq(left, right) if how in ("Eq", "Is") else operator.ne(left, right)
    if type(left) is type(right) is int:
        return (left == right) == (how in ("Eq", "Is"))
    return _equal(left, right) == (how in ("Eq", "Is"))
