"""The morning and afternoon closes (TSE-GUIDE Q18, Q25 to Q28).

day.py says when each step comes, and amendments.py what pre-closing refuses.
"""

from ..allocation import by_priority, rank_members
from ..ladder import ladder
from ..open_points import tokyo
from ..prices import OPPOSITE, SIDES, Band, Price, Side
from . import undefined
from .bands import intervals_around, quote_limits
from .itayose import execute, try_itayose
from .short_sales import check_closing_orders
from .stock import Stock


def bring_in_closing_orders(stock: Stock, at_pre_closing: bool) -> None:
    """Put on-close orders into the book, and turn Funari orders into market orders (Q5, Q27).

    They rank behind the other orders at the same price, as one simultaneous batch. At a close with
    no pre-closing, whether they are simultaneous is the open point `on-close-priority`.
    """
    check_closing_orders(stock)
    turn = decide_closing_turn(stock)
    for order in stock.with_condition("on-close", "funari"):
        stock.take_out(order)
        stock.trace.cite("tse.funari" if order.condition == "funari" else "tse.on-close")
        if order.condition == "funari":
            order.price = None
        by_entry = not at_pre_closing and stock.readings[tokyo.ON_CLOSE_PRIORITY] == "entry"
        order.turn, order.slot = order.arrival if by_entry else turn, None
        stock.book.add(order)
    stock.today.simultaneous_batch = turn


def decide_closing_turn(stock: Stock) -> int:
    """Decide the batch's place in time: last, or with the orders of a session that never opened."""
    last, unopened = stock.take_arrival_number(), stock.today.simultaneous_batch
    if unopened is None or not stock.book.orders():
        return last
    return unopened if stock.readings[tokyo.UNOPENED_CLOSE] == "together" else last


def closing_range(stock: Stock, intervals: int) -> tuple[Price, Band]:
    """The centre of a close, and the prices within so many renewal intervals of it.

    Under a quote, Q18 measures from the quote and Q27 from the last trade: see `closing-centre`.
    """
    today, centre = stock.today, stock.today.centre
    if today.quote:
        centre = tokyo.CLOSING_CENTRE.choose(
            stock.readings, {"quote": today.quote.price, "last-trade": today.last_or_base}
        )
    return centre, intervals_around(stock, centre, intervals).within(stock.limits)


def morning_close(stock: Stock) -> None:
    """Close the morning by Itayose, within one interval.

    The wider range (Q18), stop allocation (Q25) and special execution (Q28) are the afternoon's.
    """
    centre, band = closing_range(stock, 1)
    price = try_itayose(stock, band, centre)
    stock.trace.cite("tse.morning-close")
    stock.trace.check("tse.closing-range", turns_on_the_range(stock, centre, price))
    if price is not None:
        undefined.check_closing_trade(stock)
        execute(stock, price)


def afternoon_close(stock: Stock) -> None:
    """Close the day by Itayose within the closing range, or else at the range's edge.

    The range is two intervals (Q18, Q27). Until 2019 it was one.
    """
    centre, band = closing_range(stock, stock.era.closing_intervals)
    price = try_itayose(stock, band, centre)
    stock.trace.cite("tse.closing-range")
    stock.trace.check("tse.closing-range", turns_on_the_range(stock, centre, price))
    if price is not None:
        undefined.check_closing_trade(stock)
        return execute(stock, price)
    for side in SIDES:
        edge = band.within(quote_limits(stock)).edge(side)
        # Orders are left over beyond the edge, and at least one opposite accepts it (Q25, Q28).
        if stock.presses_past(side, edge) and stock.book.accepting(OPPOSITE[side], edge):
            return close_at_the_edge(stock, side, edge)


def turns_on_the_range(stock: Stock, centre: Price, price: Price | None) -> bool:
    """Whether the book crosses, and does not simply clear within the usual interval."""
    if price is None:
        return any(level.volume for level in ladder(stock.book, [centre]))
    return price not in intervals_around(stock, centre, 1)


def close_at_the_edge(stock: Stock, side: Side, edge: Price) -> None:
    """Trade at the edge that `side` presses past, by Q25 at the daily limit and else by Q28."""
    if stock.trace.check("tse.stop-allocation", edge == stock.limits.edge(side)):
        stop_allocation(stock, side, edge)
    elif stock.today.listing and stock.readings[tokyo.LISTING_SPECIAL_EXECUTION] == "no":
        stock.trace.cite("tse.listing-trade-range")
    elif stock.era.special_execution:
        special_execution(stock, side, edge)


def stop_allocation(stock: Stock, side: Side, limit: Price) -> None:
    """Trade at the limit, where market orders and limit orders are all simultaneous (Q25, Q26)."""
    one_tier = stock.book.accepting(side, limit)
    rank_members(one_tier)
    stock.today.simultaneous_batch = None  # Or `execute` would rank that batch's members anew.
    execute(stock, limit, by_priority(stock, limit) | {side: [one_tier]})
    stock.trace.cite("tse.stop-allocation")


def special_execution(stock: Stock, side: Side, edge: Price) -> None:
    """Trade at the range's edge, by entry time alone, whatever the price or condition (Q28)."""
    orders = sorted(stock.book.accepting(side, edge), key=lambda order: order.arrival)
    a_tier_each = [[order] for order in orders]
    execute(stock, edge, by_priority(stock, edge) | {side: a_tier_each})
    stock.trace.cite("tse.special-execution")
