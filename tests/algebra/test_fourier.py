"""The laws of the algebra, on balls and on the tape alike."""

import cmath

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import I, Rational

from symred.algebra import modes
from symred.algebra.balls import Balls, precision
from symred.algebra.fourier import FourierSeries
from symred.algebra.polynomials import Expander
from symred.algebra.tape import Tape

x, y = sympy.symbols("x y")

some_modes = st.dictionaries(st.sampled_from([0, 1, 900]), st.sampled_from([-2, -1, 1, 2])).map(
    lambda indices: tuple(sorted(indices.items()))
)
values = st.sampled_from(
    [Rational(1), Rational(-1), Rational(1, 3), I, 2 - I, x, -x, x + I * y, y * sympy.exp(I * x)]
)
recipes = st.lists(st.tuples(values, some_modes), max_size=4)
rings = pytest.mark.parametrize("make_ring", [Balls, Tape])
ANGLES = {0: 0.3, 1: -1.1, 900: 2.5}


@pytest.fixture(autouse=True, scope="module")
def high_precision():
    with precision(200):
        yield


def series(ring, recipe):
    total = FourierSeries(ring, {})
    for value, mode in recipe:
        total += FourierSeries.monomial(ring, value, mode)
    return total


def same(f, g):
    return not (f - g).terms


def at_angles(f):
    value = f.ring.value if isinstance(f.ring, Tape) else (lambda ball: ball)
    return sum(
        complex(value(a)) * cmath.exp(1j * sum(ANGLES[axis] * index for axis, index in mode))
        for mode, a in f.terms.items()
    )


def slope(f, axis):
    return f.gradient.get(axis, FourierSeries(f.ring, {}))


@rings
@given(recipes, recipes, recipes)
def test_ring_laws(make_ring, a, b, c):
    ring = make_ring()
    f, g, h = (series(ring, recipe) for recipe in (a, b, c))
    assert same(f + g, g + f)
    assert same((f + g) + h, f + (g + h))
    assert same(f * g, g * f)
    assert same((f * g) * h, f * (g * h))
    assert same(f * (g + h), f * g + f * h)
    assert not same(f + series(ring, [(Rational(1, 10**30), ())]), f)


@rings
@given(recipes, recipes)
def test_operations_are_pointwise(make_ring, a, b):
    ring = make_ring()
    f, g = series(ring, a), series(ring, b)
    u, v = at_angles(f), at_angles(g)
    assert at_angles(f * g) == pytest.approx(u * v, abs=1e-12)
    assert at_angles(f.conj()) == pytest.approx(u.conjugate(), abs=1e-12)
    assert at_angles(f.real() * g.real()) == pytest.approx(u.real * v.real, abs=1e-12)


@rings
@given(recipes, recipes)
def test_conjugation(make_ring, a, b):
    ring = make_ring()
    f, g = series(ring, a), series(ring, b)
    assert same(f.conj().conj(), f)
    assert same((f * g).conj(), f.conj() * g.conj())
    assert same(f.real() + f.real(), f + f.conj())


@rings
@given(recipes, recipes, st.sampled_from(list(ANGLES)))
def test_product_rule(make_ring, a, b, axis):
    ring = make_ring()
    f, g = series(ring, a), series(ring, b).real()
    assert same(slope(f * g, axis), slope(f, axis) * g + f * slope(g, axis))


@rings
@given(recipes, st.booleans())
def test_solve_inverts_the_operator(make_ring, a, real):
    ring, frequencies = make_ring(), {0: x, 1: Rational(2, 3), 900: x}
    f = series(ring, a).real() if real else series(ring, a)
    u = f.solve(2 * y, frequencies)
    image = series(ring, [(2 * y, ())]) * u
    for axis, frequency in frequencies.items():
        image += series(ring, [(frequency, ())]) * slope(u, axis)
    assert same(image, f)


@given(some_modes, some_modes, st.sampled_from([None, 0, 1]))
def test_modes_form_a_group_with_one_listed_sign(first, second, own):
    assert modes.add(modes.add(first, second), modes.negate(second)) == first
    assert not first or modes.is_listed(first, own) != modes.is_listed(modes.negate(first), own)


def test_a_relation_between_resolvents_is_found_to_be_zero():
    tape = Tape()
    rho, one = tape.resolvent(2 * y, [(1, x)]), tape.constant(Rational(1))
    bar = tape.resolvent(2 * y, [(-1, x)])
    both = tape.dot([(rho, bar)])
    assert tape.dot([(one, rho), (one, bar), (tape.constant(-4 * y), both)]) is None
    assert tape.dot([(one, rho), (one, bar), (tape.constant(-3 * y), both)]) is not None


def test_the_tape_expands_to_the_polynomial():
    tape = Tape()
    z = tape.constant(x + I * y)
    square = tape.dot([(z, z)])
    generators, (plain, bar) = Expander(tape).expand([square, tape.conj(square)])
    gens = dict(zip(generators, plain.re.context().gens(), strict=True))
    assert (plain.re, plain.im) == (gens[x] ** 2 - gens[y] ** 2, 2 * gens[x] * gens[y])
    assert (bar.re, bar.im) == (plain.re, -plain.im)
