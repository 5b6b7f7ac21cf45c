"""`simulate` against `solve_ivp` on equations written by hand. Times are processor seconds."""

import time

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.measure import CHAIN, comparison, workload
from symred import simulate

OMEGA, ALPHA, LAG, EPSILON, TIME = np.array([-0.7, 0.5, 1.3]), 0.5, 0.3, 0.1, 1000
LINKS = np.exp(1j * LAG) * np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])


@workload("`simulate` the chain to t = 1000, beside orders 1, 2 and 4")
def chain_command(folder):
    return "simulate", CHAIN, "--epsilon", EPSILON, "--time", TIME, "--order", "1,2,4"


@comparison("`simulate` three nodes to t = 1000, against `solve_ivp` on the full equations alone")
def chain_against_solve_ivp():
    values = {"omega": OMEGA.tolist(), "alpha": ALPHA, "c": 1, "beta": LAG}
    start = time.process_time()
    run = simulate("chain:3", EPSILON, TIME, values=values)
    ours = time.process_time() - start

    exact = _by_hand(run, 3e-14)[0]
    our_error = abs(run.states - exact).max()
    # The baseline gets the loosest tolerance at which it is as accurate, or else a tight one.
    for tolerance in (1e-9, 1e-10, 1e-11, 1e-12):
        states, theirs = _by_hand(run, tolerance)
        if (their_error := abs(states - exact).max()) <= our_error:
            break
    remark = (
        f"symred also derives, compiles and integrates order 2; error {our_error:.0e}, "
        f"against {their_error:.0e} for DOP853"
    )
    return theirs, ours, remark


def _by_hand(run, tolerance):
    """The amplitudes at the run's times, and the seconds that they took."""
    linear, shear, links = 1j * OMEGA, 1 + 1j * ALPHA, EPSILON * LINKS

    def rates(_, a):
        return (linear + shear * (1 - abs(a) ** 2)) * a + links @ a

    start = time.process_time()
    solution = solve_ivp(
        rates, (0, TIME), run.states[:, 0], "DOP853", run.t, rtol=tolerance, atol=tolerance
    )
    assert solution.success
    return solution.y, time.process_time() - start
