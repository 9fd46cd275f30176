"""Finding a family from its terms, and a statistic from its values."""

import itertools
import json
import shlex

import pytest

import pathkit
from pathkit import ArgumentError, PathkitWarning
from pathkit.constraints import Avoids
from pathkit.finding.sieve import Sieve

dyck = pathkit.model("dyck")
FINE = [1, 0, 1, 2, 6, 18, 57, 186, 622, 2120, 7338, 25724]  # A000957, from its second term


def b_file(terms, offset=0):
    return "".join(f"{n} {term}\n" for n, term in enumerate(terms, offset)).encode()


def test_every_line_is_accepted_by_compare(run):
    status, out, err = run("find", stdin=b_file(FINE, 1))
    assert (status, out.splitlines()[0]) == (0, "dyck --avoid '@0 ud' --shift -1")
    assert "12 terms" in err and "no proof" in err
    for line in out.splitlines():
        assert run("compare", *shlex.split(line), stdin=b_file(FINE, 1)).status == 0


@pytest.mark.parametrize("name", ["dyck", "schroeder", "bridge", "gessel"])
def test_the_sieve_counts_as_the_engine_does(name):
    model = pathkit.model(name)
    sieve = Sieve(model)
    numbers = range(1, len(sieve.patterns), len(sieve.patterns) // 7)
    for pair in itertools.combinations(numbers, 2):
        avoiding = model.restrict(Avoids(*(sieve.patterns[number].text for number in pair)))
        assert pair in set(sieve.pairs(dict(enumerate(avoiding.terms(sieve.sizes[-1])))))


def test_two_patterns_with_heights_are_found():
    terms = pathkit.model("motzkin").restrict(Avoids("@odd ff", "udu")).terms(18)
    [match] = pathkit.find(terms, model="motzkin", most=1)
    assert (match.terms, match.model.terms(30)[:19], len(match.avoid)) == (19, terms, 2)


def test_a_term_past_the_listed_sizes_counts(run):
    terms = dyck.terms(100)
    assert str(pathkit.find(terms, model="dyck", most=1)[0]) == "dyck"
    terms[90] += 1
    status, out, err = run("find", "--model", "dyck", stdin=b_file(terms))
    assert (status, out) == (1, "")
    assert "nothing matched" in err


def test_few_terms_get_a_warning(run):
    with pytest.warns(PathkitWarning, match="too few"):
        pathkit.find([1, 1, 2, 5], model="dyck")
    found = run("find", "1,1,2,5", "--model", "dyck", "--json", "--most", 1)
    assert json.loads(found.out)["matches"] == [{"arguments": ["dyck"], "terms": 4}]
    assert "too few" in found.err


def lines(function, last=6):
    paths = (path for n in range(1, last + 1) for path in dyck.paths(n))
    return "".join(f"{path.format('list')} => {function(path)}\n" for path in paths).encode()


def test_a_statistic_and_its_equidistributed_ones(run):
    status, out, err = run(
        "find", "--values", stdin=b"# St000012\n" + lines(pathkit.statistic("area"))
    )
    assert (status, out.splitlines()[0]) == (0, "equal to area")
    assert "equal to bounce after zeta" in out.splitlines()
    assert "196 values" in err and "evidence" in err


def test_a_statistic_behind_two_maps():
    through, by = pathkit.bijection("decomposition-reverse,zeta"), pathkit.statistic("tunnels")
    values = {path: by(through(path)) for n in range(7) for path in dyck.paths(n)}
    match = pathkit.find(values=values)[0]
    assert match.is_exact
    assert all(match.statistic(match.through(path)) == value for path, value in values.items())


def test_a_distribution_needs_whole_sizes():
    values = {}
    for n in range(1, 7):
        paths = list(dyck.paths(n))
        values |= zip(paths, sorted(map(pathkit.statistic("height"), paths)), strict=True)
    found = pathkit.find(values=values)
    assert "distributed as height" in map(str, found)
    assert not any(match.is_exact for match in found)
    some = pathkit.find(values=list(values.items())[2::2])
    assert (len(some), "no distribution" in some.summary) == (0, True)


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        (b"[1,0] => 1\n[1,1,0,0] 2\n", "line 2"),
        (b"[1,0] => 1.5\n", "integer"),
        (b"[1,0] => 1\nud => 2\n", "two different"),
        (b"[1,0] =>\n", "=> 2"),
        (b"", "no "),
    ],
)
def test_bad_values_are_explained(run, text, hint):
    status, out, err = run("find", "--values", stdin=text)
    assert (status, out) == (2, "")
    assert hint in err


def test_find_takes_one_kind_of_data():
    for arguments in ({}, {"terms": [1], "values": {}}, {"terms": []}, {"values": "ud => 1"}):
        with pytest.raises(ArgumentError):
            pathkit.find(**arguments)
