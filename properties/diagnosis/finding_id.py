"""What a finding is called."""

from decimal import Decimal
from math import log2

from itayose.oracle.messages import QUERIES, Request
from itayose.properties.judging import ENGINE_FAILURES, CheckedRun
from itayose.protocol.features import FEEDS
from itayose.vectors.rules import LEDGER
from itayose.vectors.vector import size_of

from .broken_rule import rules_to_blame
from .lost_state import RECOVERY, lost_in
from .shrink_passes import orders_in

TRADING = ("volume", "price-order", "time-order", "expiry")
MANY_REQUESTS = 30
MANY_PLAIN_REQUESTS = 11
"""Under price-time, where an ordinary fault needs far fewer."""
LARGE_NUMBER = 2**15


def id_of(checked: CheckedRun) -> str:
    scenario, rule, aspect = checked.scenario, rules_to_blame(checked)[0], checked.aspect
    if rule in RECOVERY.values() and aspect not in ENGINE_FAILURES:
        return f"{rule}/{piece.field.replace('_', '-') if (piece := lost_in(checked)) else 'state'}"
    if aspect in FEEDS:
        return f"{rule}/{scenario.requests[-1]['op']}"
    # A book that an earlier request damaged can show in a later trade in many ways.
    if scenario.rulebook == "price-time" and scenario.requests[-1]["op"] not in QUERIES:
        if (
            rule not in scenario.answers[-1].rules
            and not LEDGER[rule].general
            and aspect in TRADING
        ):
            aspect = "book"
    return _id(rule, aspect, scenario.requests) if checked.is_plainest else f"{rule}/{aspect}"


def _id(rule: str, aspect: str, requests: list[Request]) -> str:
    """What shrinking could not remove tells one fault in a rule from another. A fault of scale
    breaks whichever rule it meets, so it is known by the scale alone."""
    parts, size = orders_in(requests), size_of(requests)
    generic = requests[0].get("rulebook") == "price-time"
    alone = sum(request["op"] == "reset" for request in requests) == 1
    if size > (MANY_PLAIN_REQUESTS if generic and alone else MANY_REQUESTS):
        return f"scale/about-{2 ** round(log2(size))}-orders"
    instruments = [
        instrument for request in requests for instrument in request.get("instruments", ())
    ]
    if any("listed" in instrument for instrument in instruments):
        return f"{rule}/{aspect}"  # Its tick, lot and prices were not shrinking's to choose.
    ticks = [Decimal(instrument["tick"]) for instrument in instruments if generic]
    if any(tick % 1 for tick in ticks):
        return f"{rule}/{aspect}/fine-tick"
    scale = None
    if any(part.get("qty", 0) >= LARGE_NUMBER for part in parts):
        scale = "large-quantity"
    elif generic and any(Decimal(part.get("price") or 0) >= LARGE_NUMBER for part in parts):
        scale = "far-price"
    if scale is None:
        return f"{rule}/{aspect}"
    return (
        f"scale/{scale}"
        if LEDGER[rule].general or aspect in ENGINE_FAILURES
        else f"{rule}/{aspect}/{scale}"
    )
