"""Showing and removing quotes."""

from datetime import datetime

from ..open_points import tokyo
from ..prices import Price, Side, format_price
from .bands import SEQUENTIAL_TIME
from .listing import renewal_time
from .stock import Quote, Stock


def show_quote(stock: Stock, kind: str, side: Side, price: Price) -> None:
    stock.trace.check("tse.quote-stops-at-limit", price == stock.limits.edge(side))
    stock.today.quote = Quote(kind, side, price, next_due_time(stock, kind, side, price))
    stock.trace.emit(
        {
            "event": "quote",
            "symbol": stock.symbol,
            "kind": kind,
            "side": side,
            "price": format_price(price),
        }
    )


def next_due_time(stock: Stock, kind: str, side: Side, price: Price) -> datetime:
    """When a quote is next due: in three minutes if special (Q19), in one if sequential (Q23)."""
    if kind == "sequential":
        return stock.clock.now + SEQUENTIAL_TIME
    return stock.clock.now + renewal_time(stock, side, price)


def remove_quote(stock: Stock) -> None:
    if stock.today.quote:
        stock.today.quote = None
        stock.trace.emit(
            {"event": "quote", "symbol": stock.symbol, "kind": "none", "side": None, "price": None}
        )


def withdraw_quote(stock: Stock) -> None:
    """Take a quote down without a trade."""
    if stock.today.quote:
        stock.trace.cite("tse.quote-withdrawn")
        stock.today.centre = tokyo.WITHDRAWN_QUOTE.choose(
            stock.readings, {"stays": stock.today.quote.price, "reverts": stock.today.centre}
        )
        remove_quote(stock)
