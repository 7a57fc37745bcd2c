"""Everything that `itayose prove` checks, and its results as JSON."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import z3

from itayose.properties.proofs.crosschecks import edges, step_checks
from itayose.properties.proofs.crosschecks import even_ticks as crosscheck
from itayose.properties.proofs.crosschecks.comparison import Comparison
from itayose.properties.proofs.crosschecks.step_checks import WithReadings
from itayose.properties.proofs.models.auctions import AUCTIONS
from itayose.properties.proofs.solver_vectors.survey import Survey, survey
from itayose.properties.proofs.theorems.auction_theorems import THEOREMS
from itayose.properties.proofs.theorems.kinds import Example
from itayose.properties.proofs.theorems.prover import TheoremResult, prove
from itayose.vectors.vector import Vector

Result = TheoremResult | Survey | Comparison

COMPARISONS = (
    *(crosscheck.on_small_books, crosscheck.on_random_books, crosscheck.on_queues),
    *(edges.on_uneven_ladders, edges.on_daily_limits, step_checks.on_zaraba, step_checks.on_dcb),
)


def checks(with_readings: WithReadings, vectors: Sequence[Vector]) -> list[Callable[[], Result]]:
    oracle = with_readings({})
    return [
        *(partial(prove, theorem) for theorem in THEOREMS),
        *(partial(survey, auction) for auction in AUCTIONS),
        partial(crosscheck.on_documents, vectors),
        partial(crosscheck.on_vectors, oracle, vectors),
        *(partial(comparison, oracle) for comparison in COMPARISONS),
        partial(step_checks.on_renewals, with_readings),
    ]


def outcome(result: Result) -> str:
    if result.problems:
        return "failed"
    if isinstance(result, TheoremResult):
        return "found" if isinstance(result.theorem, Example) else "proved"
    return "settled" if isinstance(result, Survey) else "agreed"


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
                "rulebooks": result.theorem.rulebooks,
                "about": "model",
                "bounded": result.is_bounded,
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
            {**vars(result), "bounded": True, "result": outcome(result)}
            for result in results
            if isinstance(result, Comparison)
        ],
    }
