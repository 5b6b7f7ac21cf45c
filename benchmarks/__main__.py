"""Runs each benchmark in a fresh process, and prints a Markdown table.

python -m benchmarks [WORD...] runs those whose name contains one of the words.
"""

import json
import os
import sys
import tempfile

from benchmarks.measure import process

#: module.function: (what is measured, the least baseline / symred that meets the target)
CASES = {
    "commands.connectome_module": ("connectome, order 2, to a module, against the release", 20),
    "commands.connectome_import": ("its import and `vector_field`, against the release", 50),
    "commands.connectome_call": ("one call of its field, against the full equations", 1 / 30),
    "commands.connectome_delays": ("the connectome with delays, against without", 1 / 5),
    "commands.grid_csv": ("power grid, order 3, to CSV, against the release", 10),
    "commands.grid_python": ("the same in Python, against the release", 25),
    "commands.chain_json": ("chain, order 5, closed form to JSON, against FORM", 1),
    "commands.star_module": ("hub of `star:1000` to a symbolic module, against `star:3`", 1 / 4),
    "commands.mean_field_terms": ("mean field, `terms(10)`, against the release", 10),
    "commands.normal_form_symbolic": ("normal form, symbolic, order 4, against plain", 1 / 3),
    "commands.normal_form_floats": ("normal form, floats, order 12, against plain", 1 / 3),
    "networks.tenfold": ("a power grid of ten times the size, to .npz", 1 / 12),
    "networks.one_node": ("one node of the power grid, against all", None),
    "networks.weights": ("decimal weights on the power grid, against whole ones", None),
    "algebra.form_order_5": ("closed form, order 5, against FORM", 3),
    "algebra.form_order_6": ("closed form, order 6, against FORM", 3),
    "algebra.sympy_order_4": ("closed form, order 4, against SymPy", 200),
    "algebra.symengine_order_5": ("closed form, order 5, against symengine", None),
    "algebra.module_order_8": ("symbolic module, order 8, against FORM's order 5", 1),
    "algebra.module_order_12": ("symbolic module, order 12, against order 8", None),
    "floats.order_16": ("floats, order 16, against dictionaries", 50),
    "floats.order_24": ("floats, order 24, whole process, against dictionaries at 16", 2),
    "floats.order_40": ("floats, order 40, whole process, against order 24", None),
    "cycles.pair_order_8": ("van der Pol pair, order 8, against FORM's order 5", 1),
    "cycles.chain_order_4": ("van der Pol chain, order 4, against FORM's order 5", 1 / 5),
    "cycles.sparse_order_2": ("100 sparse van der Pol nodes against one of them, order 2", None),
    "formula.identical_module": ("order-2 module, 10⁶ nodes, against the full equations", 1 / 5),
    "numeric.van_der_pol": ("van der Pol phases, per sample, against solve_ivp", 1000),
    "numeric.fourier_fit": ("the fit, 10⁵ samples, against damoco", 20),
    "networks.startup": ("symred --help against import numpy", 1 / 3),
}


def main(words: list[str]) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    print("| work | baseline | symred | baseline / symred | target | peak memory | remark |")
    print("|---|---|---|---|---|---|---|")
    for name, (what, target) in CASES.items():
        if words and not any(word in name for word in words):
            continue
        module, function = name.split(".")
        code = f"import json, benchmarks.{module} as m; print(json.dumps(m.{function}()))"
        run = process(sys.executable, "-c", code)
        baseline, ours, remark, *memory = json.loads(run.output.splitlines()[-1])
        ratio = baseline / ours
        verdict = (
            "" if target is None else f"{target:.4g}: {'met' if ratio >= target else 'MISSED'}"
        )
        megabytes = memory[0] if memory else run.megabytes
        cells = what, f"{baseline:.3g} s", f"{ours:.3g} s", f"{float(f'{ratio:.3g}'):g}", verdict
        print(f"| {' | '.join(cells)} | {megabytes:,.0f} MB | {remark} |", flush=True)


with tempfile.TemporaryDirectory() as os.environ["BENCHMARK_FOLDER"]:
    main(sys.argv[1:])
