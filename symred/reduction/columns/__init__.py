"""Large networks in floats: the series of all nodes at once, in flat arrays.

A request for numbers comes in, and its terms go out as arrays. A Python object for each of millions
of terms would be too slow. So a series is a table with one row for each term of each node, whose
columns are numpy arrays, and one numpy call does a step for the whole network.

The recursion itself is unchanged. It runs on just two generic nodes, one oscillating and one
damped, and each of their series contains the rows of all real nodes of that kind.

Read `series.py` first, for the table, and then `space.py`, which implements the interface of the
recursion. `subnetwork.py` puts a network into arrays, and `derive.py` runs a request piece by
piece. The columns are defined in `modes.py` and `numbers.py`. `frequencies.py` computes l·ω without
cancellation, and `history.py` the factors that delays bring.
"""
