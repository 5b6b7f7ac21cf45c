"""Chooses the form of a symbolic result, and reads it off the tape."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby

import sympy
from sympy import Add, Expr, Mul

from symred.algebra.balls import precision, vanishes
from symred.algebra.polynomials import Budget, Expanded, Expander, OverBudget
from symred.expressions.names import python_name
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

#: Expanded terms up to which the closed form is the default, and up to which it is offered.
READABLE = Budget(each=1500, total=40_000)
WRITABLE = Budget(total=300_000)
_READABLE_ENTRIES = 10_000

#: FLINT stores an exponent for every variable in every term, so many variables must be split.
_FEW_GENERATORS, _MANY_GENERATORS = 24, 200


class SymbolicReduction:
    """The recursion of one network over a tape, which it keeps."""

    def __init__(self, equations: NetworkEquations) -> None:
        self._network = equations.network
        self._taped = TapedRecursion(equations)
        terms = (term for alpha in set(self._network.alpha) for term in Add.make_args(alpha))
        self._alphas = {term.as_coeff_Mul()[1] for term in terms if term.free_symbols}

    def formulas(self, request: Request, form: Form | None, force: bool) -> Answer:
        """The terms in the given form; with None, in closed form if that is readable."""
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
                        "Try --form staged, a lower order, or --node; --force lifts the limit"
                    ) from None
                note(f"the closed form {reason}, so this is the staged form; --form real insists")
                return self._staged(entries)
            return self._closed(batches, form or "real", request.slow is not None)

    def entries(self, request: Request) -> list[Entry]:
        """Run the recursion. The entries come lowest order first."""
        return self._taped.entries(request)

    def expanded(
        self, entries: list[Entry], budget: Budget
    ) -> Iterator[tuple[Sequence[Entry], Expanded]]:
        """The entries as polynomials, in batches that share their variables and their work."""
        expander = Expander(self._taped.tape, self._alphas, budget)

        def variables(batch: Sequence[Entry]) -> int:
            return len(expander.generators([entry.phasor for entry in batch]))

        orders = [list(batch) for _, batch in groupby(entries, key=lambda entry: entry.order)]
        for place, batch in enumerate(orders):
            count = variables(batch)
            # With so few variables nothing explodes, and all higher orders can share their work.
            if place >= 3 and count <= _FEW_GENERATORS:
                rest = [entry for later in orders[place:] for entry in later]
                if variables(rest) <= _FEW_GENERATORS:
                    yield rest, expander.expand([entry.phasor for entry in rest])
                    return
            parts = [batch] if count <= _MANY_GENERATORS else [[e] for e in batch]
            for part in progress(parts, f"expanding order {batch[0].order}", len(parts)):
                yield part, expander.expand([entry.phasor for entry in part])

    def _staged(self, entries: list[Entry]) -> Answer:
        glossary = self._glossary()
        texts = staged_formulas(self._taped.tape, [entry.phasor for entry in entries], glossary)
        terms = [self._complex_term(*pair) for pair in zip(entries, texts, strict=True)]
        return _formulas("staged", entries, terms, glossary)

    def _closed(
        self, batches: list[tuple[Sequence[Entry], Expanded]], form: Form, is_normal: bool
    ) -> Answer:
        glossary, delays = self._glossary(), {link.delay for link in self._network.links}
        writer = ClosedWriter(glossary, Lags(delays))
        notation = LinkNotation(self._network, glossary)
        entries = [entry for batch, _ in batches for entry in batch]
        terms = []
        grouped = self._grouped(batches, glossary, is_normal)
        for entry, groups in progress(grouped, "formulas", len(entries)):
            if form == "complex":
                terms.append(self._complex_term(entry, writer.phasor(groups)))
                continue
            is_second = entry.order == 2 and entry.quantity == "phase"
            shorthand = partial(notation.rewrite, entry.node) if is_second else None
            has_cos, has_sin = self._parts(entry)
            cos = writer.real_part(groups, shorthand) if has_cos else 0.0
            turned = {key: response.turned() for key, response in groups.items()}
            sin = writer.real_part(turned, shorthand) if has_sin else 0.0
            terms.append(FourierTerm(entry.node, entry.order, entry.mode, cos, sin))
        return _formulas(form, entries, terms, glossary)

    def _grouped(
        self, batches: list[tuple[Sequence[Entry], Expanded]], glossary: Glossary, is_normal: bool
    ) -> Iterator[tuple[Entry, Groups]]:
        variables = self._alphas | self._bracketed_symbols()
        detuned = {s for omega in self._network.omega * is_normal for s in omega.free_symbols}

        def is_divisor(g: Expr) -> bool:
            return bool(is_normal and g.is_Pow and g.exp == -1 and g.free_symbols <= detuned)

        for batch, (generators, polynomials) in batches:
            grouping = Grouping(generators, variables, is_divisor, self._taped.tape.balls, glossary)
            yield from zip(batch, map(grouping.groups, polynomials), strict=True)

    def _bracketed_symbols(self) -> set[Expr]:
        """Symbols such as d in g·(1 + i d), which read best in polynomials beside α."""
        found = set()
        for value in {t.coefficient for terms in self._network.coupling.values() for t in terms}:
            for factor in Mul.make_args(sympy.factor_terms(value)):
                if factor.is_Add and not factor.has(sympy.exp):
                    found |= factor.free_symbols
        return found

    def _complex_term(self, entry: Entry, phasor: str) -> FourierTerm:
        has_cos, has_sin = self._parts(entry)
        cos, sin = f"re({phasor})" if has_cos else 0.0, f"-im({phasor})" if has_sin else 0.0
        return FourierTerm(entry.node, entry.order, entry.mode, cos, sin, phasor)

    def _parts(self, entry: Entry) -> tuple[bool, bool]:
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


def _formulas(
    form: Form, entries: list[Entry], terms: list[FourierTerm], glossary: Glossary
) -> Answer:
    tables: Tables = {}
    for entry, term in sorted(zip(entries, terms, strict=True), key=lambda pair: pair[0].node):
        tables.setdefault(entry.quantity, []).append(term)
    texts = (text for term in terms for text in (term.cos, term.sin) if isinstance(text, str))
    return Answer(form, glossary.definitions(texts), tables)
