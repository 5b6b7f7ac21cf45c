"""Stage 3: evaluate every expression with the values, check it, and build the network.

A `Binding` comes in, and a `Network` or a `GeneralNetwork` goes out. Read `assemble.py` first.

- Stuart-Landau networks: `oscillators` computes the constants of the nodes, with `radial` for
  other radial laws; `links` computes the links; `coupling` multiplies out [coupling];
  `small_parameter` handles a network that depends on ε.
- A [model]: `general`.
- Both: `constants` evaluates what may contain no variable, `forcing` turns the time into further
  nodes, and `slips` points out names that probably do not mean what the user thinks.
"""
