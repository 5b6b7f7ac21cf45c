"""Run the full equations of a network beside its phase equations.

A network without symbols goes in, with ε, the times and the starting phases. A `Run` comes out: the
true phases of the full equations, and those of the phase equations of each order.

Read `simulate.py` first. It derives the series, starts on the torus of `torus.py`, and then follows
the full equations (`full.py`, with the integrators of `numeric`) and each `phase_model.py`.
`rates.py` makes a phase model quick to evaluate, and `record.py` defines the result.
"""
