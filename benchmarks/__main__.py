"""Runs each benchmark in a fresh process, and prints a Markdown table.

python -m benchmarks [WORD...] runs those whose name contains one of the words.
"""

import json
import os
import sys

from benchmarks.measure import process

#: module.function: (what is measured, the least baseline / symred that meets the target)
CASES = {
    "algebra.form_order_5": ("closed form, order 5, against FORM", 3),
    "algebra.form_order_6": ("closed form, order 6, against FORM", 3),
    "algebra.sympy_order_4": ("closed form, order 4, against SymPy", 200),
    "algebra.symengine_order_5": ("closed form, order 5, against symengine", None),
    "algebra.module_order_8": ("symbolic module, order 8, against FORM's order 5", 1),
    "algebra.module_order_12": ("symbolic module, order 12, against order 8", None),
    "floats.order_16": ("floats, order 16, against dictionaries", 50),
    "floats.order_16_tuned": ("floats, order 16, against dictionaries tuned for the chain", 50),
    "floats.order_24": ("floats, order 24, whole process, against dictionaries at 16", 2),
    "floats.order_40": ("floats, order 40, whole process, against order 24", None),
    "networks.ring": ("ring of 10,000 against ring of 1,000, order 3", 1 / 12),
    "networks.sparse": ("5,000 sparse nodes against one of them, order 3", None),
    "networks.weights": ("decimal against whole weights, order 3", None),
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
        # A benchmark that starts processes gives the memory of symred's own as a fourth item.
        baseline, ours, remark, *memory = json.loads(run.output.splitlines()[-1])
        ratio = baseline / ours
        verdict = (
            "" if target is None else f"{target:.4g}: {'met' if ratio >= target else 'MISSED'}"
        )
        megabytes = memory[0] if memory else run.megabytes
        cells = what, f"{baseline:.3g} s", f"{ours:.3g} s", f"{float(f'{ratio:.3g}'):g}", verdict
        print(f"| {' | '.join(cells)} | {megabytes:,.0f} MB | {remark} |", flush=True)


main(sys.argv[1:])
