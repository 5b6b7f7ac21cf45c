"""How short the printed formulas are, and an author's options for them."""

import json
import re

import pytest

import symred

EQUAL = ("--set", "omega=omega", "--set", "c=1", "--set", "beta=beta")
TRIANGLE = ("complete:3", "--delay", "tau", *EQUAL, "--set", "beta=0")
RING = ("ring:8", *EQUAL, "--node", 1, "--content", "equations")
STAR = ("star:6", *EQUAL, "--set", "omega=0", "--set", "omega_1=Delta", "--normal-form")
LEAF = (*STAR, "--node", 2, "--content", "equations")
DETUNED = ("chain:2", *EQUAL, "--set", "omega_1=omega+Delta", "--order", 3, "--node", 1)
NUMBERS = ("chain:2", "--set", "omega=1", "--set", "c=1", "--set", "beta=0.3", "--set", "alpha=0.5")


def waves(printed):
    return len(re.findall("sin|cos", printed))


def left_sides(tex):
    return re.findall(r"(\S+) &=", tex)


@pytest.mark.parametrize(
    ("words", "by_hand"),
    [
        (("derive", *TRIANGLE, "--node", 1, "--content", "equations"), 9),
        (("derive", *RING), 7),
        (("derive", *LEAF, "--no-shift"), 6),
        (("states", *TRIANGLE, "--at", "sync", "--order", 3), 17),
    ],
)
def test_formulas_have_no_more_sines_and_cosines_than_by_hand(cli, words, by_hand):
    text, tex = cli(*words).out, cli(*words, "--bare").out
    assert 0 < waves(text) == waves(tex) <= by_hand
    assert "alpha" not in text.split("atan(alpha)")[1] or words[0] == "states"


@pytest.mark.parametrize("family", ["complete", "ring", "star"])
def test_the_number_of_terms_does_not_grow_with_the_network(derive, family):
    words = (*EQUAL, "--node", 2, "--content", "equations")
    assert waves(derive(f"{family}:9", *words)) == waves(derive(f"{family}:14", *words))


def test_plain_notation_has_one_term_for_each_mode(derive):
    text = derive(*RING, "--notation", "plain")
    assert not re.search(r"\beta\b|delta|Σ", text)
    assert "(cos(beta) + alpha*sin(beta))*sin(φ_8 - φ_1)" in text
    assert len(re.findall(r"(?:sin|cos)\([^()]*φ", text)) == 16


def test_the_shear_angle_is_not_introduced_where_it_saves_nothing(derive):
    assert not re.search(r"\beta\b|delta", derive(*RING, "--set", "alpha=0"))
    assert not re.search(r"\beta\b|delta", derive("chain:3"))


def test_a_resolvent_that_occurs_twice_is_written_out(derive, network):
    one_link = network("nodes = 2\nlink = [{from = 2, to = 1}]")
    text = derive(one_link, "--content", "equations")
    assert not re.search("rho|C_|D_", text)
    assert text.count("4 + (omega_1 - omega_2)**2") == 1


def test_names_of_the_user_are_not_taken(derive):
    text = derive(*RING, "--set", "beta=delta", "--set", "c=j")
    assert "Σ_{l=2,8} sin(φ_l - φ_1 + delta - delta_alpha)" in text


def test_a_parameter_never_looks_like_a_phase(derive):
    tex = derive(*LEAF, "--set", "beta=theta_2", "--bare")
    assert r"\theta_{j} - \theta_{2} + 2 \,\texttt{theta\_2}" in tex


def test_differences_have_no_needless_signs(derive):
    for notation in ("short", "plain"):
        text = derive("chain:3", *EQUAL, "--content", "differences", "--notation", notation)
        assert not re.search(r"- \(-|2\*\([^()]*\)/4|alpha\*\*2 \+ 1", text)


def test_an_equation_starts_with_neither_zero_nor_a_needless_minus(derive):
    assert "dψ/dt =\n    ε [" in derive("chain:2", *EQUAL, "--content", "differences")
    words = (*RING, "--set", "omega=nu-g")
    assert "dφ_1/dt = nu - g\n" in derive(*words)
    assert r"&= \nu - g" in derive(*words, "--bare")
    assert "dφ_1/dt = 0\n" in derive(*RING, "--set", "omega=0", "--set", "c=0")


def test_a_subtracted_constant_stands_last(derive):
    assert "- 2*sin(beta - delta) ]" in derive(*RING, "--diffusive", "--order", 1)


def test_one_minus_a_cosine_is_a_squared_sine(cli, derive):
    pair = ("chain:2", *EQUAL, "--content", "differences")
    assert "- eta**2*sin(beta)**2*sin(2ψ)" in derive(*pair)
    assert r"\sin^{2}\beta" in cli(
        "states", "chain:2", *EQUAL, "--at", "sync", "--bare"
    ).out.replace(" ", "")


def test_a_numeric_shear_has_one_spelling(derive):
    text = derive(*LEAF, "--set", "beta=0", "--set", "alpha=0.5")
    assert "eta = sqrt(5)/2" in text
    assert "eta**2" not in text
    assert "ε² [  1/Delta\n" in text
    text = derive(*RING, "--set", "alpha=1", "--order", 1)
    assert "delta = pi/4" in text
    assert "sin(φ_j - φ_1 + beta - delta)" in text


@pytest.mark.parametrize("alpha", ["alpha", "4*a"])
def test_the_squared_modulus_has_one_spelling(derive, alpha):
    text = derive("ring:4", "--set", f"alpha={alpha}", "--content", "equations")
    assert "eta**2" in text
    assert len(re.findall(r"1 \+ (?:alpha|16\*a)\*\*2", text)) == 1


def test_a_drive_puts_no_index_on_the_shear_angle(derive, network):
    forced = network('nodes = 1\ntime = "t"\ncoupling.1 = "F*exp(I*nu*t)"')
    assert "sin(φ_drive - φ_1 - delta)" in derive(forced, "--content", "equations")


def test_without_the_shift(cli, derive):
    assert left_sides(derive(*LEAF, "--bare", "--no-shift"))[0] == r"\dot\theta_{2}"
    for format in ("table", "latex", "csv"):
        words = (*STAR, "--node", 2, "--format", format)
        assert re.search("Shift|Change of|shift,", derive(*words))
        assert not re.search("Shift|Change of|shift,", derive(*words, "--no-shift"))


def test_rounding_keeps_the_layout(cli, derive):
    assert derive(*NUMBERS, "--round", 3, "--node", 1).splitlines()[3:5] == [
        "   n  l·φ           a          b",
        "   1  φ_2 - φ_1    -0.182      1.1",
    ]
    for words in (["--bare"], ["--content", "equations"], ["--digits", 30]):
        assert set(re.findall(r"0\.18\d*", derive(*NUMBERS, "--round", 4, *words))) == {"0.1821"}
    for words in (["--at", "sync"], ["--epsilon", 1 / 64], ["--epsilon", 1 / 64, "--bare"]):
        table = re.sub(
            r".*(ε|epsilon) =.*|%.*", "", cli("states", *NUMBERS, "--round", 2, *words).out
        )
        assert re.search(r"\.\d", table)
        assert not re.search(r"[1-9]\.\d\d|\.0*[1-9]\d\d", table)


def test_a_display_ends_as_a_sentence_does(derive):
    tex = derive(*RING, "--bare", "--remainder", "--end", ".")
    assert re.findall(r"(.) \\label", tex) == [",", ",", "."]
    assert r"+ O(\varepsilon^{3}), \label{eq:phase-1}" in tex
    assert derive(*RING, "--remainder").endswith("  + O(ε³)\n")


def test_files_of_one_paper_give_no_symbol_two_meanings(derive):
    words = (*DETUNED, "--bare")
    first = set(left_sides(derive(*words)))
    second = derive(*words, "--set", "mu=2", "--symbol-tag", "b")
    assert r"\rho_{2}" in first
    assert r"\rho_{b,2}" in left_sides(second)
    assert first.isdisjoint(left_sides(second))
    assert r"\rho_{2}" not in second
    renamed = derive(*words, "--rename", "rho=g", "--rename", "alpha=q")
    assert "g_{2}" in left_sides(renamed)
    assert not re.search(r"\\rho|\\alpha", renamed)


def test_definitions_can_be_given_once(derive):
    words = (*RING, "--bare")
    assert left_sides(derive(*words)) == [r"\dot\varphi_{1}", r"\eta", r"\delta"]
    assert left_sides(derive(*words, "--definitions", "only")) == [r"\eta", r"\delta"]
    assert left_sides(derive(*words, "--definitions", "none")) == [r"\dot\varphi_{1}"]
    tagged = derive(*words, "--defined", "eta", "--symbol-tag", "b")
    assert left_sides(tagged) == [r"\dot\varphi_{1}", r"\delta_{b}"]
    assert r"\varepsilon \eta \sum" in tagged
    angle = ("chain:2", *EQUAL, "--content", "differences", "--rename", "psi=chi")
    assert left_sides(derive(*angle, "--bare"))[:2] == [r"\dot\chi", r"\chi"]
    assert "dchi/dt" in derive(*angle)


def test_the_options_are_keywords_in_python(derive):
    values = {"omega": 0, "omega_1": "Delta", "c": 1, "beta": "beta"}
    result = symred.derive("star:6", values=values, nodes=[2], normal_form=True)
    options = {"no_shift": True, "rename": {"Delta": "x"}, "defined": ["eta"], "remainder": True}
    flags = ("--no-shift", "--rename", "Delta=x", "--defined", "eta", "--remainder")
    assert result.render(content="equations", **options) == derive(*LEAF, *flags)
    with pytest.raises(symred.InputError, match="round= takes a number of digits"):
        result.render(round=2.5)


def test_a_table_of_states_keeps_the_phases_on_one_line(cli):
    words = ("complete:3", *NUMBERS[1:], "--epsilon", 0.05, "--round", 6, "--bare")
    rows = [row for row in cli("states", *words).out.splitlines() if r"\theta = " in row]
    assert rows
    assert all(re.search(r"\\theta = \(0,[^,]*,[^,]*,[^,]*,[^,]*\)\$", row) for row in rows)


def test_json_has_no_shear_angle(cli):
    saved = json.loads(cli("states", *TRIANGLE, "--at", "sync", "--format", "json").out)
    assert saved["definitions"] == []
    assert saved["states"][0]["frequency"][1] == "-2*(sin(omega*tau) + alpha*cos(omega*tau))"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--notation short", "is for --content equations"),
        ("--remainder", "is for --content equations"),
        ("--no-shift", "is for a normal form"),
        ("--normal-form --no-shift --format json", "not for json"),
        ("--round 3 --format csv", "is for table and latex"),
        ("--round 0", "from 1 on"),
        ("--end , --format latex", "needs --bare"),
        ("--definitions only", "needs --bare"),
        ("--rename C", "write OLD=NEW"),
        ("--rename C=2x", "is not a name"),
        ("--rename C=c", "would both be c_"),
        ("--symbol-tag a_b", "only letters and digits"),
    ],
)
def test_options_that_make_no_sense_are_refused(cli, flags, message):
    run = cli("derive", "chain:2", *flags.split())
    assert (run.status, run.out) == (2, "")
    assert message in run.err
