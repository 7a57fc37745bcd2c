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
    """Where a new quote stood: at the best order from the centre to `edge`, else at the centre."""
    centre = stock.today.book_centre
    prices = (order.price for order in stock.book.queues[side] if order.price is not None)
    between = (p for p in prices if beyond(side, p, centre) and not beyond(side, p, edge))
    return next(between, centre)


def note_no_freeze(stock: Stock) -> None:
    """Cite the revision, if a quote is shown or renewed where it would once have frozen."""
    bell = stock.schedule.next
    if not stock.era.quote_freeze and bell.phase == "closed":
        stock.trace.applies("tse.no-quote-freeze", bell.time - stock.clock.now <= RENEWAL_TIME)
