import cmath
import random

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import I, Rational, Symbol

from symred.expressions.exact import Evaluator, real
from symred.expressions.printer import Printer
from symred.expressions.python_values import as_tree
from symred.expressions.sympy_text import to_text
from symred.expressions.syntax import parse
from symred.expressions.text import check, interpret
from symred.network.load import load_network
from symred.support.errors import InputError

x = Symbol("x")


def value(written):
    return Evaluator(Symbol)(as_tree(written))


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("0.1", Rational(1, 10)),
        ("1e-3 + .5 + 2.", Rational(2501, 1000)),
        ("-2^2", -4),
        ("2^3**2", 512),
        ("2^-1", Rational(1, 2)),
        ("8/4/2 - 1 - 1", -1),
        ("−π", -sympy.pi),
        ("sqrt(-4)", 2 * I),
        ("conj(exp(I*x))", sympy.exp(-I * x)),
        ("abs(3 + 4*I) + abs(1 - sqrt(2))", 4 + sympy.sqrt(2)),
        ("im((1 + I*x)^1)", x),
        (0.1, Rational(1, 10)),
        (sympy.Float(0.1) * Symbol("x", positive=True), x / 10),
        (sympy.Float("0.12345678901234567890123", 23), Rational("0.12345678901234567890123")),
    ],
)
def test_values_are_exact(written, expected):
    assert value(written) == expected


@pytest.mark.parametrize("name", ["beta", "gamma", "lambda", "N", "S", "E", "x0", "sin", "ω"])
def test_any_name_is_a_parameter(name):
    assert value(f"2*{name}") == 2 * Symbol(name)


def test_a_real_value_loses_its_imaginary_unit():
    assert real(value("re(exp(I*x))")) == sympy.cos(x)
    assert sympy.expand(real(value("(1 + I*x)*(1 - I*x)"))) == 1 + x**2


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("", "empty"),
        ("2 x", r"write \*"),
        ("0,5", "decimals take a point"),
        ("1j", "imaginary unit is I"),
        ("(1 + x", "missing"),
        ("sqr(2)", "did you mean 'sqrt'"),
        ("x.real", "unexpected"),
        ("__import__('os')", "unexpected"),
        ("x²", "not a name"),
        ("µ", "look-alike"),
        ("nan", "finite"),
        (float("inf"), "finite"),
        (sympy.oo, "finite"),
        ("1/0", "division by zero"),
        ("1/((1 + sqrt(2))^2 - 3 - 2*sqrt(2))", "division by zero"),
        ("9^9^9", "exponent"),
        ("(x^1000)^1000", "exponent"),
        ("2^(1e9 + x)", "exponent"),
        ("1e999999999", "range"),
        ("1e-400", "range"),
        ("1e200*1e200", "range"),
        ("exp(exp(exp(9)))", "range"),
        ("(1.0000001^100)^1000", "digits"),
        ("12^0.987654321", "root"),
        ("12^(500/997) * 12^(400/991) * 12^(1/983)", "root"),
        ("(a + b + c + d + e)^100", "terms"),
        pytest.param("(" * 5000 + "1" + ")" * 5000, "nested", id="brackets"),
        pytest.param("-" * 5000 + "1", "nested", id="signs"),
        pytest.param("1+" * 30000 + "1", "parts", id="length"),
        pytest.param("1" * 5000, "digits", id="digits"),
    ],
)
def test_refusals(written, cause):
    with pytest.raises(InputError, match=cause):
        value(written)


FORMULAS = st.recursive(
    st.sampled_from(["x", "I", "pi", "2", "0.3", "(-1.5)"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner)
        | st.builds(
            "{}({})".format, st.sampled_from(["sin", "cos", "conj", "re", "im", "abs"]), inner
        )
        | st.builds("exp(I*{})**2".format, inner)
    ),
    max_leaves=6,
)


@given(FORMULAS)
def test_values_agree_with_python(text):
    names = {"x": -0.7, "I": 1j, "conj": complex.conjugate, **vars(cmath)}
    names |= {"re": lambda z: z.real, "im": lambda z: z.imag, "conj": lambda z: z.conjugate()}
    expected, found = eval(text, names), value(text)
    assert complex(found.subs(x, -0.7)) == pytest.approx(expected)
    assert complex(found.xreplace({I: -I}).subs(x, -0.7)) == pytest.approx(expected.conjugate())


def test_fuzzed_text_is_a_value_or_a_one_line_refusal():
    pieces = [*"+-*/^(()).,'[ \n\x1b0129x", "**", "I", "pi", "e9", "A_1", "exp(", "sqrt(", "abs("]
    chance, accepted = random.Random(1), 0
    for _ in range(4000):
        text = "".join(chance.choices(pieces, k=chance.randint(1, 7)))
        try:
            network = load_network({"nodes": 1, "coupling": {1: text}})
        except InputError as error:
            assert str(error).isprintable() and str(error).startswith("[coupling] 1")
        else:
            accepted += 1
            assert not any(term.coefficient.has(sympy.Float) for term in network.monomials(0))
    assert accepted > 100


@given(FORMULAS | st.builds("-{}/{}**-{}".format, FORMULAS, FORMULAS, FORMULAS))
def test_a_printed_tree_reads_back_as_itself(text):
    assert parse(Printer().text(parse(text))) == parse(text)


def test_a_sum_of_any_length_is_checked_and_computed():
    text = " - ".join(["2*x"] * 5000)
    check(text, {"x"})
    assert interpret(text, {"x": 1}, {}, int) == -9996


def test_a_long_sum_keeps_the_order_of_sympy():
    chance, bases = (
        random.Random(0),
        [*sympy.symbols("a b c d"), sympy.exp(I * x), sympy.sqrt(2), I],
    )
    terms = (sympy.Mul(*(base ** chance.randint(-1, 2) for base in bases)) for _ in range(150))
    total = sympy.Add(*terms)
    assert to_text(total) == str(total)
