"""The special quote: where it is raised, and how it moves (TSE-GUIDE Q19 to Q22)."""

from ..ladder import ladder
from ..open_points import tokyo
from ..prices import SIDES, Price, Side, beyond
from . import undefined
from .bands import reach, renewal_band
from .display import next_due_time, show_quote
from .freeze import frozen_price, is_frozen, note_no_freeze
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
            price = place_listing_quote(stock, side) if stock.today.listing else band.edge(side)
            show_special_quote(stock, side, price)
            return True
    return False


def show_special_quote(stock: Stock, side: Side, price: Price) -> None:
    trace, freeze = stock.trace, stock.era.quote_freeze
    trace.cite("tse.special-quote")
    if stock.today.listing:
        trace.cite("tse.listing-quote")
    note_no_freeze(stock)
    if freeze and trace.applies("tse.quote-freeze", is_frozen(stock, freeze)):
        edge, price = price, frozen_price(stock, side, price)
        undefined.check_frozen_quote(stock, price, edge)
    show_quote(stock, "special", side, price)


def renew_special_quote(stock: Stock, quote: Quote) -> None:
    """Every three minutes, trade if the price is within one interval (Q20), or else move (Q19)."""
    trace, freeze = stock.trace, stock.era.quote_freeze
    note_no_freeze(stock)
    if freeze and trace.applies("tse.quote-freeze", is_frozen(stock, freeze)):
        quote.due = None
        if stock.readings[tokyo.FREEZE_TRADE] == "trades":
            trade_within_interval(stock, "tse.quote-freeze")
        return
    price = try_itayose(stock, renewal_band(stock), quote.price)
    trace.cite("tse.quote-renewal")
    if price is None:
        move_quote(stock, quote)
    else:
        execute(stock, price_at_renewal(stock, quote, price))


def move_quote(stock: Stock, quote: Quote) -> None:
    """Show the quote at its next price. At the daily limit it stands until the close (Q21)."""
    price, is_a_listing = step_on(stock, quote.side), stock.today.listing is not None
    if is_a_listing:
        stock.trace.cite("tse.listing-quote")
    at_the_limit = not is_a_listing and stock.trace.applies(
        "tse.quote-stops-at-limit", price == reach(stock).edge(quote.side)
    )
    if price != quote.price:
        show_quote(stock, "special", quote.side, price)
    elif at_the_limit:
        quote.due = None
    else:
        quote.due, quote.stalled = next_due_time(stock, "special", quote.side, price), True


def one_step_on(stock: Stock, side: Side) -> Price:
    """The price one interval on (Q19), or one step of a listing, but not past the limit (Q21)."""
    return reach(stock).nearest(step_target(stock, side) or renewal_band(stock).edge(side))


def step_on(stock: Stock, side: Side) -> Price:
    """Take one step, but not past the price of the best order (Q22). Returns the new price."""
    price, best = one_step_on(stock, side), stock.book.best_price(side)
    if best and stock.trace.applies("tse.quote-stops-at-order", beyond(side, price, best)):
        price = best
    undefined.check_listing_step(stock, side, price)
    return price


def price_at_renewal(stock: Stock, quote: Quote, nearest: Price) -> Price:
    """The price of a trade at a renewal: `nearest` the quote, or nearest where it would move."""
    side, band = quote.side, renewal_band(stock)
    further = stock.ticks.above(nearest) if side == "buy" else stock.ticks.below(nearest)
    level = next(each for each in ladder(stock.book, [further]) if each.price == further)
    also_qualifies = further in band and level.volume > 0 and level.fills_better_orders
    if also_qualifies and stock.readings[tokyo.RENEWAL_PRICE] == "after-move":
        return price_within(stock, band, one_step_on(stock, side)) or nearest
    return nearest


def place_listing_quote(stock: Stock, side: Side) -> Price:
    """Place a new listing's quote, which first stands at its base price (TSE-LISTING 2(1))."""
    undefined.check_listing_quote(stock)
    return stock.today.base if stock.today.centre == stock.today.base else step_on(stock, side)
