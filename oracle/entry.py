"""Entering, cancelling and amending orders: the steps that every rulebook shares."""

from .book import Amendment, Order
from .market import M, Market, Venue


def new(venue: Venue[M], market: M, order: Order) -> None:
    venue.note_needs(market, order)
    if order.id in market.live:
        return market.tape.reject(order.id, "core.unique-id")
    if rule := malformed(market, order) or venue.refuse_order(market, order):
        return market.tape.reject(order.id, rule)
    market.tape.accept(order.id)
    join_the_back(venue, market, order)


def cancel(venue: Venue[M], market: M, id: str) -> None:
    order = market.live.get(id)
    if order is None:
        return market.tape.reject(id, "core.cancel-dead")
    if rule := venue.refuse_change(market, order, None):
        return market.tape.reject(id, rule)
    market.tape.cite("core.cancel")
    market.tape.accept(id)
    market.take_out(order)
    del market.live[id]
    venue.on_withdrawal(market, order)
    venue.review(market)


def amend(venue: Venue[M], market: M, id: str, change: Amendment) -> None:
    tape = market.tape
    order = market.live.get(id)
    if order is None:
        return tape.reject(id, "core.amend-dead")
    amended = change.applied_to(order)
    if order.traded and amended.qty <= 0 and ends_the_order(market, amended.qty):
        return cancel(venue, market, id)
    if rule := malformed(market, amended) or venue.refuse_change(market, order, amended):
        return tape.reject(id, rule)
    outcome = effect_on_priority(market, order, amended, names_price=change.price is not None)
    if outcome == "rejected":
        return tape.reject(id, tape.answer.rules[-1])
    tape.accept(id)
    if outcome == "keeps":
        order.condition = amended.condition
        reduced, order.qty = amended.qty < order.qty, amended.qty
        if reduced:
            venue.on_withdrawal(market, order)
            venue.review(market)
    else:
        was_in_the_book = order not in market.aside
        market.take_out(order)
        venue.on_withdrawal(market, order)
        join_the_back(venue, market, amended)
        if was_in_the_book and amended in market.aside:
            venue.review(market)


def ends_the_order(market: Market, qty: int) -> bool:
    """Whether amending what is left of a partly filled order to zero, or less, cancels it."""
    outcomes = {"rejected": False, "zero-cancels": qty == 0, "cancels": True}
    return market.tape.choose("amend-to-zero", outcomes)


def effect_on_priority(market: Market, order: Order, amended: Order, names_price: bool) -> str:
    """A new price or a larger quantity loses priority; a smaller quantity keeps it."""
    tape = market.tape
    if amended.qty > order.qty and tape.reading("amend-increase") == "rejected":
        tape.cite("core.amend-increase")
        return "rejected"
    if amended.price != order.price:
        tape.cite("core.amend-price")
        return "loses"
    if amended.qty > order.qty:
        tape.cite("core.amend-increase")
        return "loses"
    if amended.condition != order.condition:
        # An on-close order waits outside the book, so it has no place to keep (TSE-FEED).
        outcome = "keeps" if {order.condition, amended.condition} == {None, "on-open"} else "loses"
    else:
        tape.cite("core.amend-reduce")
        outcome = tape.reading("amend-reduction" if amended.qty < order.qty else "amend-no-change")
    if outcome == "keeps" and names_price:
        return tape.reading("amend-restated-price")
    return outcome


def malformed(market: Market, order: Order) -> str | None:
    """Whole trading units (TSE-GUIDE Q9), at a price on a tick (Q6)."""
    if order.qty <= 0 or order.qty % market.lot:
        return "core.quantity"
    if order.price is not None and not market.ticks.holds(order.price):
        return market.tick_rule
    return None


def join_the_back(venue: Venue[M], market: M, order: Order) -> None:
    order.arrival = order.turn = market.next_arrival()
    market.live[order.id] = order
    venue.enter(market, order)
