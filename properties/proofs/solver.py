"""Putting questions to Z3. Anything but a definite answer raises `Undecided`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import z3

from itayose.properties.proofs.models.ladder import ShortLadder, Term, value_in

MAX_EFFORT = 500_000_000
"""For one question, in Z3's own count of work. Unlike a time, it is the same on a slow machine."""


class Undecided(Exception):
    """The solver gave up or ran out of effort. That is never a pass."""


@dataclass(frozen=True)
class Query:
    """A question as it was asked, kept so that another solver can be asked it too."""

    name: str
    about: str
    formulas: Sequence[Term]
    expected: str  # sat or unsat

    def smtlib(self) -> str:
        # Z3's low-level printer, since it writes a shared subterm once and takes the status.
        formula = z3.And(*self.formulas)
        return str(
            z3.Z3_benchmark_to_smtlib_string(
                formula.ctx_ref(), self.about, "QF_UFLIA", self.expected, "", 0, None, formula.ast
            )
        )


def solver_for(formulas: Iterable[Term]) -> Term:
    solver = z3.SimpleSolver()
    solver.set(rlimit=MAX_EFFORT)
    solver.set("arith.solver", 2)  # the older simplex is quicker on constraints this plain
    solver.set("relevancy", 0)
    solver.add(*formulas)
    return solver


def satisfiable(solver: Term, *assumptions: Term) -> bool:
    answer = solver.check(*assumptions)
    if answer == z3.unknown:
        raise Undecided(f"the solver answered unknown ({solver.reason_unknown()})")
    return bool(answer == z3.sat)


def smallest(ladder: ShortLadder, wanted: Term, tie_breaks: Iterable[Term] = ()) -> Term | None:
    """A model of `wanted` with the fewest orders, then the fewest lots, then the least of each
    tie-break in turn. Every tie-break must be a whole number that cannot be negative.
    """
    solver = solver_for([*ladder.facts(), wanted])
    if not satisfiable(solver):
        return None
    model = solver.model()
    quantities = list(ladder.quantities.values())
    orders = z3.Sum([z3.If(qty > 0, 1, 0) for qty in quantities])
    for cost in (orders, z3.Sum(quantities), *tie_breaks):
        # Counting up, because the least is small and the first model's value may be huge.
        for bound in range(value_in(model, cost)):
            if satisfiable(solver, cost <= bound):
                model = solver.model()
                break
        solver.add(cost == value_in(model, cost))
    return model
