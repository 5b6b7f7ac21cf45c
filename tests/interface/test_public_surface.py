"""The names, arguments and flags that later releases must keep. Add to these; never take away."""

import inspect
import re
from operator import attrgetter

import pytest

import symred

ARGUMENTS = {
    "Fit.coefficient": "node mode",
    "Formula.equation": "order",
    "Formula.psi": "order",
    "Formula.render": "format",
    "Formula.save": "path format",
    "Formula.terms": "order",
    "Reconstruction.power": "node mode",
    "Reduction": "network exact digits",
    "Reduction.up_to": "order nodes amplitudes form force executor normal_form slow cutoff",
    "Result.amplitude": "node order",
    "Result.coefficient": "node order mode amplitude shift",
    "Result.differences": "order",
    "Result.equation": "node order",
    "Result.render": "format",
    "Result.save": "path format",
    "Result.shift": "node order",
    "Result.state": "node order",
    "Result.terms": "node order amplitude shift",
    "States.plot": "path",
    "States.render": "format",
    "States.save": "path format",
    "Verification.plot": "path",
    "derive": "network order nodes amplitudes form exact digits force executor "
    "normal_form slow cutoff",
    "fit": "phases velocities harmonics zero_sum window",
    "formula": "order identical mean_field diffusive force form values",
    "load_network": "source values symbolic diffusive node_table directed transpose "
    "layout header weight decimal encoding delay",
    "load_result": "path",
    "phases": "network states epsilon executor",
    "reconstruct": "network epsilon harmonics samples protocol all_modes seed executor",
    "states": "network order at epsilon range near normal_form slow seed force",
    "verify": "network order result tolerance seed force executor normal_form slow",
}
MEMBERS = {
    "Fit": "amplitudes coefficient condition cos modes nodes noise residual samples sin",
    "Formula": "equation module order psi render save stability symbols terms",
    "Reconstruction": "amplitudes epsilons fits frequencies modes nodes power powers",
    "Reduction": "up_to",
    "Result": "amplitude coefficient epsilon equation evaluate module nodes order"
    " parameters phases render save terms differences errors shift state",
    "States": "epsilon module nodes order plot ranges render save states",
    "Term": "cos mode node order sin",
    "Verification": "drawn higher_orders_help limits nodes order passed plot residuals "
    "tolerance verdict",
}
FLAGS = {
    "derive": "--amplitudes --as --classify --content --decimal --diffusive "
    "--digits --directed --encoding --exact --force --form --format "
    "--header --jobs --no-header --node --node-table --order --output "
    "--scheduler --set --standalone --symbolic --templates --transpose "
    "--two-column --undirected --weight --normal-form --slow --cutoff --plot "
    "--bare --one-column --label-prefix --delay",
    "states": "--as --at --bare --decimal --diffusive --directed --encoding --epsilon --force "
    "--format --header --label-prefix --no-header --node-table --normal-form --one-column --order "
    "--output --plot --range --seed --set --slow --standalone --symbolic --templates --transpose "
    "--two-column --undirected --weight --delay",
    "show": "--as --decimal --diffusive --directed --encoding --format --header"
    " --no-header --node-table --output --set --symbolic --transpose "
    "--undirected --weight",
    "formula": "--diffusive --force --format --identical --mean-field --motifs "
    "--order --output --standalone --templates --two-column --stability --form --set --bare "
    "--one-column --label-prefix",
    "reconstruct": "--all-modes --as --decimal --diffusive --directed --encoding "
    "--epsilon --format --harmonics --header --jobs --no-header "
    "--node-table --output --plot --protocol --samples --scheduler "
    "--seed --set --transpose --undirected --weight",
    "verify": "--as --decimal --diffusive --directed --encoding --force --format "
    "--header --jobs --no-header --node-table --order --output --plot "
    "--result --scheduler --seed --set --symbolic --tolerance "
    "--transpose --undirected --weight --normal-form --slow --delay",
}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments_keep_their_names_and_places(name):
    promised = ARGUMENTS[name].split()
    found = inspect.signature(attrgetter(name)(symred)).parameters
    placed = [key for key, p in found.items() if key != "self" and p.kind is not p.KEYWORD_ONLY]
    assert placed[: len(promised)] == promised[: len(placed)]
    assert set(promised) <= set(found)


@pytest.mark.parametrize("name", MEMBERS)
def test_classes_have_the_promised_members_and_no_others(name):
    cls = getattr(symred, name)
    members = {*dir(cls), *inspect.get_annotations(cls)} - set(dir(tuple))
    assert {member for member in members if member[0] != "_"} == set(MEMBERS[name].split())


@pytest.mark.parametrize("command", FLAGS)
def test_commands_keep_their_flags(cli, capsys, command):
    with pytest.raises(SystemExit):
        cli(command, "--help")
    assert set(FLAGS[command].split()) <= set(re.findall(r"--[a-z-]+", capsys.readouterr().out))


def test_every_public_name_is_listed():
    listed = {*ARGUMENTS, *MEMBERS, "InputError", "__version__"}
    assert set(symred.__all__) == {name for name in listed if "." not in name}
