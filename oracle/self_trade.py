"""Self-trade prevention: an order with `stp` spares its own account's (JPX-FAQ 10899, 18144)."""

from .book import Order, total
from .continuous import can_fill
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


def decide_fok(market: Market, fok: Order, own: list[Order], rule: str) -> bool:
    """Decide whether a FOK order fills whole, though it accepts these orders of its own account.

    That is settled before any trade. Under a reading that exempts it, `own` is emptied.
    """
    queue = market.book.queues[OPPOSITE[fok.side]]
    fills_with_them, ahead = can_fill(market, fok), total(queue[: queue.index(own[0])])
    acts_early = market.readings[shared.SELF_TRADE_MOMENT] == "on-arrival"
    if ahead >= fok.qty and not acts_early:
        return True
    reading = market.readings[shared.FOK_SELF_TRADE]
    if reading == "trades":
        own.clear()
        return fills_with_them
    if reading == "lapses" or fok.stp == "cancel-new":
        return False
    fills = can_fill(market, fok, passing_over=own)
    if not fills and (reading == "prevents-first" or (reading == "counted" and fills_with_them)):
        market.lapse_waiting(own, rule)
    return fills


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
