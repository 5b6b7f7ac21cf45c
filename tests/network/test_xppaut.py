"""One cell from an XPPAUT file: its formulas, its statements, and what a network file adds."""

import math
import random
from pathlib import Path

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

import symred
from symred import InputError, load_network

EXAMPLES = Path(__file__).parents[2] / "examples"
CELL = """\
par Mu=2, I=.5, unused=3
Gate(z)=z^2
Sq=gate(X)
x'=V
dV/dt=mu*(1-sq)*v-x+i
aux Energy=sq+v^2
aux wrapped=mod(x,1)
init x=1
"""


@pytest.fixture
def ode(load):
    return lambda text, values=None, **options: load(text, values, name="cell.ode", **options)


@pytest.fixture
def around(load, tmp_path):
    """Loads a network file of two nodes whose model is CELL."""
    (tmp_path / "cell.ode").write_text(CELL)

    def run(text, values=None, **options):
        return load(f'nodes = 2\nmodel = "cell.ode"\n{text}', values, name="net.toml", **options)

    return run


def flow(network, node=0):
    return [sympy.expand(rate) for rate in network.flow[node]]


# XPPAUT 6.11 gives these values too, wherever it accepts the formula.
@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("2^x^2", 64),
        ("-x**2", -9),
        ("x/2*y", -3),
        ("x>1+y", -1),
        ("x>(1+y)", 1),
        ("2*x>y", 2),
        ("-x<y", 0),
        ("x>1&y>1|y<0", 1),
        ("x&0+y", -2),
        ("(x==3)+(x!=(3))+(x>=3)+(x<3)", 2),
        ("not(y)+not(0)", 1),
        ("IF(y)THEN(5)ELSE(7)+1", 6),
        ("if(x<0)then(1)else(if(y<0)then(2)else(3))", 2),
        ("heav(x-3)+heav(y)+sign(y)+sign(x-3)", 0),
        ("max(x,y)*min(x,y)+abs(y)", -4),
        ("log(x)+LN(x)+log10(x)", 2 * math.log(3) + math.log10(3)),
        ("atan2(x,y)+atan2(y,x)", math.atan2(3, -2) + math.atan2(-2, 3)),
        (".1+1.+1.E-1+Pi", 1.2 + math.pi),
        ("x*-y + x^-1", 6 + 1 / 3),
    ],
)
def test_formulas_mean_what_they_do_in_xppaut(ode, formula, value):
    rate, _ = ode(f"x'={formula}\ny'=x").flow[0]
    at_point = rate.xreplace({sympy.Symbol("x"): sympy.S(3), sympy.Symbol("y"): sympy.S(-2)})
    assert float(at_point) == pytest.approx(value, abs=1e-14)


@pytest.mark.parametrize(
    ("formula", "is_noted"),
    [("x>1+y", True), ("2*x>y", True), ("x>y^2", True), ("x^2>y&y>-1", False), ("2*(x>y)", False)],
)
def test_a_surprising_grouping_is_pointed_out(ode, caplog, formula, is_noted):
    ode(f"x'={formula}\ny'=x")
    assert ("line 1: XPPAUT compares before" in caplog.text) == is_noted


@pytest.mark.parametrize(
    "text",
    [
        "p a=2 b = 3,c\nx'=a*y+c\ny'=-b*x\ni x=.5\nd\nanything at all",
        "PARAMS A=2,B=3\ndx/dt = a*Y\nDy/DT=-b*X\nX(0)=.5\nDONE",
        "number a=2\n!b=a+1\nx' = a*y  # remark\ny'=-b*\\\n  x\ninit x=0.5,\n",
        "% note\n# \\alpha\nf(t,x)=t*x\nx'=f(2,y)\ny'=q\nq=-f(3,x)\ninit x(0)=5e-1",
        "x'=2*y\ny'=-3*x\nx(0)=.5\n\" {a=1} text\nset s {x=1,\\\ny=2}\nb x-x'\n@ meth=cvode, dt=.1",
        "d=2\ndelta=3\nx'=d*y\ny'=-delta*x\nlag=delay(x,1)\nlate=lag+t\naux x=x\ninit x=.5",
        "\ufeffx'=2*y\r\ny'=-3*x\r\ninit x=.5\r\n",
    ],
)
def test_one_cell_as_people_write_it(ode, text):
    expected = {"model": {"x": "2*y", "y": "-3*x"}, "initial": {"x": 0.5}}
    assert ode(text) == load_network(expected)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("u[1..9]'=-u[j]", "an array"),
        ("%[1..9]", "an array"),
        ("z'=sum(0,9)of(i')", "an array operation"),
        ("special k=conv(even,9,3,w,x)", "an array operation"),
        ("global 1 x-1 {x=0}", "an event"),
        ("table w w.tab", "a table"),
        ("z'=delay(x,2)", "a delay"),
        ("wiener w", "noise"),
        ("markov z 2", "noise"),
        ("z'=normal(0,1)", "noise"),
        ("z(t+1)=z", "a map"),
        ("@ total=9, METH=disc", "a map"),
        ("z(t)=int{exp(-t)#x}", "an integral equation"),
        ("0=x+z", "an algebraic equation"),
        ("export {x} {y}", "compiled code"),
        ("#include more.ode", "an included file"),
        ("z'=erf(x)", "the function erf"),
        ("z'=sin(t)", "the cell depends on the time"),
        ("z'=q", "unknown name 'q'"),
        ("z'=__import__('os')", "unknown function"),
        ("z'=max(x)", "max takes 2 arguments"),
        ("z'=if(x)then(1)", "'if.*ends too soon; expected 'else'"),
        ("z'=" + "(" * 99 + "x" + ")" * 99, "the expression is nested"),
        ("z'=x" + "&x" * 999, "the expression is nested"),
        ("par X=1", "X is declared twice"),
        ("par exp=1", "XPPAUT reserves"),
        ("q=q+1", "circular"),
        ("x+y=1", "'x.y=1' is neither"),
    ],
)
def test_refusals_name_the_feature_and_the_line(ode, line, message):
    with pytest.raises(InputError, match=f"^[^ ]*cell.ode: line 3: {message}"):
        ode(f"x'=y\ny'=-x\n{line}\n")


def test_other_files_are_refused_by_name(load, tmp_path):
    (tmp_path / "cell.xml").write_text('<?xml version="1.0"?>\n<!-- a -->\n<sbml level="3"></sbml>')
    for source in (tmp_path / "cell.xml", {"model": tmp_path / "cell.xml"}):
        with pytest.raises(InputError, match="it is SBML"):
            load_network(source)
    with pytest.raises(InputError, match=r"must end in \.ode"):
        load(CELL, name="cell.txt")
    with pytest.raises(InputError, match="old format"):
        load("2\nvariables x,y\node y\node -x", name="old.ode")


def test_a_value_is_read_as_xppaut_reads_it(ode, caplog):
    assert flow(ode("par a=2/3\nx'=a*y\ny'=x"))[0] == 2 * sympy.Symbol("y")
    assert "took '2/3' as 2 for a" in caplog.text


def test_a_stimulus_that_is_off_drops_out(ode):
    text = "par on=1\nx'=y\ny'=-x+pulse\npulse=on*heav(t-5)"
    assert ode(text, {"ON": 0}) == ode("x'=y\ny'=-x")
    with pytest.raises(InputError, match="line 4: the cell depends on the time"):
        ode(text)


def test_folded_variables_are_angles(ode, caplog):
    text = "a'=2-cos(a)\n@ fold=A"
    assert ode(text).angles == ode(text + ",tor_per=6.2832").angles == ("a",)
    assert ode("b'=-b\n" + text + ",tor_per=1").angles == ()
    assert "period is not 2π" in caplog.text


def test_a_parameter_is_no_stem_of_another(ode):
    assert flow(ode("par k=1,k_1=2\nx'=k*y\ny'=k_1*x", {"k": 5})) == flow(ode("x'=5*y\ny'=2*x"))


def test_the_network_file_uses_the_cell_s_names_in_any_case(around):
    network = around(
        '[define]\n"pull(X)" = "GATE(x)"\n[interaction]\nv = "pull(x_from) + SQ_from + MU*energy"\n'
        '[coupling]\n1 = { v = "X_2" }\n[initial]\nv = 4\n[[link]]\nfrom = 2\nto = 1'
    )
    x_1, v_1, x_2 = sympy.symbols("x_1 V_1 x_2")
    expected = 2 * x_2**2 + 2 * (x_1**2 + v_1**2) + x_2
    assert sympy.expand(network.coupling[0][1] - expected) == 0
    assert network.initial[0] == (1, 4)


def test_the_cell_s_values_give_way_to_all_others(around, tmp_path):
    def currents(*arguments, **options):
        network = around(*arguments, **options)
        return [flow(network, k)[1].as_coeff_Add()[0] for k in range(2)]

    (tmp_path / "nodes.csv").write_text("node,I\n1,7\n2,8\n")
    assert currents("") == [sympy.S.Half] * 2
    assert currents("[values]\ni = 3") == [3, 3]
    assert currents("[oscillators]\ni = [3, 4]") == [3, 4]
    assert currents('node_table = "nodes.csv"') == [7, 8]
    assert currents("", {"i_2": "2*UNUSED"}) == [sympy.S.Half, 6]
    assert currents('[define]\nsq = "0"\ni = 9') == [9, 9]
    assert around("", symbolic=True).parameters == ("I", "Mu")


def test_a_definition_that_was_set_aside_is_refused_where_it_is_used(around):
    with pytest.raises(InputError, match=r"wrapped cannot be used: .*line 7: the function mod"):
        around('[interaction]\nv = "WRAPPED"')


def test_the_cell_is_never_replaced(cli, around, tmp_path):
    around("")
    run = cli("show", tmp_path / "net.toml", "-o", tmp_path / "cell.ode")
    assert (run.status, (tmp_path / "cell.ode").read_text()) == (2, CELL)


def test_fuzzed_files_are_read_or_refused_in_one_line(ode):
    pieces = [
        *"xya1.()()+-*/^<>=&|,'\\!@#  \n",
        "if(",
        ")then(",
        ")else(",
        "\npar ",
        "\nf(x)=",
        "f(",
    ]
    chance, accepted = random.Random(3), 0
    for _ in range(300):
        text = "".join(chance.choices(pieces, k=chance.randint(1, 8)))
        try:
            accepted += bool(ode(f"par a=2\ny'=x\nx'=y{text}").nodes)
        except InputError as error:
            assert str(error).isprintable()
    assert accepted > 10


def morris_lecar(_, state):
    """The example's cell, written out by hand."""
    v, w = state
    calcium = 4.4 * (1 + np.tanh((v + 1.2) / 18)) / 2 * (v - 120)
    steady = (1 + np.tanh((v - 2) / 30)) / 2
    voltage = (100 - calcium - 8 * w * (v + 84) - 2 * (v + 60)) / 20
    return np.array([voltage, 0.04 * np.cosh((v - 2) / 60) * (steady - w)])


def coupling_function_by_the_adjoint(count=256):
    """The period, and H at `count` even steps of ψ = θ₂ − θ₁, in radians per unit of time."""
    precisely = {"method": "DOP853", "rtol": 1e-11, "atol": 1e-13, "dense_output": True}

    def upstroke(_, state):
        return state[0]

    upstroke.direction = 1
    run = solve_ivp(morris_lecar, (0, 500), [-20, 0.1], events=upstroke, **precisely)
    start, end = run.t_events[0][-2:]

    def adjoint(t, z):
        steps = run.sol(t)[:, None] + 1e-30j * np.eye(2)
        return -(morris_lecar(t, steps).imag * 1e30).T @ z

    z = [1.0, 0.0]
    for _ in range(4):  # backwards in time, the adjoint converges on its periodic solution
        back = solve_ivp(adjoint, (end, start), z, **precisely)
        z = back.y[:, -1]
    times = np.linspace(start, end, count, endpoint=False)
    states, response = run.sol(times), back.sol(times)
    response *= 2 * np.pi / (end - start) / np.sum(response * morris_lecar(0, states), axis=0)
    currents = [(np.roll(states[0], -shift) - states[0]) / 20 for shift in range(count)]
    return end - start, np.mean(response[0] * currents, axis=1)


@pytest.mark.slow
def test_the_ring_of_morris_lecar_cells_agrees_with_the_adjoint():
    period, expected = coupling_function_by_the_adjoint()
    result = symred.derive(EXAMPLES / "morris_lecar_ring.toml", 1, normal_form=True)
    module = result.module()
    omega = module.vector_field(0.0)(0, np.zeros(6))[0]
    assert 2 * np.pi / omega == pytest.approx(period, rel=1e-8)
    field = module.vector_field(1.0)
    # H(0) = 0 for a gap junction, so only the link from node 2 acts on node 1.
    angles = np.linspace(0, 2 * np.pi, len(expected), endpoint=False)
    found = [field(0, np.array([0, psi, 0, 0, 0, 0]))[0] - omega for psi in angles]
    assert found == pytest.approx(expected, abs=1e-7 * np.ptp(expected))


def test_names_match_in_any_case_also_where_I_is_the_imaginary_unit(load, tmp_path):
    (tmp_path / "cell.ode").write_text("par Mu=2\nx'=v\nv'=mu*(1-x^2)*v-x\n")
    text = 'nodes = 2\nmodel = "cell.ode"\n[coupling]\n1 = { v = "re(exp(I*x_2))" }'
    network = load(text, {"MU": 3}, name="net.toml")
    assert network.bound["Mu"] == 3
    assert network.written_coupling[0][1] == sympy.cos(sympy.Symbol("x_2"))
