"""Everything that `itayose prove` checks, and its results as JSON."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import z3

from itayose.properties.proofs import crosscheck
from itayose.properties.proofs.auctions import AUCTIONS, Auction
from itayose.properties.proofs.crosscheck import Comparison, Pricing
from itayose.properties.proofs.prover import TheoremResult, prove
from itayose.properties.proofs.survey import Survey, survey
from itayose.properties.proofs.theorems import THEOREMS, Law
from itayose.vectors.vector import Vector

Result = TheoremResult | Survey | Comparison


def checks(pricing: Pricing, vectors: Iterable[Vector]) -> list[Callable[[], Result]]:
    return [
        *(partial(prove, theorem) for theorem in THEOREMS),
        *(partial(survey, auction) for auction in AUCTIONS),
        partial(crosscheck.on_vectors, pricing, vectors),
        partial(crosscheck.on_small_books, pricing),
        partial(crosscheck.on_random_books, pricing),
    ]


def outcome(result: Result) -> str:
    if result.problems:
        return "failed"
    if isinstance(result, TheoremResult):
        return "proved" if isinstance(result.theorem, Law) else "found"
    return "settled" if isinstance(result, Survey) else "agreed"


def rulebooks_of(auctions: Iterable[type[Auction]]) -> list[str]:
    return [rulebook for auction in auctions for rulebook in auction.rulebooks]


def to_json(results: list[Result], seconds: float) -> dict[str, Any]:
    return {
        "verdict": "fail" if any(result.problems for result in results) else "pass",
        "solver": f"Z3 {z3.get_version_string()}",
        "seconds": round(seconds, 1),
        "theorems": [
            {
                "id": result.theorem.id,
                "statement": result.theorem.statement,
                "rules": result.theorem.rules,
                "rulebooks": rulebooks_of(result.theorem.auctions),
                "scope": result.scope,
                "result": outcome(result),
                "evidence": result.evidence,
                "problems": result.problems,
            }
            for result in results
            if isinstance(result, TheoremResult)
        ],
        "branches": [
            {
                "rulebooks": result.auction.rulebooks,
                "result": outcome(result),
                "possible": result.possible,
                "impossible": result.impossible,
                "problems": result.problems,
            }
            for result in results
            if isinstance(result, Survey)
        ],
        "oracle": [
            {**vars(result), "result": outcome(result)}
            for result in results
            if isinstance(result, Comparison)
        ],
    }
