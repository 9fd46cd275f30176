"""The paper's formulas and laws, and the quick ways to count."""

import math
from fractions import Fraction

import pytest
from flint import arb, ctx

import pathkit
from pathkit.constraints import Ceiling
from pathkit.exact import precision, to_decimal
from pathkit.experiments import estimate
from pathkit.series import RationalFunction
from pathkit.testing import chi_squared
from pathkit_dyck import formulas, laws
from pathkit_dyck.counting.poles import by_poles
from pathkit_dyck.models.decompositions import SHAPES
from pathkit_dyck.sampling.heights import ScaledHeights, tail_bits
from reference import CASES

z = RationalFunction([0, 1])
rushed = pathkit.model("rushed")


def power(base, exponent):
    return math.prod([base] * exponent, start=RationalFunction([1]))


def test_fibonacci_polynomials_and_their_form_in_q():
    F = [formulas.fibonacci(h) for h in range(12)]
    assert F[0] == F[1] == RationalFunction([1])
    assert all(F[h] == F[h - 1] - z * F[h - 2] for h in range(2, 12))
    for h, polynomial in enumerate(F):
        terms = (c * power(z / power(1 + z, 2), k) for k, c in enumerate(polynomial.numerator))
        assert sum(terms) == formulas.fibonacci_in_q(h)


def test_q_is_the_catalan_series_less_one():
    q = RationalFunction(formulas.catalan_q(15))
    assert (z * power(1 + q, 2)).terms(15) == q.terms(15)


@pytest.mark.parametrize("h", range(7))
@pytest.mark.parametrize(
    ("name", "series"),
    [
        ("dyck", formulas.dyck_series),
        ("rushed", formulas.rushed_series),
        ("progressive", formulas.progressive_series),
        ("doubly-progressive", formulas.doubly_progressive_series),
        ("culminating", formulas.culminating_series),
    ],
)
def test_series_equal_those_of_the_automata(name, series, h):
    automaton = pathkit.model(name).generic()
    assert series(h) == automaton.generating_function(h)
    assert series(h).coefficient(150) == automaton.terms(150, h)[150]


def test_trigonometric_sums_hold_at_every_edge():
    culminating = pathkit.model("culminating").generic()
    for n in range(16):
        for h in range(n + 4):
            assert formulas.rushed_ball(n, h).unique_fmpz() == rushed.generic().count(n, h)
            assert formulas.culminating_ball(n, h).unique_fmpz() == culminating.count(n, h)
    for h in (5, 30, 400, 1000):
        ball = formulas.rushed_ball(1000, h, bits=80)
        assert ball.contains(rushed.count(1000, h))
        assert ball.rel_accuracy_bits() >= 70


def test_the_printed_sum_fails_at_the_edges():
    def printed(n, height):
        h, angles = height + 1, [j * math.pi / (height + 1) for j in range(1, height // 2 + 1)]
        terms = (math.sin(t) ** 2 * math.cos(t) ** (2 * n - h) for t in angles)
        return 4 ** (n + 1) / (2**h * h) * sum(term * (-1) ** j for j, term in enumerate(terms))

    assert (printed(1, 1), rushed.count(1, 1)) == (0, 1)
    assert (printed(2, 3), rushed.count(2, 3)) == (pytest.approx(0.5), 0)


@pytest.mark.parametrize("name", SHAPES)
def test_sums_over_heights_agree(name):
    model = pathkit.model(name)
    terms = model.terms(301)
    assert terms[:61] == model.generic().terms(60)
    for n in (300, 301):
        assert terms[n] == model.count(n) == sum(model.distribution(n, "height").values())


@pytest.mark.parametrize("name", SHAPES)
def test_bounds_on_heights_hold(name):
    shape = SHAPES[name]
    for n in (*range(1, 25), 150, 401):
        bits = [tail_bits(shape, n, h) for h in shape.heights(n)]
        assert bits == sorted(bits, reverse=True)
        for h, most in zip(shape.heights(n), bits, strict=True):
            chain = shape.chain(n, h)
            with precision(64):
                assert chain.count() <= 2**most
                assert not chain.upper_ball() < chain.count()
                assert not chain.upper_ball() > 2 ** chain.upper_bits()
                assert chain.ball().contains(chain.count())
                assert chain.ball().rel_accuracy_bits() > 30 or chain.is_empty


@pytest.mark.parametrize("name", SHAPES)
def test_first_scaled_bounds_cover_exact_counts(name):
    weights = ScaledHeights(SHAPES[name], 600)
    for index in range(weights.count):
        assert weights.chain(index).count() <= weights.bounds(index, 0)[1] << -weights.shift


@pytest.mark.parametrize("widths", [(40, 41), (39, 40, 41), (39, 40, 39, 41)])
def test_poles_and_bostan_mori_give_the_series(widths):
    series = 1 / math.prod(map(formulas.fibonacci, widths))
    with precision(300):
        ball = by_poles(widths, 2500, 40)
        assert ball.contains(series.terms(2500)[-1])
        assert ball.rel_accuracy_bits() >= 38


def test_far_counts_by_height_agree():
    dyck = pathkit.model("dyck")
    below = [dyck.restrict(Ceiling(h)) for h in (5, 6)]
    assert dyck.count(5000, 6) == below[1].count(5000) - below[0].count(5000)
    assert below[1].count(5000) == below[1].generic().count(5000)


@pytest.mark.parametrize("name", [*SHAPES, "motzkin", "schroeder", "3-dyck", "bridge", "walk"])
def test_leading_digits_are_those_of_the_count(name):
    model = pathkit.model(name)
    for n, height in [(0, None), (7, None), (900, None), (900, 20), (900, 200), (900, 900)]:
        if height is None or name in SHAPES:
            digits, found = to_decimal(model.count(n, height)), model.approximate(n, 25, height)
            assert (found.digits, found.exponent) == (digits[:25], len(digits) - 1)


def test_leading_digits_at_a_billion():
    found, n = rushed.approximate(10**9, 12), 10**9
    with precision(128):
        count = arb(found.digits) * arb(10) ** (found.exponent - 11)
        excess = float(count / laws.estimate(n)) - 1
    # The error of the estimate falls as n^(-1/3), from its known value at 10^8.
    known = CASES["count_over_estimate"]["100000000"] - 1
    assert excess == pytest.approx(known / 10 ** (1 / 3), rel=0.002)


def test_constants_and_the_estimate():
    assert laws.constants() == pytest.approx(CASES["constants"], rel=1e-14)
    for n, ratio in CASES["count_over_estimate"].items():
        count = arb(str(rushed.approximate(int(n))))
        assert float(count / laws.estimate(int(n))) == pytest.approx(ratio, abs=1e-6)


def test_the_law_of_the_height():
    for n, moments in CASES["height_mean_sd"].items():
        assert laws.height_moments(int(n)) == pytest.approx(moments, abs=1e-5)
    exact = rushed.distribution(200, "height")
    for h, share in laws.height_distribution(200).items():
        assert share == pytest.approx(float(Fraction(exact[h], rushed.count(200))), rel=1e-3)
    normal = laws.height_law(10**9)
    assert (
        max(abs(normal.probability(h) - p) for h, p in laws.height_distribution(10**9).items())
        < 4e-4
    )


@pytest.mark.parametrize(
    ("key", "law", "function"),
    [
        ("arches", laws.arches_law(), lambda u: u / (2 - u) * 2 ** (u / (2 - u) - 1)),
        (
            "height_drop",
            laws.height_drop_law(),
            lambda u: (1 + 4 * (u - 1) / (2 - u) * 2 ** (u / (2 - u) - 1)) / u,
        ),
    ],
)
def test_limit_laws(key, law, function):
    shares = [law.probability(k) for k in range(200)]
    assert shares[:7] == pytest.approx(CASES["limit_laws_from_0"][key], abs=1e-5)
    assert sum(p * 0.7**k for k, p in enumerate(shares)) == pytest.approx(function(0.7))
    assert sum(p * k for k, p in enumerate(shares)) == pytest.approx(law.mean)
    assert sum(p * (k - law.mean) ** 2 for k, p in enumerate(shares)) == pytest.approx(law.variance)


def test_samples_follow_the_limit_laws():
    found = estimate("rushed", 20_000, ["arches", "height-drop"], samples=600, seed=1)
    for tally in found.tallies:
        drawn = [value for value, count in tally.counts.items() for _ in range(count)]
        assert chi_squared(drawn, {k: tally.law.probability(k) for k in range(40)}) > 1e-3


def test_flint_precision_is_left_alone():
    before = ctx.prec, ctx.cap
    ctx.prec = 11
    try:
        assert rushed.approximate(10_000).digits == CASES["rushed_10000"]["leading"]
        for method in ("auto", "interval"):
            assert rushed.sample(700, seed=1, method=method) in rushed
        assert laws.height_moments(1000) == pytest.approx(CASES["height_mean_sd"]["1000"], abs=1e-5)
        assert (ctx.prec, ctx.cap) == (11, before[1])
    finally:
        ctx.prec = before[0]
