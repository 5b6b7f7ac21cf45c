import json
from dataclasses import replace
from pathlib import Path

import pytest

import symred
from symred.validation import checks
from symred.validation import verify as verifying

EXAMPLES = Path(__file__).parents[2] / "examples"
CHAIN = EXAMPLES / "chain.toml"


def family(name, **values):
    return name, *(f"--set={key}={value}" for key, value in values.items())


PAIR = family("chain:2", c=1, beta=0.4, omega_1=0, omega_2=1, alpha="1/2")
RING = family("ring:30", c=1, beta=0.4, omega=1, alpha=0.5)


@pytest.fixture
def check(cli, tmp_path):
    """Derives with some words, edits the JSON, and verifies it with others."""

    def run(derived, against, edit=lambda document: None):
        document = json.loads(cli("derive", *derived, "--format", "json").out)
        edit(document)
        (tmp_path / "result.json").write_text(json.dumps(document))
        return cli("verify", *against, "--result", tmp_path / "result.json")

    return run


def test_symbols_get_seeded_values_and_the_report_ends_with_the_range(cli):
    run = cli("verify", "chain:3")
    assert run.status == 0
    assert "drew values with seed 0: alpha = " in run.err
    verdict, _, first, second, advice = run.out.splitlines()[-5:]
    assert verdict.startswith("PASSED") and "agrees with simulation" in verdict
    assert "order 1   up to ε" in first and "order 2   up to ε" in second
    assert advice.startswith("Higher orders still help")
    assert cli("verify", "chain:3").out == run.out


def test_it_is_the_symbolic_derivation_that_is_checked(monkeypatch):
    def faulty(network, **options):
        expansion = derive(network, **options)
        if network.parameters:
            return replace(expansion, phase=expansion.phase[:-1])
        return expansion

    derive = verifying.derive
    monkeypatch.setattr(verifying, "derive", faulty)
    assert not symred.verify(symred.load_network("chain:2"))


def test_simulation_alone_would_catch_a_fault(monkeypatch):
    network = symred.load_network(CHAIN)
    wrong = verifying.derive(symred.load_network(CHAIN, {"alpha": 0.101}), 2, amplitudes=True)
    blind = checks.substitute
    monkeypatch.setattr(verifying, "derive", lambda *_, **__: wrong)
    monkeypatch.setattr(
        checks, "substitute", lambda *a: (s := blind(*a))._replace(residual=0 * s.residual)
    )
    assert "misses simulation by ε^1.0" in symred.verify(network).verdict


def test_limits_match_errors_measured_along_a_trajectory():
    """At ε = 0.1, orders 1 to 4 miss case I by 1e-2, 2e-3, 4e-4 and 9e-5."""
    network = symred.load_network(CHAIN)
    result = symred.derive(network, 4)
    for order, error in ((1, 1e-2), (4, 9e-5)):
        report = symred.verify(network, result=result, tolerance=error)
        assert report.limits[order] == pytest.approx(0.1, rel=0.1)
        assert report._record.power == pytest.approx(5, abs=0.1)


@pytest.mark.slow
def test_an_exhausted_series_is_recognised():
    report = symred.verify(symred.load_network(CHAIN), 24)
    assert report.passed
    assert not report.higher_orders_help


def test_locked_runs_do_not_flatter_the_range():
    """In synchrony every order is exact, but not on the way there."""
    values = {"c": 1, "beta": -0.5, "omega": 0, "alpha": 1}
    report = symred.verify(symred.load_network("chain:2", values, diffusive=True))
    assert 0.01 < report.limits[1] < report.limits[2] < 0.1


@pytest.mark.slow
def test_a_tiny_next_order_does_not_flatter_the_range(monkeypatch):
    def hopeful(*arguments):
        found = substitute(*arguments)
        found.velocity[-1] *= 1e-5
        return found

    network, substitute = symred.load_network(CHAIN), checks.substitute
    honest = symred.verify(network, 1).limits
    monkeypatch.setattr(checks, "substitute", hopeful)
    assert symred.verify(network, 1).limits == pytest.approx(honest, rel=0.1)


def scale_smallest(document):
    term = min((t for t in document["phase"] if t["order"] == 3), key=lambda t: abs(t["cos"]))
    term["cos"] *= 1.01


def add_spurious(document):
    document["phase"].append({"node": "1", "order": 3, "mode": {"1": -9}, "cos": 1e-7, "sin": 0})


@pytest.mark.parametrize("edit", [scale_smallest, add_spurious, lambda d: d["phase"].pop()])
def test_faults_fail_with_status_1(check, edit):
    run = check((*PAIR, "--order", 3), PAIR, edit)
    assert run.status == 1
    assert "differ from a fresh derivation: 1\n" in run.out
    assert run.out.endswith("FAILED: the result is wrong at order 3.\n")


def test_a_fault_too_small_for_the_residual_is_found(check):
    network = (CHAIN, "--set", "c_3_2=1e-8")
    run = check((*network, "--order", 3, "--amplitudes"), network, scale_smallest)
    assert run.status == 1
    assert "too large" not in run.out


@pytest.mark.parametrize(
    ("derived", "against"),
    [
        (("chain:2", "--order", 4), PAIR),
        (("chain:2", "--order", 3, "--amplitudes"), ("chain:2", "--order", 2)),
        ((*PAIR, "--node", 2), PAIR),
        ((*PAIR, "--exact"), PAIR),
        ((*PAIR, "--digits", 6, "--amplitudes"), PAIR),
        ((CHAIN, "--symbolic"), (CHAIN, "--set", "omega_3=omega_1", "--set", "c=2")),
        ((*RING, "--node", 7, "--order", 3), RING),
    ],
)
def test_right_results_pass_in_any_form(check, derived, against):
    run = check(derived, against)
    assert run.status == 0, run.out + run.err


OWN_NAMES = """
nodes = 2
oscillators = {omega = ["w", "w + d"], alpha = 0.5}
coupling = {1 = "g_in * A_2 + lambda * A_2^2 * conj(A_1)", 2 = "g_out * A_1"}
values = {w = 1, d = 2, g = 1, lambda = 0.25}
"""


@pytest.fixture
def unsimulated(monkeypatch):
    monkeypatch.setattr(checks, "why_not_simulated", lambda model: "not needed here")


@pytest.mark.parametrize(
    "settings",
    [
        {"g": "sqrt(2)", "lambda": "pi/7"},
        {"g_in": "2*g_out", "g": "1/sqrt(3)", "d": "w^2"},
        {"d": "2*u", "w": "sqrt(u)"},
    ],
)
def test_settings_reach_a_symbolic_result(check, tmp_path, unsimulated, settings):
    path = tmp_path / "own.toml"
    path.write_text(OWN_NAMES)
    run = check((path, "--symbolic"), family(path, **settings))
    assert run.status == 0, run.out + run.err
    assert "default" not in run.err


def test_values_that_tie_symbols_together(check, tmp_path, unsimulated):
    path = tmp_path / "tied.toml"
    path.write_text(OWN_NAMES.replace("w = 1, d = 2", 'd = "2*w"'))
    assert check((path,), (path,)).status == 0
    assert check((path, "--symbolic"), (path,)).status == 0


def test_few_digits_do_not_excuse_one_percent(check, unsimulated):
    def scale(document):
        term = min(document["phase"], key=lambda t: (-t["order"], abs(float(t["cos"]))))
        term["cos"] = 1.01 * float(term["cos"])

    assert check((*PAIR, "--order", 3, "--digits", 4), PAIR).status == 0
    assert check((*PAIR, "--order", 3, "--digits", 4), PAIR, scale).status == 1


def test_wrong_frequencies_fail_even_with_the_right_differences(check, unsimulated):
    run = check(PAIR, (*PAIR, "--set=omega_1=1", "--set=omega_2=2"))
    assert run.out.endswith("FAILED: the result is wrong at order 0.\n")


def test_a_frequency_that_cancels_is_no_fault(check, tmp_path, unsimulated):
    path = tmp_path / "still.toml"
    path.write_text('nodes = 1\ndimensional = {mu = "m", nu = "n", beta = 1, gamma = "g"}')
    assert check((path,), family(path, m=3, g=0.1, n=0.3)).status == 0


@pytest.mark.parametrize("form", ["complex", "staged"])
def test_phasors_are_checked_too(check, unsimulated, form):
    def scale(document):
        document["phase"][-1]["phasor"] = f"1.01*({document['phase'][-1]['phasor']})"

    assert check(("chain:2", "--form", form), PAIR).status == 0
    assert check(("chain:2", "--form", form), PAIR, scale).status == 1


def test_any_source_will_do(unsimulated):
    assert symred.verify("chain:2")
    assert symred.reconstruct(CHAIN, 0.01, harmonics=2).nodes == ("1", "2", "3")
    assert symred.phases(CHAIN, [1, 1j, 1])[1][2] == 0.8


@pytest.mark.parametrize("form", [(), ("--exact", "--form", "staged")])
def test_a_saved_normal_form_is_checked_with_its_shift(check, unsimulated, form):
    def scale(document):
        term = document["shift"][-1]
        for part in term.keys() & {"cos", "phasor"}:
            term[part] = f"1.01*({term[part]})" if form else 1.01 * term[part]

    derived = (CHAIN, "--slow", "phi_1 - phi_3", *form)
    assert check(derived, (CHAIN,)).status == 0
    run = check(derived, (CHAIN,), scale)
    assert run.status == 1 and "shift of node 3, order 2" in run.out
    assert "other slow angles" in check(derived, (CHAIN, "--slow", "phi_1 - phi_2")).err


def test_a_small_divisor_ends_the_range_of_a_normal_form(cli):
    """To first order, the pair locks at ε = 0.005. There the angles θ cease to exist."""
    pair = family("chain:2", c=1, beta=0, omega_1=0, omega_2=0.01, alpha=0)
    averaged, kept = (
        json.loads(cli("verify", *pair, option, "--format", "json").out)
        for option in ("--normal-form", "--slow=phi_1-phi_2")
    )
    assert averaged["power"] == pytest.approx(3, abs=0.1)
    assert 0.002 < max(averaged["limits"]) < 0.005
    assert kept["limits"] == [None, None]  # the radii stay equal, so first order is exact


@pytest.mark.parametrize(
    "rest",
    [
        {"coupling": {"1": "(sin(a)^2 + cos(a)^2 - 1) * A_2"}},
        {"coupling": {"1": "((1 + sqrt(2))^2 - 3 - 2*sqrt(2)) * A_2^2"}},
        {"link": [{"from": 2, "to": 1, "strength": 1, "lag": lag} for lag in ("a", "a + pi")]},
    ],
)
def test_a_hidden_zero_is_no_fault(rest):
    assert symred.verify({"nodes": 2, "oscillators": {"omega": 0, "alpha": 1}, **rest})


def test_a_minimal_file_passes(check):
    def strip(document):
        for key in ("form", "digits", "has_amplitude", "defaults", "model"):
            del document[key]
        for term in document["phase"]:
            term.update({part: float(f"{term[part]:.12e}") for part in ("cos", "sin")})

    assert check((*PAIR, "--order", 4), PAIR, strip).status == 0


@pytest.mark.parametrize(
    ("against", "status", "message"),
    [
        ((CHAIN,), 2, "another network"),
        (("chain:2",), 2, "give them with --set"),
        ((*PAIR, "--order", 3), 2, "ends at order 2"),
        ((*PAIR, "--tolerance", 0), 2, "tolerance must be"),
        ((*PAIR, "--normal-form"), 2, "not a normal form"),
        ((*PAIR, "--diffusive"), 1, "wrong at order 1"),
        ((EXAMPLES / "van_der_pol.toml",), 2, "another network"),
    ],
)
def test_results_that_do_not_belong(check, against, status, message):
    run = check(PAIR, against)
    assert run.status == status
    assert message in run.out + run.err


def test_large_networks_get_a_verdict_and_a_range_without_simulation(cli, tmp_path):
    run = cli("verify", *RING, "--format", "json", "--plot", tmp_path / "ring.png")
    report = json.loads(run.out)
    assert report["passed"] and not report["simulated"]
    assert report["skipped"] == "30 nodes are too many to simulate"
    small = cli("verify", "ring:7", *RING[1:], "--format", "json")
    assert json.loads(small.out)["limits"] == pytest.approx(report["limits"], rel=0.15)
    assert (tmp_path / "ring.png").read_bytes().startswith(b"\x89PNG")


def test_plots_are_reproducible_even_with_nothing_to_show(tmp_path):
    report = symred.verify(symred.load_network("chain:2", {"c": 0}))
    for name in ("a.pdf", "b.pdf"):
        report.plot(tmp_path / name)
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
