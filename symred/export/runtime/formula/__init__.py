"""The numerical code of the modules that `symred formula` writes.

Such a module contains its formula as tables of text, and takes the network as an argument. For a
coupling matrix, `network.py` does the work, with the trees summed by `identical.py` or by
`detuned.py`, and differentiated by `dual.py`. Read `network.py` first. `mean_field.py` serves
all-to-all coupling, and `coupling_functions.py` any other oscillator. `common.py` and `matrices.py`
hold what they share.
"""
