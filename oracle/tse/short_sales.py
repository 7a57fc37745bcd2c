"""The short-sale price rule (SHORT-RULE)."""

from ..book import Order
from ..open_points import tokyo
from ..prices import Price
from . import undefined
from .stock import Stock


def refuse(stock: Stock, order: Order, before: Order | None) -> str | None:
    """Check a new short sale, or an amendment to the order `before`."""
    if not (order.is_short and stock.era.has_member_functions):
        return None
    if undefined.check_short_sale(stock, order):
        return None
    rule = stock.trace.refusal("tse.short-kind", order.price is None or order.condition == "funari")
    if rule or order.price is None:
        return rule
    if rule := refuse_price(stock, order.price):
        undefined.check_refused_short(stock, order, before)
    return rule


def refuse_price(stock: Stock, price: Price) -> str | None:
    """Check a short sale's price.

    Until a trade sets the rule off, it must be above the trigger. From then it must be above the
    last price, or may equal it after an uptick.
    """
    today, last = stock.today, stock.today.last_or_base
    undefined.check_short_price(stock, price)
    if not today.is_short_restricted:
        stock.trace.cite("tse.short-trigger")
        return stock.trace.refusal("tse.short-trigger", price <= stock.short_trigger)
    stock.trace.cite("tse.short-uptick")
    is_too_low = price < last or (price == last and not may_equal_last(stock))
    return stock.trace.refusal("tse.short-uptick", is_too_low)


def may_equal_last(stock: Stock) -> bool:
    """Whether there has been an uptick, which may or may not count before the afternoon's open."""
    if not stock.today.is_on_an_uptick:
        return False
    return stock.today.opened or stock.readings[tokyo.SHORT_BEFORE_REOPENING] == "accepted"


def check_closing_orders(stock: Stock) -> None:
    """Check on-close short sales as pre-closing begins, against the last Zaraba price."""
    for order in stock.with_condition("on-close") if stock.era.has_member_functions else ():
        if order.is_short and order.price is not None:
            is_broken = refuse_price(stock, order.price) is not None
            stock.trace.cite("tse.short-at-close")
            if stock.trace.check("tse.short-at-close", is_broken):
                undefined.check_lapsing_short(stock)
                stock.lapse_waiting([order], "tse.short-at-close")
