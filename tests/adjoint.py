"""The period, phase response and first-order coupling function of a [model], by SciPy alone.

This is the textbook way: shooting for the cycle, and the adjoint equation backwards in time. It
shares nothing with symred but the parsed equations. Use it as `from adjoint import Adjoint`.
"""

import numpy as np
import sympy
from scipy.integrate import odeint, solve_ivp


class Adjoint:
    """The cycle of the first node, from a state near it and a rough period.

    `turns` says how often each variable rotates in a period. `states` and `response` have a row
    for each variable, and a column for each of `samples` evenly spaced times.
    """

    def __init__(self, network, start, period, turns=0, samples=1024):
        self.network, variables = network, sympy.symbols(network.variables)
        flow = sympy.Matrix(network.flow[0]).replace(sympy.exp, sympy.Function("bounded_exp"))
        slopes = sympy.Matrix(network.flow[0]).jacobian(variables)
        slopes = slopes.replace(sympy.exp, sympy.Function("bounded_exp"))
        names = [{"bounded_exp": lambda x: np.exp(min(x, 300))}, "math"]
        rates = sympy.lambdify([variables], list(flow), names)
        rows = sympy.lambdify([variables], slopes.tolist(), names)
        size, x, rotation = len(start), np.array(start, dtype=float), 2 * np.pi * np.array(turns)

        def variational(y, _):
            pushed = np.array(rows(y[:size])) @ y[size:].reshape(size, size)
            return [*rates(y[:size]), *pushed.ravel()]

        path = odeint(lambda y, _: rates(y), x, np.linspace(0, period, 200), mxstep=10**6)
        scale = np.maximum(abs(path).max(axis=0), 1e-30)
        errors = 1e-13 * np.append(scale, np.outer(scale, 1 / scale) * 1e4)
        for _ in range(12):
            begin, options = np.append(x, np.eye(size)), {"atol": errors, "mxstep": 10**6}
            end = odeint(variational, begin, [0, period], rtol=1e-12, **options)[-1]
            monodromy = end[size:].reshape(size, size) * scale / scale[:, None]
            matrix = np.block(
                [
                    [monodromy - np.eye(size), (rates(end[:size]) / scale)[:, None]],
                    [rates(x) / scale, 0],
                ]
            )
            step = np.linalg.solve(matrix, np.append((x + rotation - end[:size]) / scale, 0))
            x, period = x + step[:size] * scale, period + step[size]
            if abs(step).max() < 1e-7:
                break
        else:
            raise AssertionError("the shooting did not converge")

        def integrated(function, span, initial, sizes):
            options = {"rtol": 1e-12, "atol": 1e-14 * sizes, "dense_output": True}
            run = solve_ivp(function, span, initial, "LSODA", first_step=1e-10 * period, **options)
            assert run.success
            return run.sol

        cycle = integrated(lambda _, y: rates(y), (0, period), x, scale)
        self.multipliers, vectors = np.linalg.eig(monodromy.T)
        last = vectors[:, abs(self.multipliers - 1).argmin()].real / scale
        last *= 2 * np.pi / period / (last @ rates(x))
        response = integrated(lambda t, z: -z @ rows(cycle(t)), (period, 0), last, 1 / scale)
        times = np.arange(samples) * period / samples
        self.period, self.states, self.response = period, cycle(times), response(times)

    def coupling_function(self, count):
        """H of the first node of a like pair, at ψ = θ₂ − θ₁ = 2πm/count for each m."""
        coupling = sympy.lambdify(self.network.symbols[:2], self.network.coupling[0], "numpy")
        samples, values = self.states.shape[1], []
        for m in range(count):
            pushes = coupling(self.states, np.roll(self.states, -m * samples // count, axis=1))
            values.append(sum(z * g for z, g in zip(self.response, pushes, strict=True)).mean())
        return np.array(values)
