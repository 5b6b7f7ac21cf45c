"""The names, arguments and flags that later releases must keep. Add to these; never take away."""

import inspect
import json
import re
import tomllib
from operator import attrgetter
from pathlib import Path

import pytest

import symred
from symred.cli.main import COMMANDS

ARGUMENTS = {
    "Fit.coefficient": "node mode",
    "Formula.equation": "order",
    "Formula.psi": "order",
    "Formula.render": "format",
    "Formula.save": "path format",
    "Formula.terms": "order",
    "Reconstruction.plot": "path ax",
    "Reconstruction.power": "node mode",
    "Reduction": "network exact digits values",
    "Reduction.up_to": "order nodes amplitudes form force executor normal_form slow cutoff",
    "Result.amplitude": "node order",
    "Result.coefficient": "node order mode amplitude shift",
    "Result.differences": "order",
    "Result.equation": "node order",
    "Result.plot": "path ax",
    "Result.render": "format",
    "Result.save": "path format",
    "Result.shift": "node order",
    "Result.state": "node order",
    "Result.subs": "values",
    "Result.terms": "node order amplitude shift",
    "Simulation.plot": "path ax",
    "Simulation.render": "format",
    "Simulation.save": "path format",
    "States.plot": "path ax",
    "States.render": "format",
    "States.save": "path format",
    "Verification.plot": "path ax",
    "derive": "network order nodes amplitudes form exact digits force executor "
    "normal_form slow cutoff values",
    "fit": "phases velocities harmonics zero_sum window",
    "formula": "order identical mean_field diffusive force form values delay",
    "coupling_functions": "network order values cutoff force",
    "CouplingFunctions.evaluate": "name phases",
    "CouplingFunctions.plot": "path ax",
    "CouplingFunctions.render": "format",
    "CouplingFunctions.save": "path format",
    "load_network": "source values symbolic diffusive node_table directed transpose "
    "layout header weight decimal encoding delay source_column target_column",
    "load_result": "path",
    "limit_cycle": "network node values",
    "LimitCycle.plot": "path ax",
    "LimitCycle.render": "format",
    "LimitCycle.save": "path format",
    "LimitCycle.response": "phases",
    "LimitCycle.state": "phases",
    "phases": "network states epsilon executor values",
    "reconstruct": "network epsilon harmonics samples protocol all_modes seed executor values",
    "simulate": "network epsilon time order values start samples normal_form slow cutoff seed "
    "force",
    "states": "network order at epsilon range near normal_form slow seed force "
    "within sweep full values executor",
    "verify": "network order result tolerance seed force executor normal_form slow values",
}
MEMBERS = {
    "Fit": "amplitudes coefficient condition cos modes nodes noise residual samples sin",
    "Formula": "equation module order psi render save stability symbols terms to_frame",
    "CouplingFunctions": "errors evaluate module motifs omega order plot render save to_frame",
    "LimitCycle": "floquet_exponents omega period plot render response save state variables",
    "Reconstruction": "amplitudes epsilons fits frequencies modes nodes power powers plot to_frame",
    "Reduction": "up_to",
    "Result": "amplitude coefficient epsilon equation evaluate module nodes order"
    " parameters phases render save terms differences errors shift state plot subs to_frame",
    "States": "epsilon nodes order plot ranges render save states "
    "full_critical searched sweep to_frame",
    "Simulation": "epsilon errors frequencies full nodes orders plot render save states t to_frame",
    "Term": "cos mode node order sin",
    "Verification": "drawn higher_orders_help limits nodes order passed plot residuals "
    "tolerance verdict to_frame",
}
STYLE = "--notation --round --end --rename --symbol-tag --defined --definitions"
FLAGS = {
    "derive": f"{STYLE} --no-shift --remainder "
    "--amplitudes --as --classify --content --decimal --diffusive "
    "--digits --directed --encoding --exact --force --form --format "
    "--header --jobs --no-header --node --node-table --order --output "
    "--scheduler --set --standalone --symbolic --templates --transpose --source --target "
    "--two-column --undirected --weight --normal-form --slow --cutoff --plot "
    "--bare --one-column --label-prefix --delay",
    "states": f"{STYLE} --sweep --full --jobs --scheduler "
    "--as --at --bare --decimal --diffusive --directed --encoding --epsilon --force "
    "--format --header --label-prefix --no-header --node-table --normal-form --one-column --order "
    "--output --plot --range --seed --set --slow --standalone --symbolic --templates --transpose "
    "--source --target "
    "--two-column --undirected --weight --delay",
    "show": "--as --decimal --diffusive --directed --encoding --format --header"
    " --no-header --node-table --output --set --symbolic --transpose --source --target "
    "--undirected --weight --delay",
    "formula": "--diffusive --force --format --identical --mean-field --motifs "
    "--order --output --standalone --templates --two-column --stability --form --set --bare "
    "--one-column --label-prefix --delay --notation --end --remainder --definitions --round "
    "--defined --rename --symbol-tag --cutoff --plot",
    "simulate": "--as --cutoff --decimal --delay --diffusive --directed --encoding --epsilon "
    "--force --format --header --no-header --node-table --normal-form --order --output --plot "
    "--samples --seed --set --slow --source --start --target --time --transpose --undirected "
    "--weight",
    "reconstruct": "--all-modes --as --decimal --diffusive --directed --encoding "
    "--epsilon --format --harmonics --header --jobs --no-header "
    "--node-table --output --plot --protocol --samples --scheduler "
    "--seed --set --transpose --source --target --undirected --weight --delay",
    "verify": "--as --decimal --diffusive --directed --encoding --force --format "
    "--header --jobs --no-header --node-table --order --output --plot "
    "--result --scheduler --seed --set --symbolic --tolerance "
    "--transpose --source --target --undirected --weight --normal-form --slow --delay",
}
LATEX = "standalone two_column one_column bare label_prefix templates command"
STYLE_KEYWORDS = STYLE.replace("--", "").replace("-", "_")
SYMBOLS = "rename symbol_tag defined definitions"
OPTIONS = {
    "Result": f"{LATEX} {STYLE_KEYWORDS} content classify no_shift remainder",
    "Formula": f"{LATEX} motifs notation end remainder {SYMBOLS}",
    "CouplingFunctions": f"{LATEX} round end remainder {SYMBOLS}",
    "States": f"{LATEX} {STYLE_KEYWORDS}",
    "LimitCycle": "round",
    "Simulation": "",
}
PAIR = "chain:2 --order 2 --set omega=1 --set c=1 --set beta=1 --set alpha=2"
CELL = """
nodes = 2
model = { x = "x - y - x*(x^2 + y^2)", y = "x + y - y*(x^2 + y^2)" }
interaction = { x = "x_from" }
link = [{ from = 1, to = 2 }]
"""
SAMPLES = Path(__file__).with_name("format_3")
#: The keys under which everything is named by the user.
USERS_NAMES = ("mode", "angles", "values", "orders", "model", "interaction", "coupling", "defaults")
STATES = "format nodes order angles definitions states"
KEYS = {
    f"states {PAIR} --at sync --diffusive": f"{STATES} phases frequency eigenvalues re im "
    "critical epsilon error full full_critical",
    f"states {PAIR} --at sync --epsilon 0.1": f"{STATES} epsilon phases frequency eigenvalues "
    "re im stable full eigenvalue",
    f"states {PAIR} --at 0,pi --epsilon 3": f"{STATES} epsilon phases frequency eigenvalues "
    "re im stable full why_no_full",
    f"states {PAIR} --range omega_1 --epsilon 0.1": f"{STATES} parameter ranges epsilon from to "
    "searched",
    f"states {PAIR} --sweep beta=0:1:2 --epsilon 0.1:0.2:2": "format nodes order angles axes name "
    "values converged stable",
    f"simulate {PAIR} --epsilon 0.1 --time 1 --samples 2": "format nodes epsilon t full orders",
    "formula CELL --order 1": "format order omega meaning model interaction errors functions name "
    "sum links from to error phase function mode cos sin",
    "show CELL": "format nodes tags parameters variables oscillators node model coupling "
    "interaction links from to strength",
    "show SAMPLES/rotation.toml": "format nodes tags parameters variables angles oscillators node "
    "model coupling links",
    "show SAMPLES/small_parameter.toml": "format nodes tags parameters defaults epsilon "
    "oscillators node omega alpha mu links coupling",
    "formula --order 1 --mean-field --stability --delay tau": "format order identical mean_field "
    "diffusive values delay meaning parameters definitions states name frequency eigenvalues re im",
    f"states {PAIR} --sweep beta=0:1:2 --epsilon 0.1 --at sync --full": "format nodes order "
    "angles axes name values epsilon growth full converged branches phases frequency eigenvalues "
    "re im stable",
    "states chain:3 --set omega=1 --set omega_2=2 --set c=1 --set beta=0 --at sync": f"{STATES} "
    "phases frequency frequencies eigenvalues re im",
    f"derive {PAIR} --content differences": "format nodes order form digits parameters "
    "definitions angles differences node mode cos sin",
    "formula --order 1 --mean-field --stability": "format order identical mean_field diffusive "
    "meaning parameters definitions states name frequency eigenvalues re im",
    "formula --order 1 --identical --delay tau": "format order identical mean_field diffusive "
    "form values delay meaning definitions phase coefficient motif sum links from to conjugated "
    "delayed mode",
    "formula --order 1 --form real --set alpha=1": "format order identical mean_field diffusive "
    "form values meaning definitions phase coefficient motif sum links from to conjugated mode",
}
FIELD = "epsilon order parameters"
MODULE = dict.fromkeys(["NODES", "ORDER", "PARAMETERS", "DEFAULTS"]) | {
    "coefficients": "parameters",
    "vector_field": FIELD,
    "jacobian": FIELD,
    "arrays": FIELD,
    "full_field": "epsilon parameters",
    "state": f"phi {FIELD}",
}
MODULES = {
    "delay": {name: words for name, words in MODULE.items() if name != "full_field"},
    "drive": MODULE,
    "radial": MODULE,
    "damped": MODULE | {"ALL_NODES": None},
    "model": MODULE | {"VARIABLES": None, "ERRORS": None},
    "normal_form": MODULE | {"state": f"theta {FIELD}", "phases": f"theta {FIELD}"},
}


def members(cls):
    names = {*dir(cls), *inspect.get_annotations(cls)} - set(dir(tuple))
    return {name for name in names if name[0] != "_"}


def keys(data):
    """At any depth, but for those that are the user's names."""
    if isinstance(data, dict):
        inner = (value for key, value in data.items() if key not in USERS_NAMES)
        return set(data).union(*map(keys, inner))
    return set().union(*map(keys, data)) if isinstance(data, list) else set()


def offered(module):
    """The arguments of each function, and None for each constant."""
    return {
        name: " ".join(inspect.signature(value).parameters) if callable(value) else None
        for name, value in vars(module).items()
        if name[0] != "_" and not inspect.ismodule(value)
    }


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments_keep_their_names_and_places(name):
    promised = ARGUMENTS[name].split()
    found = inspect.signature(attrgetter(name)(symred)).parameters
    found = {key: p for key, p in found.items() if key != "self" and p.kind is not p.VAR_KEYWORD}
    placed = [key for key, p in found.items() if p.kind is not p.KEYWORD_ONLY]
    assert placed[: len(promised)] == promised[: len(placed)]
    assert set(promised) == set(found)


@pytest.mark.parametrize("name", MEMBERS)
def test_classes_have_the_promised_members_and_no_others(name):
    assert members(getattr(symred, name)) == set(MEMBERS[name].split())


@pytest.mark.parametrize("command", FLAGS)
def test_commands_keep_their_flags(cli, capsys, command):
    with pytest.raises(SystemExit):
        cli(command, "--help")
    found = set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
    assert found == {"--help", *FLAGS[command].split()}


def test_what_is_returned_has_the_promised_members():
    pair = symred.load_network("chain:2", {"omega": "w", "c": 1, "beta": 1, "alpha": 2})
    (locking,) = symred.states(pair, 1, range="w", epsilon=0.1).ranges
    values = {"omega": 1, "c": 1, "beta": 1, "alpha": 2}
    pair = symred.load_network("chain:2", values)
    (series,) = symred.states(pair, at="sync").states
    (state,) = symred.states(pair, at="sync", epsilon=0.1).states
    sweep = symred.states("chain:2", 1, sweep={"beta": [0]}, epsilon=0.1, values=values).sweep
    stability = symred.formula(1, mean_field=True).stability()
    for found, promised in [
        (locking, "epsilon low high"),
        (series, "phases frequency frequencies eigenvalues critical"),
        (series.critical[0], "epsilon error full"),
        (state, "epsilon phases frequency frequencies eigenvalues stable full"),
        (state.full, "frequency eigenvalue"),
        (sweep, "axes converged growth stable full"),
        (sweep.axes[0], "name values"),
        (stability, "eigenvalues render save to_frame"),
    ]:
        assert members(type(found)) == set(promised.split())
    assert set(stability._OPTIONS) == set(OPTIONS["Formula"].split()) - {"motifs"}


def test_networks_have_the_promised_members():
    """They have others too, which are internal."""
    for source, own, of_link in [
        ("chain:2", "omega alpha mu", "lag diffusive delay"),
        (tomllib.loads(CELL), "variables", ""),
    ]:
        network = symred.load_network(source)
        assert {"nodes", "parameters", "links", "defaults", *own.split()} <= set(dir(network))
        assert {"source", "target", "strength", *of_link.split()} <= members(type(network.links[0]))
        assert list(inspect.signature(network.to_frame).parameters) == ["table"]


def test_a_declared_small_parameter_is_shown_in_format_3(cli):
    """A reader of format 1 would take ε in the coupling for an unknown name."""
    done = cli("show", SAMPLES / "small_parameter.toml", "--format", "json")
    assert json.loads(done.out)["format"] == 3


def test_a_limit_cycle_has_only_the_formats_that_describe_it():
    cycle = symred.limit_cycle(tomllib.loads(CELL))
    assert json.loads(cycle.render("json"))["model"][0]["omega"] == pytest.approx(1)
    for format in ("csv", "latex", "numpy"):
        with pytest.raises(symred.InputError, match=f"table and json, but not as {format}"):
            cycle.render(format)


@pytest.mark.parametrize("name", OPTIONS)
def test_render_and_save_keep_their_options(name):
    assert set(getattr(symred, name)._OPTIONS) == set(OPTIONS[name].split())


@pytest.mark.parametrize("command", KEYS)
def test_json_keeps_its_keys(cli, tmp_path, command):
    """Those of saved results are held by the samples of each format."""
    (cell := tmp_path / "cell.toml").write_text(CELL)
    words = (w.replace("CELL", str(cell)).replace("SAMPLES", str(SAMPLES)) for w in command.split())
    done = cli(*words, "--format", "json")
    assert keys(json.loads(done.out)) == set(KEYS[command].split())


@pytest.mark.parametrize("kind", MODULES)
def test_modules_of_results_keep_their_names(kind):
    result = symred.load_result(Path(__file__).with_name("format_2") / f"{kind}.json")
    assert offered(result.module()) == MODULES[kind]


@pytest.mark.parametrize(
    ("variant", "field"),
    [
        ({}, "epsilon K omega alpha order mu max_bytes"),
        ({"identical": True}, "epsilon K omega alpha order mu max_bytes"),
        ({"mean_field": True}, "epsilon strength lag omega alpha order mu"),
        ({"identical": True, "delay": "tau"}, "epsilon K omega alpha order delay mu max_bytes"),
        ({"mean_field": True, "delay": "tau"}, "epsilon strength lag omega alpha order delay mu"),
    ],
)
def test_modules_of_formulas_keep_their_names(variant, field):
    promised = {"ORDER": None, "vector_field": field, "jacobian": field, "state": f"phi {field}"}
    assert offered(symred.formula(1, **variant).module()) == promised


def test_modules_of_coupling_functions_keep_their_names():
    field = "epsilon K order"
    promised = {"ORDER": None, "OMEGA": None, "vector_field": field, "jacobian": field}
    assert offered(symred.coupling_functions(tomllib.loads(CELL), 1).module()) == promised


@pytest.mark.parametrize(
    ("sample", "kind"), [("rotation", "model"), ("switches", "model"), ("small_parameter", "drive")]
)
def test_modules_of_format_3_have_no_further_names(sample, kind):
    assert offered(symred.load_result(SAMPLES / f"{sample}.json").module()) == MODULES[kind]


def test_every_command_and_every_method_with_arguments_is_listed():
    assert set(FLAGS) == set(COMMANDS)
    for cls, names in MEMBERS.items():
        for name in names.split():
            method = getattr(getattr(symred, cls), name, None)
            if inspect.isfunction(method) and f"{cls}.{name}" not in ARGUMENTS:
                parameters = inspect.signature(method).parameters.values()
                assert [p.name for p in parameters if p.kind is not p.VAR_KEYWORD] == ["self"]


def test_every_public_name_is_listed():
    listed = {*ARGUMENTS, *MEMBERS, "InputError", "__version__"}
    assert set(symred.__all__) == {name for name in listed if "." not in name}
