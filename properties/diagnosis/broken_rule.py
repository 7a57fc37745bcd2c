"""Which rule a mismatch breaks, as far as the case and the experiments on it can say."""

from decimal import Decimal

from itayose.oracle.ladder import Decision
from itayose.oracle.messages import Reply
from itayose.oracle.ose.contract import Contract
from itayose.properties.judging import (
    ENGINE_FAILURES,
    IMPOSSIBLE,
    ORDER_STATE,
    CheckedRun,
    readable_replies,
)
from itayose.protocol.features import FEEDS, is_rejection
from itayose.vectors.rules import LEDGER

from .contrast import by_contrast
from .divergence import Divergence, divergence_of
from .hints import other_readings
from .lost_state import RECOVERY, interruption_in, lost_in
from .suspects import ON_THE_WAY, depth_of

MAX_RULES = 3

# For when the engine does something unasked, so that the oracle applied no rule about it.
UNASKED = {
    "price": "core.resting-price",
    "price-order": "core.price-priority",
    "time-order": "core.time-priority",
    "book": "core.book",
    "quote": "tse.special-quote",
}
UNASKED_AT_A_BELL = {("tse", "expiry"): "tse.day-orders", ("ose", "expiry"): "ose.good-for-day"}
MOVE_THE_CENTRE = (
    "tse.ex-rights", "tse.ex-dividend", "tse.next-base", "tse.quote-withdrawn",
    "ose.holiday-trading", "ose.settlement-base", "ose.trading-day",
)  # fmt: skip
CALENDAR = ("ose.holiday-trading", "core.holiday", "core.weekend", "tse.random-close")


def actual_reply(checked: CheckedRun) -> Reply | None:
    pairs = readable_replies(checked.up_to_the_failure)
    return pairs[checked.mismatch.index][1] if checked.mismatch.index < len(pairs) else None


def divergence_in(checked: CheckedRun) -> Divergence:
    return divergence_of(
        checked.failing_requests, checked.scenario.oracle.readings.chosen, actual_reply(checked)
    )


def rules_to_blame(checked: CheckedRun) -> list[str]:
    """The likeliest first."""
    aspect, now = checked.aspect, checked.scenario.answers[-1].rules
    if aspect in FEEDS:
        return [f"protocol.{aspect}"]
    if checked.cause and checked.cause in RECOVERY.values():
        return [checked.cause]
    if not checked.cause and (at := interruption_in(checked)) is not None and lost_in(checked):
        return [RECOVERY[checked.failing_requests[at]["op"]]]
    if aspect in ENGINE_FAILURES:
        return [*[rule for rule in now if not LEDGER[rule].general][-1:], "protocol.reply"]
    if aspect == ORDER_STATE:
        said, broken = checked.mismatch.difference.summary, checked.remarks.misreports
        return [rule for rule in broken if rule in LEDGER and broken[rule] in said] or [
            "protocol.reply"
        ]
    if aspect == IMPOSSIBLE:
        return checked.mismatch.answer.rules or ["protocol.possible-price"]
    if checked.cause:
        return [checked.cause]
    if aspect == "volume" and checked.failing_requests[-1]["op"] == "reset":
        return ["core.cancel"]  # Over FIX, an order has outlived the cancels that clear its book.
    if checked.failing_requests[-1]["op"] == "terms":
        return [now[aspect != "tick"]]
    if aspect == "depth":
        return ["core.depth"]
    divergence = divergence_in(checked)
    points = {reading.partition("=")[0] for reading in other_readings(checked)}
    misread = [
        id
        for id, rule in LEDGER.items()
        if checked.scenario.rulebook in rule.rulebooks and points.intersection(rule.open_points)
    ]
    at_work = _at_work(checked, divergence)
    # Of the rules that share an open point, one that the case shows comes first.
    misread.sort(key=lambda rule: rule not in at_work)
    ranked = [*_evident(checked, divergence), *misread[:1], *at_work]
    ranked = ranked or ([UNASKED[aspect]] if aspect in UNASKED else now[::-1]) or ["core.limit"]
    return list(dict.fromkeys(ranked))[:MAX_RULES]


def with_other_suspects(checked: CheckedRun) -> list[str]:
    """The rule to blame, and then those that contrast with the vectors points to."""
    rules = rules_to_blame(checked)
    if checked.aspect in (*ENGINE_FAILURES, ORDER_STATE, IMPOSSIBLE, "tick", "limits") or rules[
        0
    ].startswith("protocol."):
        return rules
    others = by_contrast(checked, divergence_in(checked))
    return list(dict.fromkeys([rules[0], *others]))[:MAX_RULES]


def _evident(checked: CheckedRun, divergence: Divergence) -> list[str]:
    """What the difference itself points to."""
    *earlier, last = checked.failing_requests
    aspect, actual, expect = checked.aspect, actual_reply(checked), divergence.answer.expect
    applied, venue = {*divergence.earlier, *divergence.answer.rules}, checked.scenario.rulebook[:3]
    if last["op"] == "auction" and aspect != "allocation" and divergence.answer.decision and actual:
        return _condition_broken(divergence.answer.decision, actual["price"])
    if aspect == "acceptance":
        if is_rejection(divergence.answer):
            return (
                []
                if divergence.answer.rules[-1].endswith("hours")
                else divergence.answer.rules[-1:]
            )
        if last["op"] == "new" and any(request.get("id") == last["id"] for request in earlier):
            return ["core.unique-id"]
    if aspect == "phase" and all(request["op"] in ("reset", "clock") for request in earlier):
        if "closing_times" in str(checked.failing_requests[0]):
            applied.add("tse.random-close")
        if "core.holiday" in applied and checked.scenario.rulebook in LEDGER[CALENDAR[0]].rulebooks:
            applied.add(CALENDAR[0])
        return [*(rule for rule in CALENDAR if rule in applied), f"{venue}.hours"]
    halt = divergence.market.halt if isinstance(divergence.market, Contract) else None
    if (
        aspect == "halt"
        and halt
        and halt.until > divergence.after.clock.now
        and not expect.get("events")
    ):
        # It has ended early.
        holiday = ["ose.holiday-dcb"] * ("ose.holiday-dcb" in applied)
        return ["ose.breaker-halt"] if halt.cause == "breaker" else [*holiday, "ose.dcb-halt"]
    if aspect == "price" and (tie := _tie_broken_otherwise(divergence, actual)):
        return [*(rule for rule in MOVE_THE_CENTRE if rule in divergence.earlier), tie]
    if aspect == "quote" and actual and _only_its_price_differs(expect, actual):
        if not {"tse.quote-stops-at-order", "tse.listing-quote", "tse.quote-freeze"} & {
            *divergence.answer.rules
        }:
            if "tse.quote-withdrawn" not in applied and not any(
                "sequential" in rule for rule in applied
            ):
                return ["tse.renewal-interval"]
    return []


def _tie_broken_otherwise(divergence: Divergence, actual: Reply | None) -> str | None:
    """The rule that takes the price nearest the centre, if the engine's price was in that tie."""
    decision, events = divergence.answer.decision, actual["events"] if actual else []
    prices = [event["price"] for event in events if event["event"] == "trade"]
    if not (decision and decision.price and prices and len(decision.steps) > 1):
        return None
    *_, tied, last = decision.steps
    is_tied = tied.kept[0].price <= Decimal(prices[0]) <= tied.kept[-1].price
    return last.rule if is_tied and last.rule != "ose.condition-4" else None


def _only_its_price_differs(expect: Reply, actual: Reply) -> bool:
    due, given = (
        {(e["kind"], e["side"], e.get("time")) for e in reply["events"] if e["event"] == "quote"}
        for reply in (expect, actual)
    )
    return bool(due) and due <= given


def _condition_broken(decision: Decision, said: str | None) -> list[str]:
    """The first that rules the engine's price out."""
    price, first = None if said is None else Decimal(said), decision.steps[0]
    named = [level.price for level in decision.ladder if level.sell_here or level.buy_here]
    if price is None or price == decision.price:
        return [first.rule]
    is_outer = decision.price and named and not named[0] <= decision.price <= named[-1]
    if first.rule == "ose.condition-1-every-tick" and is_outer and price in named:
        return [first.rule]
    if first.rule == "ose.condition-1" and price not in (*named, decision.centre):
        return [first.rule]
    for step in decision.steps:
        if not (step.kept and step.kept[0].price <= price <= step.kept[-1].price):
            return [step.rule]
    return [decision.steps[-1].rule]


def _at_work(checked: CheckedRun, divergence: Divergence) -> list[str]:
    """Those that could make such a difference: the most particular first, then the latest."""
    last, aspect, venue = (
        checked.failing_requests[-1],
        checked.aspect,
        checked.scenario.rulebook[:3],
    )
    now = [
        *divergence.answer.rules,
        *(checked.scenario.answers[-1].rules if last["op"] != "clock" else ()),
    ]
    unasked = [UNASKED_AT_A_BELL.get((venue, aspect))] * (last["op"] == "clock")
    unasked += ["ose.dcb-band"] * (venue == "ose" and aspect == "halt" and last["op"] != "clock")
    unasked += [f"{venue}.hours"] * (venue in ("tse", "ose") and aspect == "acceptance")
    unasked += ["core.symbols"] * (len(divergence.after.markets) > 1)
    earlier = [rule for rule in divergence.earlier if rule not in ON_THE_WAY]
    latest_first = [*reversed(now), *filter(None, unasked), *reversed(earlier)]

    def could_do_it(rule: str) -> bool:
        return aspect in LEDGER[rule].governs or not LEDGER[rule].governs

    def likelihood(rule: str) -> tuple[float, bool]:
        depth = {"core.symbols": 0.5, "core.book": -0.5}.get(rule, depth_of(rule))
        return depth, rule in now and bool(LEDGER[rule].governs)

    return sorted(filter(could_do_it, dict.fromkeys(latest_first)), key=likelihood, reverse=True)
