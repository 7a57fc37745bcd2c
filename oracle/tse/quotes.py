"""The life of a quote: raised, waited on, renewed and traded under (TSE-GUIDE Q19 to Q24)."""

from ..prices import OPPOSITE, SIDES, beyond
from .bands import intervals_around, reach, renewal_band, sequential_base_binds
from .display import is_frozen, next_look, show_quote, show_special_quote, withdraw_quote
from .itayose import execute, price_within
from .stock import Quote, Stock


def review(stock: Stock) -> None:
    """Look at the book again after a change, wherever Itayose has replaced Zaraba."""
    if stock.phase != "continuous" or not stock.trades_by_itayose or trade_at_once(stock):
        return
    quote = stock.quote
    if quote is None:
        raise_special_quote(stock)
    elif stock.presses_past(quote.side, quote.price):
        stock.tape.cite("tse.quote-waits")
        if quote.stalled and stock.tape.reading("stalled-quote") == "at-once":
            renew_special_quote(stock, quote)
    elif not still_has_its_cause(stock, quote):
        withdraw_and_start_afresh(stock)


def trade_at_once(stock: Stock) -> bool:
    """A book that clears beyond its quote waits for the timer, however near (Q20). One that
    clears at the quote, or has turned against it, trades now (Q20, Q23)."""
    quote = stock.quote
    if quote and stock.presses_past(quote.side, quote.price):
        return False
    base = stock.sequential_base
    under_its_quote = quote is not None and quote.kind == "sequential"
    if not trade_within_interval(stock, "tse.quote-clears" if quote else "tse.opening"):
        return False
    if under_its_quote:
        stock.sequential_base = base
        if sequential_base_binds(stock):
            kept = stock.era.base_outlives_itayose
            stock.tape.cite("tse.sequential-base-kept" if kept else "tse.sequential-base-cleared")
            stock.sequential_base = base if kept else None
    return True


def trade_within_interval(stock: Stock, rule: str) -> bool:
    price = price_within(stock, renewal_band(stock), stock.book_centre)
    if price is not None:
        stock.tape.cite(rule)
        execute(stock, price)
    return price is not None


def raise_special_quote(stock: Stock) -> bool:
    """Orders that press past the renewal interval raise a quote, crossed or not (Q19, Q21, Q22)."""
    band = renewal_band(stock)
    for side in SIDES:
        if stock.presses_past(side, band.edge(side)):
            show_special_quote(stock, side, band.edge(side))
            return True
    return False


def still_has_its_cause(stock: Stock, quote: Quote) -> bool:
    """An order waits at the quote's price, and nothing would trade with it (Q22)."""
    book = stock.book
    if book.best_price(quote.side) != quote.price or book.accepting(
        OPPOSITE[quote.side], quote.price
    ):
        return False
    needs_no_quote = quote.price in intervals_around(stock, stock.centre, 1)
    return not needs_no_quote or stock.tape.reading("quote-within-interval") == "stays"


def withdraw_and_start_afresh(stock: Stock) -> None:
    withdraw_quote(stock)
    if not trade_within_interval(stock, "tse.quote-withdrawn"):
        raise_special_quote(stock)


def run_timer(stock: Stock, quote: Quote) -> None:
    if quote.kind == "special":
        renew_special_quote(stock, quote)
    elif not trade_within_interval(stock, "tse.sequential-expiry"):
        # After its minute a sequential quote is not renewed: a special quote follows it (Q23).
        if not raise_special_quote(stock):
            withdraw_and_start_afresh(stock)
        stock.tape.cite("tse.sequential-expiry")


def renew_special_quote(stock: Stock, quote: Quote) -> None:
    """Trade if the price is now within one interval (Q20). Otherwise move one interval on, but
    never past the best order's price (Q22) or the daily limit (Q21)."""
    if is_frozen(stock):
        quote.due = None
        if stock.tape.reading("freeze-trade") == "trades":
            trade_within_interval(stock, "tse.quote-freeze")
        return
    if trade_within_interval(stock, "tse.quote-renewal"):
        return
    stock.tape.cite("tse.quote-renewal")
    price = renewal_band(stock).edge(quote.side)
    best = stock.book.queues[quote.side][0]
    if best.price is not None and beyond(quote.side, price, best.price):
        stock.tape.cite("tse.quote-stops-at-order")
        price = best.price
    at_the_limit = price == reach(stock).edge(quote.side)
    if at_the_limit:
        stock.tape.cite("tse.listing-quote" if stock.listing else "tse.quote-stops-at-limit")
        if stock.listing and not stock.listed_today:
            stock.tape.leave_undefined("a new listing's quote reaches its cap after the first day")
    if price != quote.price:
        show_quote(stock, "special", quote.side, price)
    elif at_the_limit:
        quote.due = None
    else:
        quote.due, quote.stalled = next_look(stock, "special", quote.side), True
