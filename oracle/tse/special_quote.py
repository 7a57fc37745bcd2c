"""The special quote: where it is raised, and how it moves (TSE-GUIDE Q19 to Q22).

A side *presses past* a price when its better-priced orders cannot all fill there, so that the book
could clear only beyond it. A quote falls due every three minutes: see `display.next_due_time`.
"""

from ..ladder import ladder
from ..open_points import tokyo
from ..prices import SIDES, Price, Side, beyond
from . import undefined
from .bands import quote_limits, renewal_band
from .display import next_due_time, show_quote
from .freeze import check_freeze, frozen_price
from .itayose import execute, price_within, trade_within_interval, try_itayose
from .listing import step_target
from .stock import Quote, Stock


def raise_special_quote(stock: Stock) -> bool:
    """Raise a quote if one side presses past the renewal interval, and return whether one does.

    It stands at the interval's edge (Q19), whether or not the book is crossed (Q21, Q22).
    """
    band = renewal_band(stock)
    for side in SIDES:
        if stock.trace.check("tse.special-quote", stock.presses_past(side, band.edge(side))):
            price = (
                decide_listing_quote_price(stock, side) if stock.today.listing else band.edge(side)
            )
            show_special_quote(stock, side, price)
            return True
    return False


def show_special_quote(stock: Stock, side: Side, price: Price) -> None:
    """Show a new quote at `price` (Q19), unless a freeze holds it back."""
    stock.trace.cite("tse.special-quote")
    if stock.today.listing:
        stock.trace.cite("tse.listing-quote")
    if check_freeze(stock):
        edge, price = price, frozen_price(stock, side, price)
        undefined.check_frozen_quote(stock, price, edge)
    show_quote(stock, "special", side, price)


def renew_special_quote(stock: Stock, quote: Quote) -> None:
    """When a quote is due, trade if the price is within one interval (Q20), or else move (Q19)."""
    if check_freeze(stock):
        quote.due = None
        if stock.readings[tokyo.FREEZE_TRADE] == "trades":
            trade_within_interval(stock, "tse.quote-freeze")
        return
    price = try_itayose(stock, renewal_band(stock), quote.price)
    stock.trace.cite("tse.quote-renewal")
    if price is None:
        move_quote(stock, quote)
    else:
        execute(stock, price_at_renewal(stock, quote, price))


def move_quote(stock: Stock, quote: Quote) -> None:
    """Show the quote at its next price. It goes no further than the daily limit (Q21)."""
    price, is_a_listing = decide_next_price(stock, quote.side), stock.today.listing is not None
    if is_a_listing:
        stock.trace.cite("tse.listing-quote")
    at_the_limit = not is_a_listing and stock.trace.cite_if(
        "tse.quote-stops-at-limit", price == quote_limits(stock).edge(quote.side)
    )
    if price != quote.price:
        show_quote(stock, "special", quote.side, price)
    elif at_the_limit:
        quote.due = None
    else:  # It has stopped at its order's price (Q22).
        quote.due, quote.stalled = next_due_time(stock, "special", quote.side, price), True


def price_one_step_on(stock: Stock, side: Side) -> Price:
    """The price one interval on (Q19), or one step of a listing, but not past the limit (Q21)."""
    return quote_limits(stock).nearest(step_target(stock, side) or renewal_band(stock).edge(side))


def decide_next_price(stock: Stock, side: Side) -> Price:
    """Decide the quote's next price: one step on, but not past the best order's price (Q22)."""
    price, order_price = price_one_step_on(stock, side), stock.book.best_price(side)
    if order_price and stock.trace.cite_if(
        "tse.quote-stops-at-order", beyond(side, price, order_price)
    ):
        price = order_price
    undefined.check_listing_step(stock, side, price)
    return price


def price_at_renewal(stock: Stock, quote: Quote, nearest: Price) -> Price:
    """The price of a trade at a renewal, where several may qualify.

    Q20 does not say if it is the one `nearest` the quote, or the one nearest the quote's next
    price. That is the open point `renewal-price`.
    """
    side, band = quote.side, renewal_band(stock)
    further = stock.ticks.above(nearest) if side == "buy" else stock.ticks.below(nearest)
    level = next(level for level in ladder(stock.book, [further]) if level.price == further)
    also_qualifies = further in band and level.volume > 0 and level.fills_better_orders
    if also_qualifies and stock.readings[tokyo.RENEWAL_PRICE] == "after-move":
        return price_within(stock, band, price_one_step_on(stock, side)) or nearest
    return nearest


def decide_listing_quote_price(stock: Stock, side: Side) -> Price:
    """Decide where a new listing's quote stands: at first, its base price (TSE-LISTING 2(1))."""
    undefined.check_listing_quote(stock)
    today = stock.today
    return today.base if today.centre == today.base else decide_next_price(stock, side)
