"""Read one cell from an XPPAUT `.ode` file, as if its equations stood in a network file.

A cell is one uncoupled oscillator, usually a neuron.

Read `merge.py` first: it puts the cell into the tables of a network file, after which no other code
knows about XPPAUT. `statements.py` sorts the lines of the file, `formulas.py` turns a right-hand
side into a tree of symred's own expressions, and `cell.py` connects the two. Nothing is executed.
"""
