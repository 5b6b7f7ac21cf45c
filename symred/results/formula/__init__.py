"""The records of `symred formula`: phase equations that hold for every network.

`reduction` fills them, and `export` writes them. For Stuart-Landau oscillators, read `variant`
first: it says which formula is meant. `terms` has the records of its terms, of its eigenvalues and
of a module's tables. For any other oscillator, the record is in `coupling_functions`.

A motif is a rooted tree of links. Each term is one motif, summed over all the ways in which the
nodes of a network can take the places of its vertices. A resolvent is a factor 1/(2μ + i l·ω).
"""
