"""Chooses the form of a symbolic result, and reads that form off the tape.

The closed form is tried first, with a budget on the number of expanded terms. If the user named no
form and the budget runs out, the staged form takes its place.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby

import sympy
from sympy import Add, Expr, Mul, Pow, Symbol

from symred.algebra.balls import precision, vanishes
from symred.algebra.polynomials import Budget, Expanded, Expander, OverBudget
from symred.expressions.names import python_name
from symred.expressions.products import Product, call
from symred.reduction.equations import NetworkEquations
from symred.reduction.request import Answer, Request, Tables
from symred.reduction.symbolic.closed import ClosedWriter
from symred.reduction.symbolic.glossary import Glossary
from symred.reduction.symbolic.groups import Grouping, Groups
from symred.reduction.symbolic.lags import Lags
from symred.reduction.symbolic.link_notation import LinkNotation
from symred.reduction.symbolic.staged import staged_formulas
from symred.reduction.symbolic.taped import Entry, TapedRecursion
from symred.results.expansion import Form, FourierTerm
from symred.support.errors import InputError
from symred.support.feedback import note, progress
from symred.support.spelling import option

#: Up to this many expanded terms, the closed form is the default. That is a few dozen pages.
READABLE = Budget(each=1500, total=40_000)
#: Up to this many, it is written on request. That takes seconds, and gives a few megabytes.
WRITABLE = Budget(total=300_000)
#: Up to order 2 every coefficient is short, so only their number limits the default.
_READABLE_ENTRIES = 10_000

#: This many orders are always expanded one by one, so that the budget can stop the work early.
_SEPARATE_ORDERS = 3
#: With so few variables no expansion explodes, and the later orders can share their work.
_FEW_GENERATORS = 24
#: FLINT stores an exponent for every variable in every term. With more variables than this, each
#: entry is expanded alone, in the few variables that it needs.
_MANY_GENERATORS = 200


class SymbolicReduction:
    """Derives the formulas of one network. It keeps its tape from one request to the next."""

    def __init__(self, equations: NetworkEquations) -> None:
        self._network = equations.network
        self._taped = TapedRecursion(equations)
        terms = (term for alpha in set(self._network.alpha) for term in Add.make_args(alpha))
        self._alphas = {term.as_coeff_Mul()[1] for term in terms if term.free_symbols}

    def formulas(self, request: Request, form: Form | None, force: bool) -> Answer:
        """Return the terms in the given form or, for None, in closed form if that is readable."""
        entries = self.entries(request)
        with precision(self._taped.bits):
            if form == "staged":
                return self._staged(entries)
            try:
                batches = list(self.expanded(entries, _budget(entries, form, force)))
            except OverBudget as reason:
                if form is not None:
                    raise InputError(
                        f"the closed form at order {request.order} {reason}. "
                        f"Try {option('form', 'staged')}, a lower order, or {option('nodes')}; "
                        f"{option('force', True)} lifts the limit"
                    ) from None
                note(
                    f"the closed form {reason}, so this is the staged form; "
                    f"{option('form', 'real')} insists"
                )
                return self._staged(entries)
            return self._closed(batches, form or "real", request.slow is not None)

    def entries(self, request: Request) -> list[Entry]:
        """Run the recursion. The entries come lowest order first."""
        return self._taped.entries(request)

    def expanded(
        self, entries: list[Entry], budget: Budget
    ) -> Iterator[tuple[Sequence[Entry], Expanded]]:
        """Expand the entries into polynomials, in batches that share variables and work."""
        expander = Expander(self._taped.tape, self._alphas, budget)

        def variables(batch: Sequence[Entry]) -> int:
            return len(expander.generators([entry.phasor for entry in batch]))

        orders = [list(batch) for _, batch in groupby(entries, key=lambda entry: entry.order)]
        for place, batch in enumerate(orders):
            count = variables(batch)
            if place >= _SEPARATE_ORDERS and count <= _FEW_GENERATORS:
                rest = [entry for later in orders[place:] for entry in later]
                if variables(rest) <= _FEW_GENERATORS:
                    yield rest, expander.expand([entry.phasor for entry in rest])
                    return
            parts = [batch] if count <= _MANY_GENERATORS else [[e] for e in batch]
            for part in progress(parts, f"expanding order {batch[0].order}", len(parts)):
                yield part, expander.expand([entry.phasor for entry in part])

    def _staged(self, entries: list[Entry]) -> Answer:
        glossary = self._glossary()
        phasors = staged_formulas(self._taped.tape, [entry.phasor for entry in entries], glossary)
        terms = [self._complex_term(*pair) for pair in zip(entries, phasors, strict=True)]
        return _answer("staged", entries, terms, glossary)

    def _closed(
        self, batches: list[tuple[Sequence[Entry], Expanded]], form: Form, is_normal_form: bool
    ) -> Answer:
        glossary, delays = self._glossary(), {link.delay for link in self._network.links}
        writer = ClosedWriter(glossary, Lags(delays))
        notation = LinkNotation(self._network, glossary)
        entries = [entry for batch, _ in batches for entry in batch]
        terms = []
        grouped = self._grouped(batches, glossary, is_normal_form)
        for entry, groups in progress(grouped, "formulas", len(entries)):
            if form == "complex":
                terms.append(self._complex_term(entry, writer.phasor(groups)))
                continue
            has_link_notation = entry.order == 2 and entry.quantity == "phase"
            shorthand = partial(notation.rewrite, entry.node) if has_link_notation else None
            has_cos, has_sin = self._nonzero_parts(entry)
            cos = writer.real_part(groups, shorthand).formula() if has_cos else 0.0
            # With the phasor z = cos − i·sin, the sine's coefficient is Re(iz).
            times_i = {key: response.times_i() for key, response in groups.items()}
            sin = writer.real_part(times_i, shorthand).formula() if has_sin else 0.0
            terms.append(FourierTerm(entry.node, entry.order, entry.mode, cos, sin))
        return _answer(form, entries, terms, glossary)

    def _grouped(
        self,
        batches: list[tuple[Sequence[Entry], Expanded]],
        glossary: Glossary,
        is_normal_form: bool,
    ) -> Iterator[tuple[Entry, Groups]]:
        variables = self._alphas | self._bracketed_symbols()
        in_frequencies = {s for omega in self._network.omega for s in omega.free_symbols}

        def is_divisor(g: Expr) -> bool:
            """Tell whether a generator is a normal form's 1/(l·ω)."""
            is_inverse = isinstance(g, Pow) and g.exp == -1
            return is_normal_form and is_inverse and g.free_symbols <= in_frequencies

        for batch, (generators, polynomials) in batches:
            grouping = Grouping(generators, variables, is_divisor, self._taped.tape.balls, glossary)
            yield from zip(batch, map(grouping.groups, polynomials), strict=True)

    def _bracketed_symbols(self) -> set[Expr]:
        """Find symbols such as d in g·(1 + i d), which read best in polynomials beside α."""
        found: set[Expr] = set()
        rows = (row for part in self._network.coupling_orders for row in part.coupling.values())
        for value in {term.coefficient for row in rows for term in row}:
            for factor in Mul.make_args(sympy.factor_terms(value)):
                if factor.is_Add and not factor.has(sympy.exp):
                    found |= factor.atoms(Symbol)
        return found

    def _complex_term(self, entry: Entry, phasor: Product) -> FourierTerm:
        has_cos, has_sin = self._nonzero_parts(entry)
        cos = call("re", phasor).formula() if has_cos else 0.0
        sin = call("im", phasor).scaled(-1).formula() if has_sin else 0.0
        return FourierTerm(entry.node, entry.order, entry.mode, cos, sin, phasor.formula())

    def _nonzero_parts(self, entry: Entry) -> tuple[bool, bool]:
        value = self._taped.tape.value(entry.phasor)
        return not vanishes(value.real), not vanishes(value.imag)

    def _glossary(self) -> Glossary:
        return Glossary(map(python_name, self._network.parameters))


def _budget(entries: list[Entry], form: Form | None, force: bool) -> Budget:
    if form is not None and force:
        return Budget()
    if all(entry.order <= 2 for entry in entries):  # the closed form is as long as the table
        if form is None and len(entries) > _READABLE_ENTRIES:
            raise OverBudget(f"has over {_READABLE_ENTRIES:,} entries")
        return Budget()
    return READABLE if form is None else WRITABLE


def _answer(
    form: Form, entries: list[Entry], terms: list[FourierTerm], glossary: Glossary
) -> Answer:
    tables: Tables = {}
    for entry, term in sorted(zip(entries, terms, strict=True), key=lambda pair: pair[0].node):
        tables.setdefault(entry.quantity, []).append(term)
    texts = (text for term in terms for text in (term.cos, term.sin) if isinstance(text, str))
    return Answer(form, glossary.definitions(texts), tables)
