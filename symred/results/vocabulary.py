"""Tell the simplifier which names of a result are shears and delays.

A shear is a value α, such as a non-isochronicity, that enters through the factor 1 + iα. The
simplifier may write that factor in polar form, with the angle arctan α.
"""

from collections.abc import Iterable, Iterator

from symred.expressions.products import Product, name, product_of
from symred.results.expansion import Expansion
from symred.results.nodes import CycleNode, RadialNode, StuartLandauNode
from symred.simplify.vocabulary import Vocabulary, atoms_in


def vocabulary_of(expansion: Expansion) -> Vocabulary:
    """Return the parameters and abbreviations of a result, with the roles that they play."""
    parameters, definitions = frozenset(expansion.parameters), dict(expansion.definitions)
    if expansion.form != "real":
        return Vocabulary(parameters, definitions)
    shears = _distinct(_shears(expansion))
    delays = (product_of(delay.value) for delay in expansion.delays)
    in_delays = frozenset(word for delay in delays for word in delay.names() if word in parameters)
    further_shears = _distinct([*shears, *_strength_shears(expansion)])[len(shears) :]
    return Vocabulary(parameters, definitions, shears, further_shears, in_delays)


def _shears(expansion: Expansion) -> Iterator[Product]:
    """Yield each node's α. Near the cycle of a radial law, Φ'(0) takes its place."""
    indexed_stems = set()
    for node in expansion.model.values():
        if isinstance(node, StuartLandauNode | RadialNode):
            values = [node.alpha] if isinstance(node, StuartLandauNode) else node.isochron[:1]
            for shear in map(product_of, values):
                yield shear
                if (atom := shear.lone_atom()) and not atom.head and "_" in atom:
                    indexed_stems.add(atom.partition("_")[0])
    # The result does not describe the nodes that were not derived, but it has their `alpha_2`.
    yield from (name(p) for p in expansion.parameters if p.partition("_")[0] in indexed_stems)


def _strength_shears(expansion: Expansion) -> Iterator[Product]:
    """Yield b/a for each factor a + ib of a coupling."""
    nodes = (node for node in expansion.model.values() if not isinstance(node, CycleNode))
    terms = (term for node in nodes for term in product_of(node.coupling).terms())
    for atom in dict.fromkeys(atom for term in terms for atom in atoms_in(term)):
        if atom.head == "+" and len(atom.parts) == 2:
            real, imaginary = sorted(atom.parts, key=lambda part: "I" in part.names())
            factors = {factor: e for factor, e in imaginary.factors.items() if factor[1] != "I"}
            if real.number and len(factors) < len(imaginary.factors):
                ratio = Product(imaginary.number, factors).over(real)
                if "I" not in ratio.names():
                    yield ratio.scaled(-1) if ratio.number < 0 else ratio


def _distinct(values: Iterable[Product]) -> tuple[Product, ...]:
    """Drop repeated values. Opposite ones count as equal, since they have opposite angles."""
    found: dict[object, Product] = {}
    for value in values:
        found.setdefault((abs(value.number), frozenset(value.powers())), value)
    return tuple(found.values())
