"""The paper's definitions on plain strings, and published figures. Nothing here uses pathkit."""

import json
import pathlib
from functools import cache
from itertools import accumulate, product

ROOT = pathlib.Path(__file__).parent.parent
CASES = json.loads((ROOT / "tests/data/cases.json").read_text())
OEIS = json.loads((ROOT / "tests/data/oeis.json").read_text())
SURVEY = json.loads((ROOT / "tests/data/survey.json").read_text(encoding="utf-8"))
SURVEY = {name: entry for name, entry in SURVEY.items() if name.startswith("A")}


def heights(word):
    return list(accumulate(({"u": 1, "f": 0, "d": -1}[letter] for letter in word), initial=0))


def height(word):
    return max(heights(word))


def is_dyck(word):
    return min(heights(word)) == heights(word)[-1] == 0


def is_progressive(word):
    ys = heights(word)
    return all(ys[: ys.index(i)].count(i - 1) >= 2 for i in range(2, max(ys) + 1))


def is_rushed(word):
    return word.startswith("u" * height(word)) and heights(word).count(height(word)) == 1


def is_culminating(word):
    ys = heights(word)
    return min(ys) == 0 and all(y < ys[-1] for y in ys[:-1])


def is_progressive_walk(word):
    ys = heights(word)
    before = {i: ys[: ys.index(i)] for i in set(ys) - {0, 1}}
    return all(max(seen.count(i - 1), seen.count(i + 1)) >= 2 for i, seen in before.items())


def mirror(word):
    return word[::-1].translate(str.maketrans("ud", "du"))


#: For each family, the steps in a unit of size and the tests that a word must pass.
FAMILIES = {
    "dyck": (2, is_dyck),
    "rushed": (2, is_dyck, is_rushed),
    "progressive": (2, is_dyck, is_progressive),
    "doubly-progressive": (2, is_dyck, is_progressive, lambda word: is_progressive(mirror(word))),
    "culminating": (1, is_culminating),
    "progressive-culminating": (1, is_culminating, is_progressive),
    "progressive-walk": (1, is_progressive_walk),
    "progressive-bridge": (2, lambda word: heights(word)[-1] == 0, is_progressive_walk),
}


def all_words(length):
    return map("".join, product("du", repeat=length))


@cache
def members(name, n):
    unit, *tests = FAMILIES[name]
    return [word for word in all_words(unit * n) if all(test(word) for test in tests)]


def F(word):
    ys, h = heights(word), height(word)
    first = [ys.index(i) for i in range(h + 1)]
    last = [len(ys) - 1 - ys[::-1].index(i) for i in range(h + 1)]
    a = [word[first[i] : first[i + 1] - 1] for i in range(h)] + [word[first[h] : last[h]]]
    b = [word[last[i + 1] + 1 : last[i]] for i in range(h)]
    return a[0] + "u" + "".join(f"d{b[i]}u{a[i + 1]}u" for i in range(h))


def G(word):
    ys, h = heights(word), height(word)
    if not word:
        return word
    starts = [ys.index(h - 1 - i, h) for i in range(h)] + [len(word) + 1]
    c = [word[starts[i] : starts[i + 1] - 1] for i in range(h)]
    m = max(map(height, c))
    j = [height(factor) for factor in c].index(m)
    return (
        F(c[j])
        + "".join(f"{factor}d" for factor in c[:m])
        + "".join(f"u{factor}d" for factor in c[m:j])
        + "d"
        + "".join(f"u{factor}d" for factor in c[j + 1 :])
    )


@cache
def strip_words(h, i, j, length):
    """List D(h, i, j, length) in the order of Algorithm 1."""
    if length < 2:
        return {(0, 0): [""], (1, 1): ["u"], (1, -1): ["d"]}.get((length, j - i), [])
    return [
        first + second
        for k in range(h)
        for second in strip_words(h, k, j, length - length // 2)
        for first in strip_words(h, i, k, length // 2)
    ]


def strip_row(h, i, length):
    """Count the paths from i to each height of a strip, one step at a time."""
    row = [int(y == i) for y in range(h)]
    for _ in range(length):
        row = [a + b for a, b in zip([0, *row[:-1]], [*row[1:], 0], strict=True)]
    return row
