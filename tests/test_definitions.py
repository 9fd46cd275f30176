"""The paper's families and bijections against brute force from its definitions."""

from collections import Counter

import pytest

import pathkit
import reference
from reference import CASES, FAMILIES, members


def sizes(name):
    return range(14 // FAMILIES[name][0] + 1)


@pytest.mark.parametrize("generic", [False, True])
@pytest.mark.parametrize("name", FAMILIES)
def test_counts_listing_and_ranks(name, generic):
    model = pathkit.model(name).generic() if generic else pathkit.model(name)
    assert model.terms(sizes(name)[-1]) == [len(members(name, n)) for n in sizes(name)]
    for n in sizes(name):
        words = members(name, n)
        assert model.count(n) == len(words)
        assert list(map(str, model.paths(n))) == words
        assert [str(model.unrank(n, rank)) for rank in range(len(words))] == words
        assert list(map(model.rank, words)) == list(range(len(words)))
        by_height = Counter(map(reference.height, words))
        assert model.distribution(n, "height") == by_height
        for h in range(-1, n + 2):
            assert model.count(n, height=h) == model.terms(n, height=h)[n] == by_height[h]
            assert list(map(str, model.paths(n, h))) == [
                w for w in words if reference.height(w) == h
            ]


@pytest.mark.parametrize("name", FAMILIES)
def test_membership_of_every_short_word(name):
    model, unit = pathkit.model(name), FAMILIES[name][0]
    for length in range(11):
        expected = members(name, length // unit) if length % unit == 0 else []
        assert [word for word in reference.all_words(length) if word in model] == expected


@pytest.mark.parametrize("name", list(FAMILIES)[:6])
def test_fast_membership_of_long_words_equals_the_automaton(name):
    model = pathkit.model(name)
    verdicts = Counter()
    for seed in range(8):
        word = str(model.sample(1500, seed=seed))
        for at in [*range(0, 60, 3), *range(len(word) - 60, len(word), 3), 700]:
            other = word[:at] + word[at : at + 3][::-1] + word[at + 3 :]
            assert (other in model) == (other in model.generic())
            verdicts[other in model] += 1
    assert len(verdicts) == 2


@pytest.mark.parametrize(("name", "definition"), [("F", reference.F), ("G", reference.G)])
def test_bijections(name, definition):
    bijection = pathkit.bijection(name)
    words = [word for n in range(8) for word in members(bijection.domain.name, n)]
    words += [str(bijection.domain.sample(n, seed=n)) for n in (299, 300, 800, 801, 5000)]
    words += ["u" * 900 + "d" * 900, "uud" + "d" + "ud" * 900]
    for word in words:
        assert str(bijection(word)) == definition(word)
        assert str(bijection.inverse(definition(word))) == word
    for word, image in CASES[name].items():
        assert str(bijection(word)) == image


def test_the_first_figure():
    figure = CASES["figure_defs"]
    for name in ("rushed", "progressive"):
        assert pathkit.model(name).parse(figure[name]).height == figure["height"]


def test_the_empty_path_has_no_preimage_under_F():
    with pytest.raises(pathkit.NotInFamilyError, match="from size 1"):
        pathkit.bijection("F").inverse("")


@pytest.mark.parametrize("n", range(9))
def test_midpoint_order(n):
    rushed, progressive = pathkit.model("rushed"), pathkit.model("progressive")
    tails = ((h, reference.strip_words(h, h - 1, 0, 2 * n - h - 1)) for h in range(1, n + 1))
    words = ["u" * h + "d" + tail for h, some in tails for tail in some] if n else [""]
    assert len(words) == rushed.count(n)
    for rank, word in enumerate(words):
        assert str(rushed.unrank(n, rank, order="midpoint")) == word
        assert rushed.rank(word, order="midpoint") == rank
        assert str(progressive.unrank(n, rank, order="midpoint")) == reference.G(word)


@pytest.mark.parametrize("order", ["lexicographic", "midpoint"])
@pytest.mark.parametrize(("name", "n"), [("rushed", 1200), ("dyck", 1200), ("progressive", 150)])
def test_large_ranks_come_back(name, n, order):
    model = pathkit.model(name)
    for rank in (0, model.count(n) // 3, model.count(n) - 1)[: 2 if name == "rushed" else 3]:
        assert model.rank(model.unrank(n, rank, order), order) == rank
    with pytest.raises(pathkit.RankError):
        model.unrank(n, model.count(n), order)
    with pytest.raises(pathkit.RankError):
        model.unrank(n, 5**n, order)


@pytest.mark.parametrize("base", ["motzkin", "schroeder"])
def test_both_readings_with_flat_steps(base):
    for n in range(6 if base == "schroeder" else 10):
        words = list(map(str, pathkit.model(base).paths(n)))
        for kind, test in (
            ("rushed", reference.is_rushed),
            ("progressive", reference.is_progressive),
        ):
            ignoring, visiting = (pathkit.model(f"{kind}-{base}{end}") for end in ("", "-visits"))
            assert list(map(str, ignoring.paths(n))) == [
                w for w in words if test(w.replace("f", ""))
            ]
            assert list(map(str, visiting.paths(n))) == list(filter(test, words))


def test_lifted_G_leaves_flat_steps_in_place():
    assert str(pathkit.bijection("G-motzkin")("fuufddufd")) == "fudfuudfd"


def test_m_dyck_for_any_m():
    assert pathkit.model("7-dyck").terms(4) == [1, 1, 8, 92, 1240]  # C(8n, n) / (7n + 1)
    for kind in ("rushed", "progressive"):
        assert pathkit.model(f"{kind}-1-dyck").generic().terms(12) == pathkit.model(kind).terms(12)
        assert pathkit.model(f"{kind}-5-dyck-visits") == pathkit.model(f"{kind}-5-dyck")
    assert pathkit.model("rushed-2-dyck").count(4) != pathkit.model("progressive-2-dyck").count(4)
    with pytest.raises(pathkit.UnknownNameError):
        pathkit.model("0-dyck")
