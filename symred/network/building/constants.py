"""Evaluate expressions that may contain parameters, but no variables."""

from collections.abc import Callable
from functools import cache
from typing import TypeVar

from sympy import Expr

from symred.expressions.exact import Evaluator
from symred.expressions.syntax import Call, Tree
from symred.network.specification import Specification
from symred.network.value_table import ValueTable

T = TypeVar("T")


def constant_evaluator(
    spec: Specification, values: ValueTable, check: Callable[[Expr], T]
) -> Callable[[Tree], T]:
    """Return a function that evaluates a tree and passes its value through `check`, such as `real`.

    It computes each distinct tree only once.
    """

    def parameter(name: str) -> Expr:
        if spec.is_variable(name):
            raise spec.misplaced(name)
        return values(name)

    evaluate = Evaluator(parameter, dialect=spec.dialect)

    @cache
    def compound(tree: Tree) -> T:
        return check(evaluate(tree))

    def compute(tree: Tree) -> T:
        # Caching the plain weights of a large graph would cost more than it saves.
        return compound(tree) if isinstance(tree, (str, Call)) else check(tree)

    return compute
