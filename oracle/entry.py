"""Entering, cancelling and amending orders: the steps that every rulebook shares."""

from typing import Literal

from .book import Amendment, Order
from .market import M, Market, Venue
from .open_points import osaka, shared, tokyo


def new(venue: Venue[M], market: M, order: Order) -> None:
    venue.note_needs(market, order)
    rule = market.trace.refusal("core.unique-id", order.id in market.live)
    if rule := rule or refuse_malformed(market, order) or venue.refuse_order(market, order):
        return market.trace.reject(order.id, rule)
    market.trace.accept(order.id)
    join_the_back(venue, market, order)


def cancel(venue: Venue[M], market: M, id: str) -> None:
    if rule := market.trace.refusal("core.cancel-dead", id not in market.live):
        return market.trace.reject(id, rule)
    order = market.live[id]
    if rule := venue.refuse_change(market, order, None):
        return market.trace.reject(id, rule)
    market.trace.cite("core.cancel")
    market.trace.accept(id)
    market.take_out(order)
    del market.live[id]
    venue.on_withdrawal(market, order)
    venue.review(market)


def amend(venue: Venue[M], market: M, id: str, change: Amendment) -> None:
    if rule := market.trace.refusal("core.amend-dead", id not in market.live):
        return market.trace.reject(id, rule)
    order = market.live[id]
    amended = change.applied_to(order)
    if order.traded and amended.qty <= 0 and ends_the_order(market, amended.qty):
        return cancel(venue, market, id)
    if rule := refuse_malformed(market, amended) or venue.refuse_change(market, order, amended):
        return market.trace.reject(id, rule)
    rule, outcome = decide_priority(market, order, amended, change.price is not None)
    if outcome == "rejected":
        return market.trace.reject(id, rule or "tse.amend-condition")
    if rule:
        market.trace.cite(rule)
    market.trace.accept(id)
    if outcome == "keeps":
        order.condition = amended.condition
        order.valid_until = amended.valid_until
        reduced, order.qty = amended.qty < order.qty, amended.qty
        if reduced:
            venue.on_withdrawal(market, order)
            venue.review(market)
    else:
        was_in_the_book = order not in market.off_book_orders
        market.take_out(order)
        venue.on_withdrawal(market, order)
        join_the_back(venue, market, amended)
        if was_in_the_book and amended in market.off_book_orders:
            venue.review(market)


def ends_the_order(market: Market, qty: int) -> bool:
    """Whether amending what is left of a partly filled order to zero, or less, cancels it."""
    return shared.AMEND_TO_ZERO.choose(
        market.readings, {"rejected": False, "zero-cancels": qty == 0, "cancels": True}
    )


def decide_priority(
    market: Market, order: Order, amended: Order, names_price: bool
) -> tuple[str | None, Literal["keeps", "loses", "rejected"]]:
    """Decide what an amendment does to an order's place, and return the rule with the outcome.

    A new price or a larger quantity loses the place; a smaller quantity keeps it.
    """
    readings = market.readings
    is_increased = market.trace.check("core.amend-increase", amended.qty > order.qty)
    if is_increased and readings[tokyo.AMEND_INCREASE] == "rejected":
        return "core.amend-increase", "rejected"
    if market.trace.check("core.amend-price", amended.price != order.price):
        return "core.amend-price", "loses"
    if is_increased:
        return "core.amend-increase", "loses"
    rule: str | None = "core.amend-reduce"
    if amended.valid_until != order.valid_until:
        market.trace.cite("ose.amend-validity")
        if readings[osaka.AMEND_VALIDITY] == "loses":
            return None, "loses"
        if amended.qty == order.qty:
            return None, readings[shared.AMEND_RESTATED_PRICE] if names_price else "keeps"
    if amended.condition != order.condition:
        # An on-close order waits outside the book, so it has no place to keep (TSE-FEED).
        if {order.condition, amended.condition} != {None, "on-open"}:
            return None, "loses"
        rule = None
    elif amended.qty < order.qty and readings[shared.AMEND_REDUCTION] != "keeps":
        return rule, readings[shared.AMEND_REDUCTION]
    elif amended.qty == order.qty and readings[shared.AMEND_NO_CHANGE] != "keeps":
        return rule, readings[shared.AMEND_NO_CHANGE]
    return rule, readings[shared.AMEND_RESTATED_PRICE] if names_price else "keeps"


def refuse_malformed(market: Market, order: Order) -> str | None:
    """Refuse all but whole trading units (TSE-GUIDE Q9) at a price on a tick (Q6)."""
    if rule := market.trace.refusal("core.quantity", order.qty <= 0 or order.qty % market.lot > 0):
        return rule
    if order.price is None:
        return None
    return market.trace.refusal(market.tick_rule, not market.ticks.holds(order.price))


def join_the_back(venue: Venue[M], market: M, order: Order) -> None:
    order.arrival = order.turn = market.take_arrival_number()
    market.live[order.id] = order
    venue.enter(market, order)
