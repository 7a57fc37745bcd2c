"""The widening of a daily limit (TSE-GUIDE Q32, TSE-LIMITS, TSE-FUNDS)."""

from ..open_points import tokyo
from ..prices import SIDES, Price, Side
from . import undefined
from .stock import Stock

Outlook = tuple[list[Side], Side | None]
"""The side of each day in the run of pinned days, and the side that is widened."""


def after_today(stock: Stock, final: Price, could_be_pinned: bool) -> Outlook:
    """The pinned days and the widened side, after a day that ended at the price `final`."""
    if stock.product == "etf":
        return after_etf_day(stock)
    side = pinned_side(stock, final) if could_be_pinned else None
    pinned = [*(day for day in stock.today.pinned if day == side), side] if side else []
    # A widened limit lasts until a day with a trade at another price.
    return pinned, None if traded_elsewhere(stock) else stock.today.widened


def traded_elsewhere(stock: Stock) -> bool:
    """Whether the day had a trade at any price but its widened limit."""
    side = stock.today.widened
    return bool(side and set(stock.today.traded_at) - {stock.limits.edge(side)})


def pinned_side(stock: Stock, final: Price) -> Side | None:
    """The side whose limit the day ended at, by quote or by closing trade, with orders left."""
    for side in SIDES:
        if final == stock.limits.edge(side) and stock.book.accepting(side, final):
            return side
    return None


def after_etf_day(stock: Stock) -> Outlook:
    """The pinned days and the widened side, after an ETF's day.

    One day that ends at a limit widens it, until a day that both trades and ends elsewhere.
    """
    today = stock.today

    def outlook(final: Price | None) -> Outlook:
        at_limit = [side for side in SIDES if final == stock.limits.edge(side)]
        return at_limit[:1], None if traded_elsewhere(stock) and not at_limit else today.widened

    last = today.traded_at[-1] if today.traded_at else None
    with_quote = today.quote.price if today.quote else last
    return tokyo.ETF_CLOSING_QUOTE.choose(
        stock.readings, {"counts": outlook(with_quote), "ignored": outlook(last)}
    )


def widen_if_due(stock: Stock) -> None:
    today, is_etf = stock.today, stock.product == "etf"
    rule = "tse.etf-widening" if is_etf else "tse.limit-widening"
    schemes = stock.era.widening_on(stock.clock.now.date())
    due = {name: len(today.pinned) >= (1 if is_etf else s.days) for name, s in schemes.items()}
    if any(due.values()):
        stock.trace.require_feature("limit-widening")
    if stock.trace.check(rule, tokyo.WIDENING_SCHEME.choose(stock.readings, due)):
        undefined.check_widening(stock, today.pinned[-1])
        today.widened = today.pinned[-1]
    if today.widened:
        stock.trace.cite(rule)
