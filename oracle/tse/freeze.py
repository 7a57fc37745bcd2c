"""The three minutes before a close, in which quotes froze until 2019 (TSE-REVISION annex 2)."""

from datetime import timedelta

from ..open_points import tokyo
from ..prices import Price, Side, beyond
from .stock import RENEWAL_TIME, Stock


def is_frozen(stock: Stock, freeze: timedelta) -> bool:
    """Whether the next bell is so near that special quotes stand still."""
    left = stock.schedule.next.time - stock.clock.now
    return tokyo.FREEZE_BOUNDARY.choose(
        stock.readings, {"frozen": left <= freeze, "free": left < freeze}
    )


def frozen_price(stock: Stock, side: Side, edge: Price) -> Price:
    """The price of a new quote in a freeze: the best order's up to `edge`, or else the centre."""
    centre = stock.today.book_centre
    prices = (order.price for order in stock.book.queues[side] if order.price is not None)
    between = (p for p in prices if beyond(side, p, centre) and not beyond(side, p, edge))
    return next(between, centre)


def check_freeze(stock: Stock) -> bool:
    """Check whether a quote is frozen. Where one would have been until 2019, cite the revision."""
    if freeze := stock.era.quote_freeze:
        return stock.trace.cite_if("tse.quote-freeze", is_frozen(stock, freeze))
    bell = stock.schedule.next
    if bell.phase == "closed":
        stock.trace.cite_if("tse.no-quote-freeze", bell.time - stock.clock.now <= RENEWAL_TIME)
    return False
