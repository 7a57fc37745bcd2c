"""Zaraba, the continuous trading that both venues share (TSE-GUIDE Q13, Q14; OSE-JGATE 2(1))."""

from collections.abc import Collection

from .book import Order
from .market import Market
from .prices import OPPOSITE, Price


def next_price(market: Market, incoming: Order) -> Price | None:
    """The price of the best opposite order, if the incoming order is open and accepts it."""
    price = market.book.best_price(OPPOSITE[incoming.side])
    if price is not None and incoming.qty and incoming.accepts(price):
        return price
    return None


def trade_with_best(market: Market, incoming: Order, price: Price) -> tuple[str, str, int]:
    """Trade with the first opposite order, at its price. Partly filled, it keeps its place.

    Returns the buyer, the seller and the quantity.
    """
    queue = market.book.queues[OPPOSITE[incoming.side]]
    resting = queue[0]
    qty = min(incoming.qty, resting.qty)
    market.trace.cite("core.price-priority", "core.time-priority", "core.resting-price")
    parties: dict[str, str] = {incoming.side: incoming.id, resting.side: resting.id}
    market.trace.trade("trade", market.symbol, price, qty, parties)
    market.fill(incoming, qty)
    market.fill(resting, qty)
    if resting.qty == 0:
        del queue[0]
    return parties["buy"], parties["sell"], qty


def can_fill(market: Market, incoming: Order, passing_over: Collection[Order] = ()) -> bool:
    """Whether the opposite orders that an order accepts add up to all of it."""
    available = 0
    for resting in market.book.queues[OPPOSITE[incoming.side]]:
        if resting in passing_over:
            continue
        out_of_reach = resting.price is not None and not incoming.accepts(resting.price)
        if out_of_reach or available >= incoming.qty:
            break
        available += resting.qty
    return available >= incoming.qty


def rest_or_lapse(market: Market, order: Order) -> None:
    """Lapse what is left of an IOC or a market order, and rest what is left of a limit order."""
    if order.qty == 0:
        return
    if order.condition == "ioc":
        market.lapse(order, "core.ioc")
    elif order.price is None:
        market.lapse(order, "core.market")
    else:
        market.trace.cite("core.limit")
        market.book.add(order)
