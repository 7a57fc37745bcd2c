"""What is Tokyo's own in self-trade prevention."""

from .. import self_trade
from ..book import Order
from .stock import Stock


def own_orders(stock: Stock, order: Order) -> list[Order]:
    """The orders that an order may not meet: its account's, unless simultaneous (JPX-FAQ 18144)."""
    own = self_trade.own_orders(stock, order) if stock.era.has_member_functions else []
    return [resting for resting in own if resting.turn == resting.arrival]


def note_exemption(stock: Stock, order: Order, own: list[Order]) -> None:
    every = self_trade.own_orders(stock, order)
    stock.trace.cite_if("tse.self-trade-exempt", len(every) > len(own))
