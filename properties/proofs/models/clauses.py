"""Tying each clause of a model to the ledger, and evaluating one on known figures."""

from collections.abc import Callable
from functools import cache
from typing import TypeVar

import z3

from itayose.properties.proofs.models.ladder import Term

F = TypeVar("F")


def clause(*rules: str) -> Callable[[F], F]:
    """Marks a method that states these rules. `mutants` reads the mark from the source."""
    return lambda method: method


def evaluator(term: Term, *symbols: Term) -> Callable[..., int]:
    """The term as a function of the symbols, worked out by Z3. A truth comes back as 0 or 1."""

    @cache
    def evaluate(*values: int) -> int:
        known = z3.Model()
        for symbol, value in zip(symbols, values, strict=True):
            known.update_value(
                symbol, symbol.sort().cast(bool(value) if z3.is_bool(symbol) else value)
            )
        result = known.eval(term)
        return int(bool(result)) if z3.is_bool(result) else int(result.as_long())

    return evaluate


def lesser(one: Term, other: Term) -> Term:
    return z3.If(one < other, one, other)
