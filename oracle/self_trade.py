"""Self-trade prevention: in Zaraba, an order with `stp` does not trade with its own account's
(JPX-FAQ 10899, 18144)."""

from .book import Order, total
from .market import Market
from .open_points import shared
from .prices import OPPOSITE


def own_orders(market: Market, incoming: Order) -> list[Order]:
    """The resting orders of its own account that an order could trade with, by priority."""
    if incoming.stp is None:
        return []
    return [
        resting
        for resting in market.book.queues[OPPOSITE[incoming.side]]
        if resting.stp_account == incoming.stp_account
        and (resting.price is None or incoming.accepts(resting.price))
    ]


def check_on_arrival(market: Market, incoming: Order, own: list[Order]) -> None:
    """Prevent a self-trade before any trade is made, under the readings that act so early."""
    queue = market.book.queues[OPPOSITE[incoming.side]]
    ahead = total(queue[: queue.index(own[0])])
    if incoming.stp == "cancel-new":
        if shared.SELF_TRADE_MOMENT.choose(
            market.readings,
            {"on-meeting": ahead == 0, "on-arrival": True, "if-reached": ahead < incoming.qty},
        ):
            prevent(market, incoming, own[0])
    elif market.readings[shared.SELF_TRADE_MOMENT] == "on-arrival":
        for resting in own:
            prevent(market, incoming, resting)


def prevent(market: Market, incoming: Order, resting: Order) -> None:
    """Lapse one of two orders of an account. The incoming order's type decides which."""
    if incoming.stp == "cancel-old":
        market.lapse_waiting([resting], "core.self-trade")
    else:
        market.lapse(incoming, "core.self-trade")
        incoming.qty = 0
