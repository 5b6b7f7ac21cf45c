"""Find the stable limit cycle of one oscillator, or say truly why there is none.

An `Oscillator` comes in, and a `numeric.orbit.Orbit` goes out. Start reading at `find.py`, which
follows a solution (`trajectory.py`) until it nearly repeats (`returns.py`), skips the rest of its
approach to the cycle (`shooting.py`), and refines the cycle to round-off (`refine.py`).
`diagnosis.py` establishes the cause of a refusal.
"""
