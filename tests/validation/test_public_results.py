"""What `verify`, `reconstruct` and `phases` offer in Python: values, tables, plots and notes."""

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import symred
from symred.numeric.reconstruct import FitSweep
from symred.plots.labels import mode_label, node_name
from symred.plots.reconstruction import reconstruction_figure

VALUES = {"omega": [1, 1.6], "alpha": 0.5, "c": 1, "beta": 0.3}


@pytest.fixture(scope="module")
def fitted():
    return symred.reconstruct("chain:2", [0.01, 0.02], values=VALUES)


def test_values_also_reach_a_loaded_network(fitted):
    loaded = symred.reconstruct(symred.load_network("chain:2"), [0.01, 0.02], values=VALUES)
    assert loaded.amplitudes == pytest.approx(fitted.amplitudes, abs=1e-14)


def test_a_verification_has_a_table_and_a_curve_for_each_order():
    report = symred.verify("chain:2", values=VALUES, result=symred.derive("chain:2"))
    assert report.passed and not report.drawn
    axes = Figure().add_subplot()
    assert report.plot(ax=axes) is axes.figure and not axes.get_title()
    for n in (1, 2):
        line, dots = axes.lines[2 * n - 2 : 2 * n]
        epsilons, errors = line.get_xdata(), np.fmax(line.get_ydata(), dots.get_ydata())
        first = (errors > report.tolerance).argmax()
        assert line.get_label() == f"order {n}"
        assert epsilons[first - 1] <= report.limits[n] <= epsilons[first]
    pytest.importorskip("pandas")
    assert report.to_frame()["limit"].to_dict() == report.limits


def test_a_reconstruction_names_its_modes(fitted):
    (axes,) = fitted.plot().axes
    curves = {line.get_label(): line.get_ydata() for line in axes.lines}
    name = r"node 1: $\varphi_{\mathrm{2}} - \varphi_{\mathrm{1}}$, $\propto\varepsilon^{1}$"
    assert curves[name] == pytest.approx(np.hypot(1, 0.5) * np.array([0.01, 0.02]), rel=1e-3)
    pytest.importorskip("pandas")
    row = fitted.to_frame().iloc[1]
    assert (row.cos, row.sin) == fitted.fits[0].coefficient(row.node, row["mode"])
    assert row.power == fitted.power(row.node, row["mode"])


def test_slopes_that_no_order_has_do_not_crowd_out_the_others(fitted):
    sweep = FitSweep(fitted.nodes, fitted.epsilons, fitted.fits, fitted.frequencies, "ensemble")
    powers = sweep.powers
    smaller = np.argwhere(powers > 1.5)
    for place, power in zip(smaller[-2:], (0, -1), strict=True):
        powers[tuple(place)] = power
    (axes,) = reconstruction_figure(sweep).axes
    labels = "".join(axes.get_legend_handles_labels()[1])
    assert "varepsilon^{2}" in labels and "varepsilon^{-1}" not in labels


def test_labels_of_nodes_stay_text_in_a_plot(tmp_path):
    labels = [r"$\oops_", "a^b {c} & 5%"]
    network = {"nodes": labels, "link": [{"from": labels[0], "to": labels[1], "both": True}]}
    for result in (
        symred.reconstruct(network, 0.01, values=VALUES),
        symred.simulate(network, 0.01, 1, values=VALUES),
    ):
        result.plot(tmp_path / "figure.svg")  # mathtext would refuse \oops
    with matplotlib.rc_context({"text.usetex": True}):
        assert node_name(labels[1]) == r"a\textasciicircum{}b \{c\} \& 5\%"
        assert mode_label(((0, 2),), labels) == r"$2\varphi[$\$\textbackslash{}oops\_$]$"


@pytest.mark.parametrize(("states", "is_noted"), [([1.0, 2.0], True), ([1 + 0j, 2], False)])
def test_real_states_of_complex_amplitudes_get_a_note(caplog, states, is_noted):
    symred.phases(symred.load_network("chain:2", VALUES), states)
    assert ("give complex amplitudes" in caplog.text) == is_noted
