"""The Catalan maps against SageMath and against their definitions, and composing maps."""

import hashlib
import itertools
import json
import pathlib
import pickle

import pytest

import pathkit
from pathkit import ArgumentError, NotInFamilyError
from pathkit.drawing import draw
from pathkit.testing import check_bijection

SAGE = json.loads((pathlib.Path(__file__).parent / "data" / "sagemath.json").read_text())
OBJECTS = [name for name in SAGE["maps"] if name.startswith("dyck-to-")]
dyck = pathkit.model("dyck")


@pytest.mark.parametrize("name", SAGE["maps"])
def test_equal_to_sagemath_to_size_8(name):
    function = (pathkit.statistic if name in pathkit.statistics() else pathkit.bijection)(name)
    assert str(function(SAGE["example"])) == SAGE["maps"][name]["example"]
    paths = sorted((path for n in range(9) for path in dyck.paths(n)), key=str)
    text = "\n".join(str(function(path)) for path in paths)
    assert hashlib.sha256(text.encode()).hexdigest() == SAGE["maps"][name]["digest"]


@pytest.mark.parametrize("pattern", ["132", "312", "321"])
def test_a_family_of_permutations_holds_those_that_avoid_its_pattern(pattern):
    family = pathkit.family(f"{pattern}-avoiding")
    for values in itertools.permutations(range(1, 7)):
        triples = itertools.combinations(values, 3)
        shapes = {"".join(str(sorted(triple).index(x) + 1) for x in triple) for triple in triples}
        assert (values in family) == (pattern not in shapes)


@pytest.mark.parametrize("name", [*OBJECTS, "decomposition-reverse"])
def test_deep_and_long_paths_come_back_through_text(name):
    through = pathkit.bijection(name)
    for path in map(dyck.parse, ["u^3000 d^3000", "(ud)^3000", dyck.sample(3000, seed=1)]):
        assert through.inverse(through.codomain.write(through(path))) == path


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("binary-tree", text) for text in ("[., .", "[.]", "[., ., .]", "[[], []]", "", ",[")],
        *[("noncrossing-partition", t) for t in ("{{1, 3}, {2, 4}}", "{{1}, {3}}", "{{}}", "{1}")],
        *[("312-avoiding", value) for value in ([1, 1], [0, 1], [10**30], [-1], [1.5], "[1, x]")],
        *[("321-avoiding", value) for value in ([2, 2], [5], None)],
        *[("tableau", text) for text in ("[[2], [1]]", "[[1, 2], [3]]", "[[1], [2], [3]]", "[[]]")],
        *[("triangulation", t) for t in ("[(0, 2), (1, 3)]", "[(0, 1)]", "[(9, 99)]", "[(1,)]")],
        *[("partition", value) for value in ([1, 2], [0, 1], [-1], [3, 0], [2, 0, 1])],
        *[("area-sequence", value) for value in ([1], [0, 2], [0, -1], [0, 10**17])],
    ],
)
def test_what_is_no_such_object_is_refused(name, value):
    with pytest.raises(ArgumentError):
        pathkit.bijection(f"dyck-to-{name}").inverse(value)


def test_sets_and_diagonals_are_read_in_any_order():
    assert pathkit.bijection("dyck-to-noncrossing-partition").inverse([{2}, {3, 1}]) == dyck.parse(
        "uududd"
    )
    assert str(pathkit.family("triangulations").parse("[(4,1), (1,3)]")) == "[(1, 3), (1, 4)]"


def test_a_partition_keeps_its_size_or_says_that_it_lost_it(run):
    through = pathkit.bijection("dyck-to-partition")
    assert str(through.inverse(through("uuuddd"))) == "uuuddd"
    assert run("map", "dyck-to-partition", "--inverse", "[1, 0, 0]")[1:] == ("uududd\n", "")
    least = run("map", "dyck-to-partition", "--inverse", "[1]")
    assert least.out == "udud\n"
    assert "least size" in least.err


@pytest.mark.parametrize("name", OBJECTS)
def test_every_object_has_a_picture(name):
    through = pathkit.bijection(name)
    pictures = {draw(through(path)).svg() for path in dyck.paths(4)}
    assert len(pictures) == len({draw(through(path)).text() for path in dyck.paths(4)}) == 14
    for n in (0, 1, 60):
        assert draw(through(dyck.sample(n, seed=1))).svg().startswith("<")


def test_draw_asks_which_family_is_meant(run):
    assert run("draw", "{{1, 3}, {2}}").out == "+---+\n1 2 3\n"
    assert "--model" in run("draw", "[3, 2, 1]").err
    assert run("draw", "[3, 2, 1]", "--model", "staircase-partitions").out == "###\n##\n#\n"


def test_maps_compose_from_the_left(run):
    first, second = pathkit.bijection("G"), pathkit.bijection("dyck-to-tableau")
    both = pickle.loads(pickle.dumps(pathkit.bijection(first, "dyck-to-tableau")))
    for path in pathkit.model("rushed").paths(6):
        assert both(path) == second(first(path))
        assert both.inverse(str(both(path))) == path
    assert both.codomain.terms(6) == pathkit.model("rushed").terms(6)
    assert run("map", "G, dyck-to-tableau", "110010").out == "[[1, 3, 4], [2, 5, 6]]\n"
    assert run("map", "dyck-to-tableau^-1,G^-1", "[[1, 3, 4], [2, 5, 6]]").out == "uuddud\n"
    assert run("map", "zeta,G", "0,1,0", "--from", "heights").out == "ud\n"
    with pytest.raises(NotInFamilyError):
        both.inverse("[[1, 2], [3, 4]]")


@pytest.mark.parametrize("name", ["F^-1", "F,F^-1", "reversal,zeta^-1", "G,G^-1,rushed-to-tree"])
def test_a_composition_passes_the_checks(name):
    check_bijection(name)


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["dyck-to-tree,G", "ud"], "left to right"),
        (["dyck-to-binary-tree,dyck-to-tree^-1", "ud"], "left to right"),
        (["dyck-to-partition,dyck-to-132-avoiding^-1", "udud"], "left to right"),
        (["G", "zeta"], "G,zeta"),
        (["G,zet", "ud"], "did you mean 'zeta'"),
        (["bounce-path", "--inverse", "ud"], "no inverse"),
        (["zeta,bounce-path^-1", "ud"], "no inverse"),
    ],
)
def test_a_slip_in_a_composition_is_explained(run, arguments, hint):
    status, out, err = run("map", *arguments)
    assert (status, out) == (2, "")
    assert hint in err


def test_experiments_take_compositions_and_maps(run):
    estimate = ["experiment", "estimate", "--stat", "area", "--samples", 20, "--json", "--through"]
    for through, model in (("G,zeta", "rushed"), ("bounce-path", "dyck")):
        record = json.loads(run(*estimate, through, model, 8).out)["statistics"]["area"]
        assert record["exact"] is None  # the images are not uniform in the codomain
    search = ["experiment", "search", "dyck", 4]
    assert run(*search, "--holds", "area(bounce_path(p)) <= area(p)").status == 0
    assert run(*search, "--bijection", "bounce-path").status == 2
