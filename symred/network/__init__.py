"""From a user's description of a network to its exact equations.

A family such as "ring:5", a network file, a graph or a dictionary comes in, with values for its
parameters. A `Network` of Stuart-Landau oscillators or a `GeneralNetwork` goes out; both are
defined in `model`.

Read `load.py` first. It runs three stages, each of which is a folder:

1. `reading` parses the source into a `Specification`: the network as it was written.
2. `binding` decides which value each name gets, and computes a `ValueTable`.
3. `building` evaluates each expression with those values, and checks the result.

`specification.py` and `value_table.py` define the two records that pass between the stages, and
`vocabulary.py` parses one expression in the names of its file. `sources.py` has the types of the
public arguments, and `substitute.py` puts values into a network that is finished already.
"""
