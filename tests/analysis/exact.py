"""Exact results of the full equations, computed without symred."""

import cmath
import math
from functools import partial

import numpy as np
from flint import acb_series, ctx


def taylor(function, order, radius=0.02):
    """The coefficients of an analytic function, from its values on a circle."""
    points = radius * np.exp(2j * np.pi * np.arange(32) / 32)
    values = np.fft.fft([function(z) for z in points], axis=0) / 32
    return values[: order + 1].T / radius ** np.arange(order + 1)


class Symmetric:
    """A symmetric state of Stuart-Landau nodes with μ = 1, from its exact rotating wave.

    Each node receives `feedback(i, ε, Ω)` times its own amplitude. A disturbance of eigenmode q
    receives `response(i, q, ε, Ω, λ)` instead. With i = −1j both give the conjugate equation. All
    of it works on complex numbers and on power series in ε.
    """

    def __init__(self, omega, alpha, modes, feedback, response):
        self.omega, self.alpha, self.modes = omega, alpha, modes
        self.feedback, self.response = feedback, response

    def wave(self, epsilon, frequency):
        """One step of the iteration for Ω, and the squared amplitude."""
        up, down = (self.feedback(i, epsilon, frequency) for i in (1j, -1j))
        growth = (up + down) / 2
        return self.omega + (up - down) / 2j - self.alpha * growth, 1 + growth

    def determinant(self, q, epsilon, frequency, rate):
        square = self.wave(epsilon, frequency)[1]
        a, b = (
            rate
            + (1 + i * self.alpha) * square
            + self.feedback(i, epsilon, frequency)
            - self.response(i, q, epsilon, frequency, rate)
            for i in (1j, -1j)
        )
        return a * b - (1 + self.alpha**2) * square * square

    def series(self, order):
        """Re λ of each eigenmode through this order."""
        ctx.cap = max(ctx.cap, order + 1)
        epsilon = acb_series([0, 1], prec=order + 1)
        frequency, rows = self.omega + 0 * epsilon, []
        for _ in range(order + 1):
            frequency = self.wave(epsilon, frequency)[0]
        for q in self.modes:
            rate = 0 * epsilon
            for _ in range(order + 1):
                rate -= self.determinant(q, epsilon, frequency, rate) / 2
            row = [0.0 if 0 in c.real else float(c.real) for c in rate.coeffs()[: order + 1]]
            rows.append(np.pad(row, (0, order + 1 - len(row))))
        rows = np.array(rows)
        return np.where(abs(rows) > 1e-12 * abs(rows).max(axis=0).clip(1), rows, 0)

    def growth(self, epsilon, guesses):
        """The largest real part of the roots near `guesses`, which are updated, or None."""
        try:
            frequency = _secant(lambda x: self.wave(epsilon, x)[0] - x, guesses[0]).real
            if self.wave(epsilon, frequency)[1].real <= 0:
                return None
            guesses[:] = (
                frequency,
                *(
                    _secant(
                        partial(self.determinant, q, epsilon, frequency), rate + 1e-3j * epsilon
                    )
                    for q, rate in zip(2 * self.modes, guesses[1:], strict=True)
                ),
            )
        except ArithmeticError:
            return None
        return max(rate.real for rate in guesses[1:])

    def change(self, end, steps=120):
        """The first ε from 0 to `end` at which the phase or amplitude roots change stability."""
        guesses, last = [self.omega] + [0] * len(self.modes) + [-2] * len(self.modes), None
        for epsilon in end * np.linspace(0, 1, steps + 1)[1:] ** 2:
            if (growth := self.growth(float(epsilon), guesses)) is None:
                return None
            if last and (growth > 0) != (last[1] > 0):
                low, high = last[0], float(epsilon)
                for _ in range(40):
                    middle = (low + high) / 2
                    has_changed = ((self.growth(middle, guesses) or 0) > 0) == (growth > 0)
                    low, high = (low, middle) if has_changed else (middle, high)
                return high
            last = float(epsilon), growth
        return None


def _secant(function, x):
    other = x + 1e-4
    for _ in range(60):
        value = function(x)
        if abs(value) < 1e-14 or abs(x - other) < 1e-15:
            return x
        x, other = x - value * (x - other) / (value - function(other)), x
    raise ArithmeticError


def _exp(x):
    return x.exp() if isinstance(x, acb_series) else cmath.exp(x)


def ring(count, twist, omega, alpha, beta, delay=0.0, diffusive=False):
    """A twisted state of a ring with links of strength 1. Two nodes are a pair."""
    k = 2 * math.pi * twist / count

    def neighbours(p):
        return math.cos(p) * min(2, count - 1)

    def response(i, q, epsilon, frequency, rate):
        p = k + (i / 1j).real * 2 * math.pi * q / count
        arriving = neighbours(p) * _exp(-(i * frequency + rate) * delay)
        return epsilon * cmath.exp(i * beta) * (arriving - diffusive * neighbours(0))

    modes = list(range(1, count // 2 + 1))
    return Symmetric(omega, alpha, modes, lambda i, e, f: response(i, 0, e, f, 0), response)


def star(count, alpha, beta):
    """Synchrony of a diffusive star, whose Laplacian has the eigenvalues 1 and `count`."""

    def response(i, q, epsilon, frequency, rate):
        return -q * epsilon * cmath.exp(i * beta)

    return Symmetric(1, alpha, [1, count], lambda i, e, f: 0 * e, response)


def relay(count, is_synchronous, alpha, beta, damping, hub):
    """Nodes of frequency 1 around a linear damped hub: in phase, or else a pair in antiphase."""

    def through_hub(i, epsilon, frequency, rate):
        gain = count * epsilon * epsilon * cmath.exp(2 * i * beta)
        return gain / (damping + rate + i * (frequency - hub))

    if is_synchronous:
        return Symmetric(1, alpha, [1], lambda i, e, f: through_hub(i, e, f, 0), lambda *_: 0)
    return Symmetric(
        1, alpha, [1], lambda i, e, f: 0 * e, lambda i, q, e, f, rate: through_hub(i, e, f, rate)
    )


def random_case(kind, random):
    """A seeded network as (source, values, options), a state of it, and its exact solution."""
    alpha, beta = np.round(random.uniform([-3, -1.6], [3, 1.6]), 2).tolist()
    values = {"omega": 1, "alpha": alpha, "beta": beta, "c": 1}
    if kind == "star":
        count = int(random.integers(3, 7))
        return (f"star:{count}", values, {"diffusive": True}), "sync", star(count, alpha, beta)
    if kind == "relay":
        is_synchronous = bool(random.random() < 0.7)
        count = int(random.integers(2, 4)) if is_synchronous else 2
        damping, hub = np.round(random.uniform([0.3, -1], [2, 3]), 2).tolist()
        own = {"mu": (1, -damping), "nu": (1 + alpha, hub), "beta": (1, 0), "gamma": (alpha, 0)}
        link = {"to": count + 1, "both": True, "strength": 1, "lag": beta}
        source = {
            "nodes": count + 1,
            "dimensional": {key: [round(x, 2)] * count + [y] for key, (x, y) in own.items()},
            "link": [link | {"from": k + 1} for k in range(count)],
        }
        exact = relay(count, is_synchronous, alpha, beta, damping, hub)
        return (source, {}, {}), "sync" if is_synchronous else "0,pi", exact
    count = 2 if kind == "pair" else int(random.integers(3, 8))
    twist, diffusive = int(random.integers(2)), bool(random.random() < 0.5)
    delay = round(random.uniform(0.2, 2), 2) if random.random() < 0.3 else 0
    source = "chain:2" if count == 2 else f"ring:{count}"
    exact = ring(count, twist, 1, alpha, beta, delay, diffusive)
    return (source, values, {"diffusive": diffusive, "delay": delay}), f"twist:{twist}", exact
