"""Sorting an auction's branches into those that a book takes and those that none can."""

from dataclasses import dataclass, field

import z3

from itayose.properties.proofs.models.auctions import Auction
from itayose.properties.proofs.models.hints import consider_turn
from itayose.properties.proofs.models.ladder import AnyLadder, ShortLadder
from itayose.properties.proofs.solver import Query, Undecided, satisfiable, solver_for
from itayose.properties.proofs.solver_vectors.branches import PRICE, SEARCH_TICKS, branches


@dataclass
class Survey:
    auction: type[Auction]
    possible: list[str] = field(default_factory=list)
    impossible: list[str] = field(default_factory=list)  # for a book of any size
    problems: list[str] = field(default_factory=list)
    queries: list[Query] = field(default_factory=list)


def survey(auction: type[Auction]) -> Survey:
    result = Survey(auction)
    try:
        _prove_impossible(_search(result), result)
    except Undecided as error:
        result.problems.append(str(error))
    return result


def _search(result: Survey) -> list[str]:
    """Look for a book for each branch, and return the branches that have none this small."""
    ladder = ShortLadder(SEARCH_TICKS)
    candidates = branches(result.auction(ladder))
    solver = solver_for(ladder.facts())
    unmet: list[str] = []
    for branch in candidates:
        (result.possible if satisfiable(solver, branch.formula) else unmet).append(branch.name)
    return unmet


def _prove_impossible(names: list[str], result: Survey) -> None:
    ladder = AnyLadder()
    auction = result.auction(ladder)
    formulas = {branch.name: branch.formula for branch in branches(auction)}
    ladder.consider(ladder.centre, PRICE - 1, PRICE + 1)
    consider_turn(auction)
    facts = ladder.facts()
    solver = solver_for(facts)
    # Contradictory facts would make every branch look impossible.
    if not satisfiable(solver, formulas[result.possible[-1]]):
        result.problems.append(f"vacuous: {result.possible[-1]} has a book, yet was refuted")
        return
    for name in names:
        if satisfiable(solver, formulas[name]):
            result.problems.append(f"{name}: no book found, and not proved impossible")
        else:
            result.impossible.append(name)
    any_of_them = z3.Or([formulas[name] for name in result.impossible])
    about = f"No book takes any of these {auction.name} branches: {', '.join(result.impossible)}"
    result.queries.append(Query(f"branches.{auction.name}", about, [*facts, any_of_them], "unsat"))
