"""Checking one theorem."""

from dataclasses import dataclass, field

import z3

from itayose.properties.proofs.auctions import Auction
from itayose.properties.proofs.ladder import AnyLadder, ShortLadder, Term, value_in
from itayose.properties.proofs.solver import Query, Undecided, satisfiable, smallest, solver_for
from itayose.properties.proofs.theorems import Example, Law

WITNESS_TICKS = 4  # the ladder on which examples and counterexamples are looked for


@dataclass
class TheoremResult:
    theorem: Law | Example
    evidence: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    queries: list[Query] = field(default_factory=list)

    @property
    def scope(self) -> str:
        if isinstance(self.theorem, Law):
            return "books of any size, quantities and prices"
        return f"a smallest book on {WITNESS_TICKS} ticks"

    def ask(self, name: str, formulas: list[Term], expected: str) -> bool:
        """Record a query, and say whether the solver answers it as expected."""
        about = f"{self.theorem.id}, {name}: {self.theorem.statement}"
        self.queries.append(Query(f"{self.theorem.id}.{name}", about, formulas, expected))
        return satisfiable(solver_for(formulas)) == (expected == "sat")


def prove(theorem: Law | Example) -> TheoremResult:
    result = TheoremResult(theorem)
    try:
        if isinstance(theorem, Law):
            for auction in theorem.auctions:
                _prove_law(theorem, auction, result)
            _refute_variant(theorem, result)
        else:
            for auction in theorem.auctions:
                _find_example(theorem, auction, result)
    except Undecided as error:
        result.problems.append(str(error))
    return result


def _prove_law(law: Law, auction: type[Auction], result: TheoremResult) -> None:
    ladder = AnyLadder()
    premise, conclusion = law.claim(auction(ladder))
    given = z3.And(*ladder.facts(), premise)

    # A real book must satisfy the very assumptions that the proof starts from.
    short = ShortLadder(WITNESS_TICKS)
    finder = solver_for([law.claim(auction(short)).premise, *short.facts()])
    book = short.book_in(finder.model()) if satisfiable(finder) else None
    if not (book and result.ask(f"{auction.name}.premises", [ladder.of_book(book, given)], "sat")):
        result.problems.append(f"{auction.name}: vacuous, since no book meets its premises")

    if not result.ask(f"{auction.name}.proof", [given, z3.Not(conclusion)], "unsat"):
        short, broken = _counterexample(law, auction)
        model = smallest(short, broken)
        reason = "not proved" if model is None else f"false of {short.book_in(model)}"
        result.problems.append(f"{auction.name}: {reason}")


def _refute_variant(law: Law, result: TheoremResult) -> None:
    ladder, broken = _counterexample(law, law.wrong)
    if result.ask("wrong-variant", [*ladder.facts(), broken], "sat"):
        result.evidence.append(f"False of a wrong rule: {law.wrong.name}")
    else:
        result.problems.append(f"no book refutes the wrong variant ({law.wrong.name})")


def _counterexample(law: Law, auction: type[Auction]) -> tuple[ShortLadder, Term]:
    """On a short ladder, because only there is every model a real book."""
    ladder = ShortLadder(WITNESS_TICKS)
    premise, conclusion = law.claim(auction(ladder))
    return ladder, z3.And(premise, z3.Not(conclusion))


def _find_example(example: Example, auction: type[Auction], result: TheoremResult) -> None:
    ladder = ShortLadder(WITNESS_TICKS)
    wanted, shown = example.search(auction(ladder))
    model = None
    if result.ask(f"{auction.name}.example", [*ladder.facts(), wanted], "sat"):
        model = smallest(ladder, wanted, (z3.Abs(term - 1) for term in shown.values()))
    if model is None:
        result.problems.append(f"{auction.name}: no such book")
        return
    figures = ", ".join(f"{label} {value_in(model, term)}" for label, term in shown.items())
    result.evidence.append(f"{auction.name}: {ladder.book_in(model)} -> {figures}")
