"""Checking one theorem."""

from dataclasses import dataclass, field

import z3

from itayose.properties.proofs.models.auctions import Auction
from itayose.properties.proofs.models.ladder import AnyLadder, ShortLadder, Term, value_in
from itayose.properties.proofs.solver import Query, Undecided, satisfiable, smallest, solver_for
from itayose.properties.proofs.theorems.kinds import Example, Law, Lemma, Theorem

WITNESS_TICKS = 4  # the ladder on which examples and counterexamples are looked for


@dataclass
class TheoremResult:
    theorem: Theorem
    evidence: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    queries: list[Query] = field(default_factory=list)

    @property
    def scope(self) -> str:
        if isinstance(self.theorem, Lemma):
            return self.theorem.scope
        if isinstance(self.theorem, Law):
            return "books of any size, with any quantities, tick sizes and limits"
        return f"a smallest book on {WITNESS_TICKS} ticks"

    @property
    def is_bounded(self) -> bool:
        theorem = self.theorem
        return isinstance(theorem, Example) or (isinstance(theorem, Lemma) and theorem.is_bounded)

    def ask(self, name: str, formulas: list[Term], expected: str) -> bool:
        """Record a query, and say whether the solver answers it as expected."""
        about = f"{self.theorem.id}, {name}: {self.theorem.statement}"
        self.queries.append(Query(f"{self.theorem.id}.{name}", about, formulas, expected))
        return satisfiable(solver_for(formulas)) == (expected == "sat")


def prove(theorem: Theorem) -> TheoremResult:
    result = TheoremResult(theorem)
    try:
        if isinstance(theorem, Law):
            for auction in theorem.auctions:
                _prove_law(theorem, auction, result)
            _refute_variant(theorem, result)
        elif isinstance(theorem, Lemma):
            _prove_lemma(theorem, result)
        elif isinstance(theorem, Example):
            for auction in theorem.auctions:
                _find_example(theorem, auction, result)
    except Undecided as error:
        result.problems.append(str(error))
    return result


def _prove_law(law: Law, auction: type[Auction], result: TheoremResult) -> None:
    ladder = AnyLadder(limited=True)
    premise, conclusion = law.claim(auction(ladder))
    given = z3.And(*ladder.facts(), premise)

    # A real book must satisfy the very assumptions that the proof starts from.
    short = ShortLadder(WITNESS_TICKS)
    finder = solver_for([law.claim(auction(short)).premise, *short.facts()])
    book = short.book_in(finder.model()) if satisfiable(finder) else None
    if not (book and result.ask(f"{auction.name}.premises", [ladder.of_book(book, given)], "sat")):
        result.problems.append(f"{auction.name}: vacuous, since no book meets its premises")

    if not result.ask(f"{auction.name}.proof", [given, z3.Not(conclusion)], "unsat"):
        short, broken = counterexample(law, auction)
        model = smallest(short, broken)
        reason = "not proved" if model is None else f"false of {short.book_in(model)}"
        result.problems.append(f"{auction.name}: {reason}")


def _prove_lemma(lemma: Lemma, result: TheoremResult) -> None:
    model = lemma.model()
    premise, conclusion = lemma.claim(model)
    given = [*model.facts(), premise]
    if not result.ask("premises", given, "sat"):
        result.problems.append("vacuous, since nothing meets its premises")
    if not result.ask("proof", [*given, z3.Not(conclusion)], "unsat"):
        solver = solver_for([*given, z3.Not(conclusion)])
        satisfiable(solver)
        figures = sorted(f"{name} = {solver.model()[name]}" for name in solver.model())
        result.problems.append(f"false of {', '.join(figures)}")


def _refute_variant(law: Law, result: TheoremResult) -> None:
    ladder, broken = counterexample(law, law.wrong)
    if result.ask("wrong-variant", [*ladder.facts(), broken], "sat"):
        result.evidence.append(f"False of a wrong rule: {law.wrong.name}")
    else:
        result.problems.append(f"no book refutes the wrong variant ({law.wrong.name})")


def counterexample(law: Law, auction: type[Auction]) -> tuple[ShortLadder, Term]:
    """On a short ladder, because only there is every model a real book."""
    ladder = ShortLadder(WITNESS_TICKS, limited=True)
    premise, conclusion = law.claim(auction(ladder))
    return ladder, z3.And(premise, z3.Not(conclusion))


def _find_example(example: Example, auction: type[Auction], result: TheoremResult) -> None:
    ladder = ShortLadder(WITNESS_TICKS, example.is_limited)
    wanted, shown = example.search(auction(ladder))
    model = None
    if result.ask(f"{auction.name}.example", [*ladder.facts(), wanted], "sat"):
        model = smallest(ladder, wanted, (z3.Abs(term - 1) for term in shown.values()))
    if model is None:
        result.problems.append(f"{auction.name}: no such book")
        return
    figures = ", ".join(f"{label} {value_in(model, term)}" for label, term in shown.items())
    result.evidence.append(f"{auction.name}: {ladder.book_in(model)} -> {figures}")
