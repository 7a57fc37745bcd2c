"""What becomes of a quote when the book changes or its time comes (TSE-GUIDE Q20, Q22, Q23)."""

from ..open_points import tokyo
from ..prices import OPPOSITE, Price, beyond
from . import undefined
from .bands import SEQUENTIAL_TIME, intervals_around, renewal_band, sequential_base_binds
from .display import show_quote, withdraw_quote
from .itayose import execute, price_within, trade_within_interval, try_itayose
from .special_quote import raise_special_quote, renew_special_quote
from .stock import Quote, SequentialBase, Stock


def review(stock: Stock) -> None:
    """Look at the book again after a change, wherever Itayose has replaced Zaraba."""
    if stock.phase != "continuous" or not stock.today.trades_by_itayose:
        return
    if trade_at_once(stock):
        return
    if stock.today.quote:
        keep_or_withdraw(stock, stock.today.quote)
    else:
        raise_special_quote(stock)


def trade_at_once(stock: Stock) -> bool:
    """Trade by Itayose if the book need not wait, and return whether it traded.

    A book that clears beyond its quote waits for the timer, however near (Q20). One that clears at
    the quote trades now (Q20). So does one that has turned against a sequential quote (Q23);
    against a special quote, that is the open point `quote-reversal`.
    """
    quote, base = stock.today.quote, stock.today.sequential_base
    if quote is None:
        return trade_within_interval(stock, "tse.opening")
    if stock.trace.check("tse.quote-waits", stock.presses_past(quote.side, quote.price)):
        return False
    price = try_itayose(stock, renewal_band(stock), quote.price)
    clears = price is not None and not waits_for_renewal(stock, quote, price)
    if not stock.trace.cite_if("tse.quote-clears", clears) or price is None:
        return False
    execute(stock, price)
    if base:
        restore_sequential_base(stock, quote, base)
    return True


def waits_for_renewal(stock: Stock, quote: Quote, price: Price | None) -> bool:
    """Whether a trade short of the special quote must wait until the quote is next due."""
    clears_short = quote.kind == "special" and quote.due and price not in (None, quote.price)
    return bool(clears_short) and stock.readings[tokyo.QUOTE_REVERSAL] == "at-renewal"


def restore_sequential_base(stock: Stock, quote: Quote, base: SequentialBase) -> None:
    """Keep the minute's base through a trade under a quote, since 2019 (TSE-REVISION II.1).

    The text is of sequential quotes. For special ones it is an open point.
    """
    if quote.kind == "sequential":
        stock.today.sequential_base = base
        if sequential_base_binds(stock):
            kept = stock.era.base_outlives_itayose
            stock.trace.cite("tse.sequential-base-kept" if kept else "tse.sequential-base-cleared")
            stock.today.sequential_base = base if kept else None
    elif stock.clock.now - base.time <= SEQUENTIAL_TIME:
        if stock.readings[tokyo.BASE_UNDER_SPECIAL_QUOTE] == "kept":
            stock.today.sequential_base = base


def keep_or_withdraw(stock: Stock, quote: Quote) -> None:
    """Keep a quote that nothing has traded under for as long as it has a cause (Q20, Q22).

    The text does not say what follows once it has none. It is withdrawn, or under a reading of
    `quote-retreat` it moves back to the next order.
    """
    undefined.check_standing_quote(stock, quote)
    if stock.presses_past(quote.side, quote.price):
        stock.trace.cite("tse.quote-waits")
        if quote.stalled and stock.readings[tokyo.STALLED_QUOTE] == "at-once":
            renew_special_quote(stock, quote)
    elif waits_for_renewal(stock, quote, price_within(stock, renewal_band(stock), quote.price)):
        pass  # It stands until its timer makes the trade.
    elif stock.trace.check("tse.quote-withdrawn", not still_has_its_cause(stock, quote)):
        if price := retreat_price(stock, quote):
            show_quote(stock, "special", quote.side, price)
        else:
            withdraw_and_start_afresh(stock)


def still_has_its_cause(stock: Stock, quote: Quote) -> bool:
    """Whether an order waits at the quote's price, and nothing would trade with it (Q22)."""
    is_at_the_quote = stock.book.best_price(quote.side) == quote.price
    if not is_at_the_quote or stock.book.accepting(OPPOSITE[quote.side], quote.price):
        return False
    needs_no_quote = quote.price in intervals_around(stock, stock.today.centre, 1)
    return not needs_no_quote or stock.readings[tokyo.QUOTE_WITHIN_INTERVAL] == "stays"


def retreat_price(stock: Stock, quote: Quote) -> Price | None:
    """The price that a quote moves back to: the next order's, if that still calls for a quote."""
    side, best = quote.side, stock.book.best_price(quote.side)
    if quote.kind != "special" or best is None or stock.book.accepting(OPPOSITE[side], best):
        return None
    if not beyond(side, best, intervals_around(stock, stock.today.centre, 1).edge(side)):
        return None
    return best if stock.readings[tokyo.QUOTE_RETREAT] == "follows" else None


def withdraw_and_start_afresh(stock: Stock) -> None:
    withdraw_quote(stock)
    if not trade_within_interval(stock, "tse.quote-withdrawn"):
        raise_special_quote(stock)


def run_timer(stock: Stock, quote: Quote) -> None:
    """Renew a special quote. A sequential quote trades, or gives way to a special one (Q23)."""
    if quote.kind == "special":
        renew_special_quote(stock, quote)
    elif not trade_within_interval(stock, "tse.sequential-expiry"):
        if not raise_special_quote(stock):
            undefined.mark_sequential_quote_without_cause(stock)
            withdraw_and_start_afresh(stock)
        stock.trace.cite("tse.sequential-expiry")
