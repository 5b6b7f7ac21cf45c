"""Printed text and LaTeX, read back and compared with the JSON at seeded random values."""

import cmath
import itertools
import json
import random
import re

import pytest
from export.reader import Page, from_text, json_formula, latex_pairs, text_pairs

import symred

SLOW, EPSILON = pytest.mark.slow, 0.7
KINDS = [
    "symbolic",
    "equal",
    "delayed",
    "detuned",
    "complex strength",
    "polynomial",
    "forced",
    "damped",
    "radial",
    "dimensional",
    "own shears",
    "numbers",
    "depends on epsilon",
]


def random_network(kind, generator):
    """A network file of this kind, on a random graph with random values."""
    pick = generator.choice
    size = pick([4, 5, 6] if kind in ("equal", "numbers") else [2, 3])
    pairs = [(j, k) for j in range(1, size + 1) for k in range(1, size + 1) if j != k]
    pairs = pick([pairs, [p for p in pairs if 1 in p], generator.sample(pairs, size)])
    omega = pick([["w"] * size, ["D"] + [0] * (size - 1), [1] + ["w"] * (size - 1)])
    nodes = {"omega": omega, "alpha": pick(["alpha", "alpha", "-q", "1/2", "delta", 0])}
    link = {"strength": pick([1, "c", "j"]), "lag": pick(["beta", "beta", 0, "pi/5", 0.3])}
    table, extra = "oscillators", ""
    match kind:
        case "symbolic":
            nodes, link = {}, {}
        case "equal":
            nodes["omega"] = "w"
        case "delayed":
            link["delay"] = "tau"
        case "detuned":
            nodes |= {"omega": ["D"] + [0] * (size - 1), "mu": pick([1, "mu"])}
        case "complex strength":
            strength = pick(["(1 + I*d)", "(a + I*b)", "g*(1 - I*d)", "(2 + I)"])
            sums = {k: [f"A_{j} - A_{k}" for j, to in pairs if to == k] for _, k in pairs}
            extra = "".join(
                f'coupling.{k} = "{strength}*({"+".join(s)})"\n' for k, s in sums.items()
            )
            pairs = []
        case "polynomial":
            extra = f'coupling.1 = "g*{pick(["A_2^2*conj(A_1)", "conj(A_2)", "A_1*A_2"])}"\n'
        case "forced":
            extra = f'time = "t"\ncoupling.1 = "F*{pick(["cos(nu*t)", "exp(I*nu*t)"])}"\n'
        case "damped":
            table, mu = "dimensional", [1] * (size - 1) + [-1]
            nodes = {"mu": mu, "nu": omega, "beta": 1, "gamma": pick(["q", 0])}
        case "radial":
            table, nodes = "radial", {"growth": "(1/R - 1)/2", "frequency": "w + q*R^2"}
        case "dimensional":
            table, nodes = "dimensional", {"mu": "mu", "nu": "nu", "beta": "b", "gamma": "g"}
        case "own shears":
            nodes["alpha"] = [f"alpha_{k + 1}" for k in range(size)]
        case "depends on epsilon":
            nodes["omega"] = ["w + eps*D"] + ["w"] * (size - 1)
            extra = f'epsilon = "eps"\ncoupling.1 = "eps*g*{pick(["A_2", "A_2^2*conj(A_1)"])}"\n'
        case "numbers":
            nodes, link = {"omega": 1, "alpha": 0.4}, {"strength": 1, "lag": 0.3}
    text = f"nodes = {size}\n{extra}[{table}]\n{entries(nodes)}"
    return text + "".join(f"[[link]]\nfrom = {j}\nto = {k}\n{entries(link)}" for j, k in pairs)


def entries(table):
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())


def seeded_values(saved, generator):
    """Values of the parameters, and those with the JSON's definitions added."""
    parameters = {name: generator.uniform(0.4, 1.4) for name in saved["parameters"]}
    values = dict(parameters)
    for name, formula in saved["definitions"]:
        values[name] = json_formula(formula, values)
    return parameters | {"epsilon": EPSILON}, values


def series(terms, node, phases, values):
    total = 0
    for term in (term for term in terms if term["node"] == node):
        x = sum(index * phases[label] for label, index in term["mode"].items())
        cos, sin = (json_formula(term[part], values) for part in ("cos", "sin"))
        total += EPSILON ** term["order"] * (cos * cmath.cos(x) + sin * cmath.sin(x))
    return total


def expected_equations(saved, phases, values):
    """The value of each right side, in the order in which they are printed."""
    if "differences" in saved:
        starts = {"differences": {each["node"]: each["omega"] for each in saved["angles"]}}
    else:
        own = {each["node"]: each["omega"] for each in saved["model"] if "omega" in each}
        damped = [each["node"] for each in saved["model"] if "omega" not in each]
        starts = {"phase": own, "shift": {k: phases[k] for k in own} if "shift" in saved else {}}
        starts["amplitude"] = dict.fromkeys(own if saved["has_amplitude"] else (), 1)
        starts |= {part: dict.fromkeys(damped, 0) for part in saved.get("state", ())}
    tables = saved | saved.get("state", {})
    return [
        json_formula(start, values) + series(tables[quantity], node, phases, values)
        for quantity, nodes in starts.items()
        for node, start in nodes.items()
    ]


def check_equations(result, generator, content="equations", **options):
    saved = json.loads(result.render("json", content=content.replace("equations", "coefficients")))
    known, values = seeded_values(saved, generator)
    labels = [each["node"] for each in saved["angles"]] if "angles" in saved else saved["nodes"]
    phases = {label: generator.uniform(0, 6) for label in labels}
    letter = "" if "angles" in saved else "theta_" if "shift" in saved else "phi_"
    known |= {letter + label: phase for label, phase in phases.items()}
    expected = expected_equations(saved, phases, values)
    text = result.render(content=content, **options)
    tex = result.render("latex", content=content, bare=True, **options)
    tolerance = 1e-9 if saved["form"] != "numbers" else 1e-5
    for pairs in (text_pairs(text), latex_pairs(tex)):
        pairs = [pair for pair in pairs if pair[0].strip() not in phases]  # not ψ = φ_2 − φ_1
        is_equation = re.compile(r" ?(d|dot|phi_|\||(Re|Im) )(?!elta)").match
        page = Page([pair for pair in pairs if not is_equation(pair[0])], dict(known))
        found = [page.evaluate(right) for left, right in pairs if is_equation(left)]
        assert found == pytest.approx(expected, rel=tolerance, abs=tolerance), text
    assert max(map(len, text.splitlines())) <= 100
    return text, tex


def count_waves(printed):
    return len(re.findall(r"(?<!mean)(?<!angle\\)(sin|cos)", printed))


def check_random_network(load, kind, seed):
    generator = random.Random(f"{kind} {seed}")
    network = load(random_network(kind, generator), name="network.toml")
    is_small = len(network.nodes) == 2 or kind in ("equal", "numbers")
    order = generator.choice([2, 3]) if is_small and seed else 2
    request = generator.choice(
        [{}, {}, {"normal_form": True}, {"amplitudes": True}, {"form": "complex"}, {"nodes": [1]}]
    )
    if len(network.nodes) > 3:
        request |= {"nodes": [1, 2]}
    result = symred.derive(network, order, **request)
    text, tex = check_equations(result, generator, remainder=bool(seed % 2))
    if "mean" not in text:  # only LaTeX defines those
        assert count_waves(text) == count_waves(tex)
    check_equations(result, generator, notation="plain")
    if kind not in ("polynomial", "forced", "damped") and "nodes" not in request:
        check_equations(result, generator, "differences")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [0, pytest.param(2, marks=SLOW)])
def test_equations_of_random_networks(load, kind, seed):
    check_random_network(load, kind, seed)


@pytest.mark.parametrize(
    ("source", "values", "request_", "written"),
    [
        ("complete:7", {}, {"nodes": [1]}, r"Σ_{j<l in {2,...,7}}"),
        ("complete:12", {}, {"nodes": [6]}, r"Σ_{j≠l in J_1}"),
        pytest.param("ring:8", {}, {"nodes": [1], "order": 3}, "Σ_{(j,l,m) in J_", marks=SLOW),
        ("star:6", {"omega_1": "D"}, {"nodes": [2], "normal_form": True}, "Σ_{j=2,...,6}"),
        ("star:4", {"omega_1": "D", "alpha": 0.75}, {"normal_form": True}, "eta = 5/4"),
        ("complete:6", {"alpha": 0}, {"nodes": [1], "order": 3}, "distinct in {2, ..., 6}, l<m}"),
        ("ring:40", {}, {}, "eta*Σ_{j=2,40} sin(φ_j - φ_1 + beta - delta)"),
        ("chain:2", {"omega_1": "D"}, {"form": "staged"}, "Re["),
    ],
)
def test_every_way_to_write_a_sum(source, values, request_, written):
    values = {"omega": "w", "c": 1, "beta": "beta"} | values
    text, _ = check_equations(symred.derive(source, values=values, **request_), random.Random(1))
    assert written in text


@pytest.mark.parametrize("content", ["equations", "differences"])
def test_equations_of_a_model(load, content):
    """The cycle is a circle, so that no order has more terms than are printed."""
    network = load(
        """
        nodes = 2
        [model]
        x = "x - 2*y - (x^2 + y^2)*(x - y/2)"
        y = "y + 2*x - (x^2 + y^2)*(y + x/2)"
        [coupling]
        1 = { x = "x_2" }
        2 = { y = "x_1/2" }
        """,
        name="network.toml",
    )
    is_averaged = content == "differences"
    result = symred.derive(network, 2 if is_averaged else 1, normal_form=is_averaged)
    text, _ = check_equations(result, random.Random(1), content)
    assert count_waves(text) >= 4


@SLOW
def test_a_saved_result_prints_as_a_fresh_one(tmp_path):
    result = symred.derive(symred.load_network("chain:2", delay="tau"), amplitudes=True)
    result.save(tmp_path / "pair.json")
    loaded = symred.load_result(tmp_path / "pair.json")
    for content in ("coefficients", "equations", "differences"):
        for format in ("table", "latex"):
            assert loaded.render(format, content=content) == result.render(format, content=content)


def text_series(text):
    """The sum of each block of rows such as `ε²  re ...`."""
    for block in re.findall(r"^(?:Frequency|Eigenvalue).*((?:\n  .*)*)", text, re.M):
        rows = re.findall(r"^  (ε\S+) +(re |im |)(.*(?:\n   .*)*)", block, re.M)
        for part in sorted({name for _, name, _ in rows}, reverse=True) or [""]:
            terms = [f"{power}*({formula})" for power, name, formula in rows if name == part]
            yield from_text(" + ".join(terms) or "0")


def check_states(seed):
    generator = random.Random(seed)
    pick = generator.choice
    source, at = pick(
        [
            ("chain:2", "sync"),
            ("chain:2", "0,pi"),
            ("complete:3", "sync"),
            ("complete:3", "splay"),
            *((f"ring:{size}", "twist:1") for size in (5, 6, 7)),
        ]
    )
    values = {"omega": "w", "c": pick([1, "c"]), "beta": pick([0, "beta", "pi/5"])}
    values["alpha"] = pick(["alpha", "alpha", 0.5])
    options = pick([{}, {"delay": "tau"}, {"diffusive": True}])
    order = 2 if "ring" in source else 3
    found = symred.states(symred.load_network(source, values, **options), order, at=at)
    saved = json.loads(found.render("json"))
    saved["parameters"] = ["w", "c", "beta", "alpha", "tau"]
    known, values = seeded_values(saved, generator)

    def total(coefficients):
        return sum(json_formula(c, values) * EPSILON**n for n, c in enumerate(coefficients))

    [state] = saved["states"]
    parts = (total(value[part]) for value in state["eigenvalues"] for part in ("re", "im"))
    expected = [total(state["frequency"]), *parts]
    for notation in ("short", "plain"):
        text, tex = found.render(notation=notation), found.render("latex", notation=notation)
        page = Page(text_pairs(text), dict(known))
        in_text = [page.evaluate(formula) for formula in text_series(text)]
        page = Page(pairs := list(latex_pairs(tex)), dict(known))
        rights = [right for left, right in pairs if re.search("Omega|lambda", left)]
        in_latex = [page.evaluate(right) for right in rights]
        assert in_text[0] == pytest.approx(expected[0], rel=1e-9), text
        # Equal and conjugate eigenvalues are printed once, and a part that vanishes not at all.
        assert distinct(in_text) == distinct(in_latex) == distinct(expected, up_to=in_text), text


def distinct(numbers, up_to=None):
    rounded = {round(complex(x).real, 8) for x in numbers} - {0}
    if up_to is not None:
        rounded -= {-x for x in distinct(up_to)} - distinct(up_to)
    return rounded


@pytest.mark.parametrize("seed", [1, *(pytest.param(n, marks=SLOW) for n in range(2, 7))])
def test_series_of_random_states(seed):
    check_states(seed)


def general_values(generator, nodes):
    """Values for every name of `symred formula`, on a random network."""
    draw = generator.uniform
    values = {name: draw(0.4, 1.4) for name in ("alpha", "beta", "c", "mu", "omega", "tau")}
    values["K"] = complex(draw(-1, 1), draw(-1, 1))
    for j in nodes:
        values |= {f"{stem}_{j}": draw(0, 2) for stem in ("phi", "omega", "R", "Theta")}
        values[f"Z_{j}"] = complex(draw(-1, 1), draw(-1, 1))
        for k in nodes:
            values |= {f"{stem}_{j}_{k}": draw(-1, 1) for stem in ("c", "beta")}
            values |= {f"{stem}_{j}_{k}": complex(draw(-1, 1), draw(-1, 1)) for stem in "KL"}

    def rho(added, subtracted):
        detuning = sum(values[f"omega_{j}"] for j in added)
        return 1 / (2 + 1j * (detuning - sum(values[f"omega_{j}"] for j in subtracted)))

    return values | {"rho": rho, "epsilon": EPSILON}


def json_orders(saved, values, nodes):
    """Σ εⁿ Ψ⁽ⁿ⁾ of the first node, from the JSON of a formula."""
    total, definitions = 0, dict(saved["definitions"])
    for term in saved["phase"]:
        text = f"({term['coefficient']})*({term['motif']})"
        text = re.sub(r"rho_\w+", lambda name: f"({definitions[name[0]]})", text)
        for others in itertools.product(nodes, repeat=len(term.get("sum", ()))):
            at = dict(zip(["k", *term.get("sum", ())], [nodes[0], *others], strict=True))
            indexed = re.sub(
                r"_([a-z]+)", lambda m, at=at: "".join(f"_{at[j]}" for j in m[1]), text
            )
            value = json_formula(indexed, values)
            total += EPSILON ** term["order"] * (
                value if "im(" not in saved["meaning"] else value.imag
            )
    return total


def text_orders(text):
    """The same sum from the table, which has a row for each coefficient and its motif."""
    orders = []
    for power, words, rows in re.findall(r"^Ψ_k⁽(.)⁾ = (.*)((?:\n .*)*)", text, re.M):
        terms = []
        for sign, row in re.findall(r"^  ([-+]) (.*(?:\n    .*)*)", rows, re.M):
            parts = re.split(r"\n +× " if "×" in row else r"   +", row)
            terms.append(sign + "*".join(f"({part})" for part in parts))
        indices = re.search(r"Σ over (\S+)", words)
        operator = ("Im " if "Im" in words else "") + (f"Σ_{{{indices[1]}}}" if indices else "")
        orders.append(f"ε{power} {operator} ({' '.join(terms) or 0})")
    return from_text(" + ".join(orders))


@pytest.mark.parametrize(
    "flags",
    [
        "--order 2",
        "--order 2 --identical --form real --delay tau",
        "--order 3 --mean-field --diffusive",
        "--order 3 --mean-field --diffusive --form real",
        *(
            pytest.param(f"--order 3 {flags}", marks=SLOW)
            for flags in (
                "",
                "--form real",
                "--identical --diffusive",
                "--identical --form real --set beta=beta --set mu=mu",
                "--mean-field --form real --delay tau --set alpha=0.5",
                "--mean-field --form real --delay tau --diffusive --notation short",
            )
        ),
    ],
)
def test_the_formula_for_every_network(cli, flags):
    nodes, words = ["1", "2", "3"], ["formula", *flags.split()]
    values = general_values(random.Random(flags), nodes)
    for_json = [word for word in words if word not in ("--notation", "short")]
    expected = json_orders(json.loads(cli(*for_json, "--format", "json").out), values, nodes)
    text, pairs = cli(*words).out, list(latex_pairs(cli(*words, "--bare").out))
    shear = [from_text(each).split("=") for each in re.findall("[ηδ] = [^,\n]*", text)]
    in_text = Page(shear, dict(values), nodes).evaluate(text_orders(text), k="1")
    page = Page([p for p in pairs if p[0].strip() in ("eta", "delta")], dict(values), nodes)
    omega = values["omega_1" if "ω_k" in text else "omega"]
    assert in_text == pytest.approx(expected, rel=1e-10)
    assert page.evaluate(pairs[0][1], k="1") - omega == pytest.approx(expected, rel=1e-10)
