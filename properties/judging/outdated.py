"""Vectors that hold an earlier oracle's answers, where a rule has since been corrected."""

from itayose.properties.scenarios import Scenario
from itayose.vectors.vector import Vector

CORRECTED_RULES = frozenset({
    "tse.listing-quote", "tse.listing-no-market", "tse.listing-order-range",
    "tse.listing-trade-range", "tse.limit-removed", "tse.quote-withdrawn", "core.amend-increase",
    "ose.price-limit", "ose.tick", "ose.option-strategy", "ose.dcb-midpoint", "ose.spread-hours",
    "ose.calendar-spread", "ose.self-trade", "ose.jnet-terms", "ose.amend-validity",
    "ose.holiday-trading", "core.holiday",
})  # fmt: skip


def is_outdated(vector: Vector, scenario: Scenario) -> bool:
    """Of a vector that today's oracle disagrees with. Any other says what its author wants."""
    if vector.origin not in ("found", "generated") or vector.rulebook == "price-time":
        return False
    return any(
        answer.undefined or not answer.compared or answer.notes or CORRECTED_RULES & {*answer.rules}
        for answer in scenario.answers
    ) or any(
        "new_listing" in instrument
        for r in vector.requests
        for instrument in r.get("instruments", ())
    )
