"""Read the equations, definitions and values of one cell from an XPPAUT file.

A file may define quantities that only serve its plots, with features that symred lacks. Such a
definition is set aside with its error, which is raised only if something uses it.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from sympy import Expr, S

from symred.expressions.definitions import Definition
from symred.expressions.names import check_name
from symred.expressions.numbers import decimal
from symred.expressions.syntax import NUMERAL, Call, Tree, names_of
from symred.graphs.encoding import decode
from symred.graphs.formats.foreign import refuse_foreign
from symred.graphs.input_file import InputFile
from symred.graphs.options import GraphOptions
from symred.network.reading.xppaut.formulas import RESERVED, Formula
from symred.network.reading.xppaut.statements import (
    NAME,
    Declaration,
    Statements,
    not_read,
    read_statements,
)
from symred.network.vocabulary import Entry
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import at, located, quoted

#: The name that the file's `t` gets. It differs from any time that the network file declares.
TIME = "time_of_the_cell"

_LEADING_NUMBER = re.compile(f"[-+]?{NUMERAL}")
#: Files write 2π with a few digits, as in 6.283 or 6.2832.
_TOLERANCE_OF_PI = 1e-3


@dataclass
class Cell:
    """What an XPPAUT file says about one oscillator. Names are spelt as it declares them."""

    #: The right-hand side for each variable.
    equations: dict[str, Entry] = field(default_factory=dict)
    parameters: dict[str, Entry] = field(default_factory=dict)
    definitions: dict[str, Definition] = field(default_factory=dict)
    initial: dict[str, Entry] = field(default_factory=dict)
    #: The variables that are taken modulo 2π.
    angles: list[str] = field(default_factory=list)
    #: Why each definition that was set aside cannot be used.
    unusable: dict[str, str] = field(default_factory=dict)
    #: The spelling of each declared name, by the name in lower case.
    spellings: dict[str, str] = field(default_factory=dict)
    #: The place of each formula that contains the time, by the name that it defines.
    time_dependent: dict[str, str] = field(default_factory=dict)

    def needed_by_equations(self) -> list[str]:
        """Return the variables, and every definition that their equations use, however deeply."""
        trees = {name: entry.tree for name, entry in self.equations.items()}
        trees |= {name: definition.body for name, definition in self.definitions.items()}
        needed, unseen = list(self.equations), {*self.definitions, *self.unusable}
        for name in needed:  # a breadth-first search: the list grows during the loop
            for word in _words(trees.get(name, S.Zero)):
                if word in unseen:
                    unseen.remove(word)
                    needed.append(word)
        return needed


def read_cell(path: str) -> Cell:
    """Return the cell in the XPPAUT file at this path."""
    with at(path):
        file = InputFile(GraphOptions(path=path))
        file.finish()
        refuse_foreign(file.data, file.suffix)
        text = decode(file.data, file.options)
    statements = read_statements(text, path)
    if not statements.equations:
        raise located(path, "found no differential equation, such as x'=... or dx/dt=...")
    return _Reader(statements).cell


class _Reader:
    """Parses the statements of a file into its `cell`."""

    def __init__(self, statements: Statements) -> None:
        self.cell = cell = Cell()
        #: What each name in lower case stands for in a formula, and the same for functions.
        self._names: dict[str, Tree] = {"pi": S.Pi, "t": TIME}
        self._functions: dict[str, str] = {}
        _refuse_discrete_time(statements.options)
        for declaration in (*statements.equations, *statements.parameters, *statements.definitions):
            self._declare(declaration)
        for declaration in statements.parameters:
            cell.parameters[declaration.name] = Entry(_number(declaration), declaration.place)
        for declaration in statements.equations:
            cell.equations[declaration.name] = Entry(self._parse(declaration), declaration.place)
        for declaration in statements.definitions:
            self._define(declaration)
        for declaration in statements.outputs:
            # No formula of the file can use an output, so its name need not be a new one.
            word = declaration.name.lower()
            if word not in cell.spellings and word not in RESERVED and _is_valid(declaration.name):
                cell.spellings[word] = declaration.name
                self._define(declaration)
        self._set_aside_users_of_unusable()
        self._read_initial(statements.initial)
        self._read_angles(statements.options)

    def _declare(self, declaration: Declaration) -> None:
        name, word = declaration.name, declaration.name.lower()
        with at(declaration.place):
            if not re.fullmatch(NAME, name):
                raise InputError(f"{quoted(name)} is not a name")
            if word in RESERVED or word == "pi":
                raise InputError(f"XPPAUT reserves the name {name}")
            if word in self.cell.spellings:
                raise InputError(f"{name} is declared twice; XPPAUT ignores the case of letters")
            check_name(name, i_is_name=True)
        self.cell.spellings[word] = name
        if declaration.arguments:
            self._functions[word] = name
        else:
            self._names[word] = name

    def _parse(self, declaration: Declaration) -> Tree:
        # The arguments get XPPAUT's own names, arg1 and so on, which no file can declare.
        slots = dict(zip(map(str.lower, declaration.arguments), _slots(declaration), strict=True))
        with at(declaration.place):
            formula = Formula(declaration.text, self._names | slots, self._functions)
        if formula.has_surprising_grouping:
            note(
                "XPPAUT compares before it adds or multiplies, so that x>a+b means (x>a)+b; "
                "symred does the same, and brackets would make it clear",
                declaration.place,
            )
        if TIME in names_of(formula.tree):
            self.cell.time_dependent[declaration.name] = declaration.place
        return formula.tree

    def _define(self, declaration: Declaration) -> None:
        try:
            body = self._parse(declaration)
        except InputError as error:
            self.cell.unusable[declaration.name] = str(error)
        else:
            definition = Definition(_slots(declaration), body, declaration.place)
            self.cell.definitions[declaration.name] = definition

    def _set_aside_users_of_unusable(self) -> None:
        """Refuse the file if an equation needs an unusable definition, and else drop its users."""
        cell = self.cell
        for name in cell.needed_by_equations():
            if name in cell.unusable:
                raise InputError(cell.unusable[name])
        uses = {name: set(_words(written.body)) for name, written in cell.definitions.items()}
        pending = list(cell.unusable)
        for unusable in pending:  # the list grows during the loop
            for name in [name for name in cell.definitions if unusable in uses[name]]:
                del cell.definitions[name]
                cell.unusable[name] = cell.unusable[unusable]
                pending.append(name)

    def _read_initial(self, declarations: list[Declaration]) -> None:
        cell = self.cell
        for declaration in declarations:
            name = cell.spellings.get(declaration.name.lower().removesuffix("(0)"), "")
            if name in cell.equations:
                cell.initial[name] = Entry(_number(declaration), declaration.place)
            else:
                note(f"{quoted(declaration.name)} is not a variable; skipped it", declaration.place)

    def _read_angles(self, options: list[Declaration]) -> None:
        """Take the variables of `@ fold=x` as angles, if the period `tor_per` is 2π."""
        periods = [_number(option) for option in options if option.name.lower() == "tor_per"]
        is_turn = not periods or math.isclose(periods[-1], math.tau, rel_tol=_TOLERANCE_OF_PI)
        for option in options:
            name = self.cell.spellings.get(option.text.lower(), "")
            if option.name.lower() != "fold" or name not in self.cell.equations:
                continue
            if is_turn:
                self.cell.angles.append(name)
            else:
                note(f"{name} is not taken as an angle, since its period is not 2π", option.place)


def _refuse_discrete_time(options: list[Declaration]) -> None:
    """Refuse `@ meth=discrete`, under which `x'=...` is a map. Only its first letter counts."""
    for name, text, place, _ in options:
        if name.lower().startswith("meth") and text.lower().startswith("d"):
            raise located(place, not_read("a map (meth=discrete)"))


def _number(declaration: Declaration) -> Expr:
    """Return a value as XPPAUT reads it: the number at its start, or else 0."""
    match = _LEADING_NUMBER.match(declaration.text)
    numeral = match[0] if match else "0"
    if numeral != declaration.text.rstrip(";"):
        note(
            f"took {quoted(declaration.text)} as {numeral} for {declaration.name}, "
            "since XPPAUT reads only a number here",
            declaration.place,
        )
    with at(declaration.place):
        return decimal(numeral)


def _slots(declaration: Declaration) -> tuple[str, ...]:
    return tuple(f"arg{k}" for k in range(1, len(declaration.arguments) + 1))


def _is_valid(name: str) -> bool:
    try:
        check_name(name, i_is_name=True)
    except InputError:
        return False
    return True


def _words(tree: Tree) -> Iterator[str]:
    """Yield the names and the heads in a tree."""
    if isinstance(tree, str):
        yield tree
    elif isinstance(tree, Call):
        yield tree.head
        for argument in tree.arguments:
            yield from _words(argument)
