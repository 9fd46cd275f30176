"""Every published or independently computed figure in tests/data."""

import hashlib

import attrs
import pytest

import pathkit
from pathkit import Constraint, Model, StepSet
from pathkit.constraints import (
    Avoids,
    Bridge,
    Ceiling,
    Excursion,
    FlatsAt,
    MaxRun,
    Meander,
    PeaksAt,
    even,
    odd,
    other_than,
)
from pathkit.exact import to_decimal
from reference import CASES, OEIS

dyck, motzkin, meander = map(pathkit.model, ["dyck", "motzkin", "meander"])


@attrs.frozen
class RisingValleys(Constraint):
    def start(self):
        return 0, False

    def advance(self, state, height, step):
        if state[1] and step.rise > 0:
            return (height, False) if height >= state[0] else None
        return state[0], step.rise < 0


@attrs.frozen
class AtMaximum(Constraint):
    """The state is the greatest height; the path ends there, or starts with the run to it."""

    by_first_run: bool

    def start(self):
        return 0, True

    def advance(self, state, height, step):
        top, rising = state
        if self.by_first_run and height + step.rise > top and not rising:
            return None
        return max(top, height + step.rise), rising and step.rise > 0

    def accepts(self, state, height):
        return self.by_first_run or height == state[0]


# The entry, a model, its size as a function of the entry's index, and the first index it covers.
SEQUENCES = [
    ("A000079", dyck.restrict(Ceiling(2)), lambda n: n + 1, 0),
    ("A000108", dyck, lambda n: n, 0),
    ("A000108", dyck.restrict(PeaksAt(other_than(2))), lambda n: n + 1, 0),
    ("A000957", dyck.restrict(PeaksAt(other_than(1))), lambda n: n - 1, 1),
    ("A000984", pathkit.model("bridge"), lambda n: n, 0),
    ("A001003", pathkit.model("schroeder").restrict(FlatsAt(other_than(0))), lambda n: n, 0),
    ("A001006", motzkin, lambda n: n, 0),
    ("A001006", dyck.restrict(Avoids("uuu")), lambda n: n, 0),
    ("A001006", dyck.restrict(Avoids("udu")), lambda n: n + 1, 0),
    ("A001006", dyck.restrict(PeaksAt(odd)), lambda n: n + 1, 0),
    ("A001405", meander, lambda n: n, 0),
    ("A001519", dyck.restrict(Ceiling(3)), lambda n: n, 0),
    ("A001519", dyck.restrict(RisingValleys()), lambda n: n, 0),
    ("A001700", meander, lambda n: 2 * n + 1, 0),
    ("A001764", pathkit.model("2-dyck"), lambda n: n, 0),
    ("A002212", Model("", StepSet.of(d=-1, a=0, b=0, c=0, u=1), Excursion()), lambda n: n - 1, 1),
    ("A002426", Model("", motzkin.steps, Bridge()), lambda n: n, 0),
    ("A004148", motzkin.restrict(Avoids("ud")), lambda n: n, 0),
    ("A004148", dyck.restrict(Avoids("udu", "dud")), lambda n: n + 1, 1),
    ("A005043", motzkin.restrict(FlatsAt(other_than(0))), lambda n: n, 0),
    ("A005043", dyck.restrict(PeaksAt(even)), lambda n: n, 0),
    ("A005773", Model("", motzkin.steps, Meander()), lambda n: n - 1, 1),
    ("A005773", dyck.restrict(Avoids("duuu")), lambda n: n, 0),
    ("A006318", pathkit.model("schroeder"), lambda n: n, 0),
    ("A007051", dyck.restrict(Ceiling(4)), lambda n: n + 1, 0),
    ("A036765", dyck.restrict(MaxRun("u", 3)), lambda n: n, 0),
    ("A078481", dyck.restrict(Avoids("udud")), lambda n: n, 1),
    ("A080937", dyck.restrict(Ceiling(5)), lambda n: n, 0),
    ("A082582", dyck.restrict(Avoids("uudd")), lambda n: n, 0),
    ("A090344", motzkin.restrict(FlatsAt(even)), lambda n: n, 0),
    ("A167510", pathkit.model("culminating"), lambda n: n - 1, 1),
    ("A167510", meander.restrict(AtMaximum(False)), lambda n: n - 2, 2),
    ("A287709", pathkit.model("rushed"), lambda n: n, 0),
    ("A287709", pathkit.model("progressive"), lambda n: n, 0),
    ("A287709", dyck.restrict(AtMaximum(True)), lambda n: n - 1, 1),
    ("A287776", pathkit.model("doubly-progressive"), lambda n: n, 0),
]
TRIANGLES = {"A001263": "peaks", "A033184": "arches", "A080936": "height"}


def test_every_entry_is_covered():
    assert {row[0] for row in SEQUENCES} | set(TRIANGLES) | {"source"} == set(OEIS)


@pytest.mark.parametrize(("entry", "model", "size", "first"), SEQUENCES)
def test_oeis_sequences(entry, model, size, first):
    published = dict(enumerate(OEIS[entry]["terms"], OEIS[entry]["offset"]))
    for version in (model, model.generic()):
        terms = version.terms(size(max(published)))
        for n in range(first, max(published) + 1):
            assert terms[size(n)] == version.count(size(n)) == published[n]


@pytest.mark.parametrize(("entry", "statistic"), TRIANGLES.items())
def test_oeis_triangles(entry, statistic):
    rows = [count for n in range(1, 13) for count in dyck.distribution(n, statistic).values()]
    assert rows[: len(OEIS[entry]["terms"])] == OEIS[entry]["terms"]


@pytest.mark.parametrize(("name", "terms"), CASES["terms"].items())
def test_terms_of_the_other_families(name, terms):
    model = pathkit.model(name)
    assert model.terms(len(terms) - 1) == model.generic().terms(len(terms) - 1) == terms


@pytest.mark.parametrize(("name", "terms"), CASES["animals"].items())
def test_animal_counts(name, terms):
    family = pathkit.family(f"{name}-animals")
    assert family.terms(len(terms))[1:] == terms
    assert [len(set(family.objects(n))) for n in range(1, 8)] == terms[:7]


@pytest.mark.parametrize("name", ["rushed", "progressive"])
def test_the_b_file(run, name):
    published = CASES["A287709_b_file"]
    padded = run("terms", name, 1000).out.encode().ljust(published["bytes"], b"\n")
    assert hashlib.sha256(padded).hexdigest() == published["sha256"]


def test_one_far_term():
    known, count = CASES["rushed_10000"], pathkit.model("rushed").count(10_000)
    assert len(to_decimal(count)) == known["digits"]
    assert to_decimal(count).startswith(known["leading"])
    assert count % 1_000_000_007 == known["mod_1000000007"]
    approximation = pathkit.model("progressive").approximate(10_000)
    assert (approximation.digits, approximation.exponent + 1) == (known["leading"], known["digits"])


def test_statistics_follow_sagemath():
    table = dict(CASES["sagemath_dyck_3"])
    names = table.pop("columns")
    assert {word: [pathkit.statistic(name)(word) for name in names] for word in table} == table


def test_zeta_follows_sagemath():
    """The images are those of area_dinv_to_bounce_area_map in passagemath."""
    images = [str(pathkit.bijection("zeta")(path)) for path in dyck.paths(3)]
    assert images == ["uuuddd", "uduudd", "uududd", "uuddud", "ududud"]


def test_the_animal_figure():
    figure, bijection = CASES["figure_animal"], pathkit.bijection("progressive-to-animal")
    assert list(map(list, bijection(figure["path"]).sites)) == figure["sites"]
    assert str(bijection.inverse(figure["sites"])) == figure["path"]
