"""Whether the theorems and the documents, between them, hold every clause of the models in place.

Run `python -m itayose.properties.proofs.mutation`.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache

import z3

from itayose.properties.proofs.crosschecks.comparison import Rules
from itayose.properties.proofs.crosschecks.even_ticks import on_documents
from itayose.properties.proofs.models.auctions import AUCTION_OF, AUCTIONS, Auction
from itayose.properties.proofs.models.ladder import ShortLadder, Term, value_in
from itayose.properties.proofs.models.mutants import Mutant, every_mutant
from itayose.properties.proofs.models.steps import Fills, Rounds
from itayose.properties.proofs.solver import satisfiable, smallest, solver_for
from itayose.properties.proofs.theorems.auction_theorems import THEOREMS
from itayose.properties.proofs.theorems.kinds import Example, Law, Lemma, Theorem
from itayose.properties.proofs.theorems.prover import WITNESS_TICKS, counterexample
from itayose.properties.proofs.theorems.step_theorems import LEMMAS
from itayose.vectors.library import collection

TICKS_TO_TELL_APART = 6


@dataclass(frozen=True)
class Fate:
    kind: str
    """`theorem`, `document`, `same` or `survives`."""
    broken: tuple[str, ...] = ()
    """Among the theorems filed under the mutant's rules, each that it breaks."""


def _holds(*formulas: Term) -> bool:
    return satisfiable(solver_for(formulas))


def breaks(mutant: Mutant, theorem: Theorem) -> bool:
    """A real book refutes it, or nothing is left to meet its premises, or its example is none."""
    if isinstance(theorem, Lemma):
        model = mutant.applied_to(theorem.model)()
        premise, conclusion = theorem.claim(model)
        given = (*model.facts(), premise)
        return _holds(*given, z3.Not(conclusion)) or not _holds(*given)
    assert isinstance(theorem, Law | Example)
    for auction in filter(mutant.changes, theorem.auctions):
        if isinstance(theorem, Law):
            ladder, broken = counterexample(theorem, mutant.applied_to(auction))
            if _holds(*ladder.facts(), broken):
                return True
        else:
            ladder, example = _example(theorem, auction)
            if not _holds(theorem.search(mutant.applied_to(auction)(ladder)).wanted, example):
                return True
    return False


@cache
def _example(theorem: Example, auction: type[Auction]) -> tuple[ShortLadder, Term]:
    """A smallest book, with the prices that it is shown with."""
    ladder = ShortLadder(WITNESS_TICKS, theorem.is_limited)
    wanted, shown = theorem.search(auction(ladder))
    model = smallest(ladder, wanted)
    ends = (ladder.centre, ladder.lower_limit, ladder.upper_limit)
    figures = (*ladder.quantities.values(), *ends, *filter(z3.is_const, shown.values()))
    return ladder, z3.And([figure == value_in(model, figure) for figure in figures])


def contradicts_a_document(mutant: Mutant) -> bool:
    applied = cache(mutant.applied_to)
    result = on_documents(
        collection("golden"),
        lambda rulebook: Rules(applied(AUCTION_OF[rulebook]), applied(Fills), applied(Rounds)),
    )
    return bool(result.problems)


def decides_otherwise(mutant: Mutant) -> bool:
    price = z3.Int("p")
    for auction in filter(mutant.changes, AUCTIONS):
        ladder = ShortLadder(TICKS_TO_TELL_APART, limited=True)
        differs = auction(ladder).is_price(price) != mutant.applied_to(auction)(ladder).is_price(
            price
        )
        if _holds(*ladder.facts(), differs):
            return True
    for model in filter(mutant.changes, dict.fromkeys(lemma.model for lemma in LEMMAS)):
        outcomes = zip(model().outcome(), mutant.applied_to(model)().outcome(), strict=True)
        if _holds(*model().facts(), z3.Or([one != other for one, other in outcomes])):
            return True
    return False


def fate(mutant: Mutant) -> Fate:
    """A change that alters no outcome breaks nothing that counts."""
    if not decides_otherwise(mutant):
        return Fate("same")
    filed = [theorem for theorem in THEOREMS if set(theorem.rules) & set(mutant.rules)]
    broken = tuple(each.id for each in filed if breaks(mutant, each))
    if broken or any(breaks(mutant, theorem) for theorem in THEOREMS if theorem not in filed):
        return Fate("theorem", broken)
    return Fate("document" if contradicts_a_document(mutant) else "survives")


def _fate_of(number: int) -> Fate:
    return fate(list(every_mutant())[number])


def main() -> int:
    mutants, fates = list(every_mutant()), []
    with ProcessPoolExecutor() as pool:
        for mutant, fate in zip(mutants, pool.map(_fate_of, range(len(mutants))), strict=True):
            fates.append(fate)
            print(f"{fate.kind:<9}{mutant}", flush=True)
    held = {
        (id, rule)
        for m, fate in zip(mutants, fates, strict=True)
        for id in fate.broken
        for rule in m.rules
    }
    idle = [
        (theorem.id, rule)
        for theorem in THEOREMS
        for rule in theorem.rules
        if (theorem.id, rule) not in held
    ]
    for id, rule in idle:
        print(f"{id} is filed under {rule}, but no mutant of that rule breaks it")
    counts = Counter(fate.kind for fate in fates)
    print(
        f"{len(mutants)} mutants: " + ", ".join(f"{n} {kind}" for kind, n in counts.most_common())
    )
    return int(bool(idle or counts["survives"]))


if __name__ == "__main__":
    sys.exit(main())
