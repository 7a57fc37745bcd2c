"""The protocol's features, and which of them a request calls on."""

from collections.abc import Collection, Iterable

from itayose.oracle.messages import INTERRUPTIONS, Op, Request
from itayose.oracle.trace import Answer

# fmt: off
CORE_FEATURES = (
    "limit", "market", "ioc", "fok", "market-fok", "cancel", "amend", "book", "validation",
    "multi-symbol",
)
FEATURES = (
    *CORE_FEATURES, "auction", "session", "on-open", "on-close", "funari", "halt", "board",
    "multi-day", "dividend", "announced-limits", "limit-widening", "new-listing",
    "market-to-limit", "stop", "gtd", "strategy", "j-net", "limit-auction", "amend-type",
    "ex-rights", "limit-removal", "underlying", "product-terms", "off-tick-base", "no-member",
    "ceased-products", "core-stop", "self-trade", "short-sale", "mass-cancel", "random-close",
    "gtc", "weekends", "holidays", "depth", "integer-ids", "ose-self-trade", "amend-validity",
    "tick-validation", "lot-validation", "id-validation", "terms", "more-product-terms",
)
# fmt: on
FEEDS = ("order-feed", "level-feed")
OPERATIONAL = ("restart", "durable", *FEEDS)
"""Features that no exchange's rules call for, and that the oracle does not have."""
EVERY_FEATURE = (*FEATURES, *OPERATIONAL)

UNUSUAL = frozenset(
    {
        "product-terms",
        "more-product-terms",
        "off-tick-base",
        "no-member",
        "ceased-products",
        "weekends",
    }
)
"""The suite keeps these out of its own scenarios unless they are declared. A user's are sent."""

BY_OP = {
    "clock": "session",
    "disclose": "halt",
    "settle": "multi-day",
    "jnet": "j-net",
    "kill": "durable",
}
BY_INSTRUMENT_FIELD = {
    "dividends": "dividend",
    "upper_limit": "announced-limits",
    "lower_limit": "announced-limits",
    "new_listing": "new-listing",
    "ex_rights": "ex-rights",
    "underlying": "underlying",
    "dcb_widths": "product-terms",
    "max_spread": "product-terms",
    "short_restricted": "short-sale",
    "closing_times": "random-close",
}
THIRDS = frozenset({"tick-validation", "lot-validation", "id-validation"})
"""`validation` means all of these, and that kinds of order which a rulebook lacks are refused."""
BY_REFUSING_RULE = {
    **dict.fromkeys(("core.tick", "tse.tick", "ose.tick"), "tick-validation"),
    **dict.fromkeys(("tse.fund-tick", "tse.tick-by-liquidity"), "tick-validation"),
    "core.quantity": "lot-validation",
    "core.unique-id": "id-validation",
    **dict.fromkeys(("core.order-kind", "ose.order-types"), "validation"),
}


def is_rejection(answer: Answer) -> bool:
    events = answer.expect.get("events", ())
    return len(events) == 1 and events[0]["event"] == "rejected"


def validation_in(answer: Answer) -> tuple[str, ...]:
    """The kind of validation that a reply's rejection calls on, if any."""
    feature = BY_REFUSING_RULE.get(answer.rules[-1]) if answer.rules else None
    return (feature,) if feature and is_rejection(answer) else ()


def as_stored(features: Iterable[str]) -> list[str]:
    """Features as a vector lists them: `validation` stands for any third, as it always has."""
    return in_order("validation" if feature in THIRDS else feature for feature in features)


def features_of(request: Request, answer: Answer) -> set[str]:
    """What an engine must have declared for this step to be sent to it and judged."""
    op = request["op"]
    needed = set(answer.needs)
    if op == "new":
        needed.add("core-stop" if "core-stop" in needed else request["type"])
        if condition := request.get("condition"):
            needed.add(condition)
        if request["type"] == "market" and request.get("condition") == "fok":
            needed.add("market-fok")
        if request["type"] == "stop":
            needed.add("market" if request.get("price") is None else "limit")
        if request.get("short_sale"):
            needed.add("short-sale")
        if "stp_account" in request and needed.isdisjoint(("self-trade", "ose-self-trade")):
            needed.add("self-trade" if "stp" in request else "mass-cancel")
    elif op == "reset":
        instruments = request["instruments"]
        needed |= {
            f for key, f in BY_INSTRUMENT_FIELD.items() if any(key in i for i in instruments)
        }
        if request["rulebook"] != "price-time":
            needed.add("session")
        if "holidays" in request:
            needed.add("holidays")
        if len(instruments) > 1:
            needed.add("multi-symbol")
    else:
        needed.add(BY_OP.get(op) or op)
        if op == "amend" and ("type" in request or "condition" in request):
            needed.add("amend-type")
            needed.update(filter(None, (request.get("type"), request.get("condition"))))
        if op == "amend" and "valid_until" in request:
            needed.add("amend-validity")
    if until := request.get("valid_until"):
        needed.add("gtc" if until == "cancelled" else "gtd")
    if not all(map(has_member, [request] if op == "new" else request.get("orders", ()))):
        needed.add("no-member")
    return needed.union(validation_in(answer))


def interruptions_of(features: Collection[str]) -> tuple[Op, ...]:
    return tuple(op for op in INTERRUPTIONS if BY_OP.get(op, op) in features)


def has_member(order: Request) -> bool:
    return order.get("member") is not None


def lacking(
    needed: Iterable[str], declared: Collection[str], requests: Iterable[Request] = ()
) -> list[str]:
    """The features that are needed and not declared, allowing for those that stand in for others.

    `limit-auction` does for `auction`, unless one of the requests has a market order.
    """
    missing = {feature for feature in needed if feature not in declared}
    if missing and ("validation" in declared or THIRDS.issubset(declared)):
        missing -= {"validation", *THIRDS}
    if "auction" in missing and "limit-auction" in declared:
        orders = (order for request in requests for order in request.get("orders", ()))
        if all(order["type"] == "limit" for order in orders):
            missing.remove("auction")
    return in_order(missing) if missing else []


def in_order(features: Iterable[str]) -> list[str]:
    given = set(features)
    return [f for f in EVERY_FEATURE if f in given] + sorted(given.difference(EVERY_FEATURE))
