"""Amendments that change what kind of order it is (TSE-GUIDE Q27, TSE-FEED)."""

from ..book import Order
from . import undefined
from .listing import is_banned
from .stock import Stock


def refuse_new_type(stock: Stock, order: Order, amended: Order) -> str | None:
    """Check an amendment from market to limit, or from limit to market."""
    if amended.type == order.type and (amended.price is None) == (order.price is None):
        return None
    if rule := undefined.refuse_new_type(stock, order, amended):
        return rule
    stock.trace.cite("tse.amend-type")
    return refuse_unpriced_funari(stock, amended) or refuse_banned(stock, amended)


def refuse_new_condition(stock: Stock, order: Order, amended: Order) -> str | None:
    """Check an amendment of the condition, which is not taken during pre-closing (Q27)."""
    if amended.condition == order.condition:
        return None
    rule = stock.trace.refusal("tse.amend-condition", stock.schedule.last.phase == "pre-close")
    if rule := rule or undefined.refuse_new_condition(stock, order, amended):
        return rule
    stock.trace.cite("tse.amend-condition")
    return None


def refuse_unpriced_funari(stock: Stock, order: Order) -> str | None:
    if order.condition != "funari":
        return None
    return stock.trace.refusal("tse.funari", order.price is None)


def refuse_banned(stock: Stock, order: Order) -> str | None:
    if not stock.is_new_listing:
        return None
    undefined.check_listing_ban(stock, order)
    if is_banned(stock, order) or stock.clock.now.date() >= undefined.EARLIEST_BAN_SEEN:
        return stock.trace.refusal("tse.listing-no-market", is_banned(stock, order))
    return None  # In earlier years there may have been no ban to check.
