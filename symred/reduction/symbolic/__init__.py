"""Derives coefficients as formulas in the parameters that have no value.

A network's equations and a request come in. Fourier terms go out, with `Formula`s as their
coefficients, together with the abbreviations that those use. Start with `forms`.

`taped` runs the recursion once, and records its arithmetic on a tape (`symred.algebra.tape`).
Both forms of a result are read off that tape:

- `staged` writes each recorded step as a definition.
- The closed form expands the steps into polynomials. `groups` sorts their terms by links and
  lags, and `closed` writes each group. `lags` writes its angle, and `link_notation` the factors
  C and D of the second order.

`glossary` names the abbreviations of either form. The commonest are the resolvents
ρ = 1/(damping + i · detuning), each of which gives an amplitude's response to one Fourier mode.
"""
