"""What the market sees: the `board` op (TSE-GUIDE Q34 to Q36)."""

from itertools import pairwise

from ..book import total
from ..ladder import Level, ladder
from ..messages import Reply
from ..prices import OPPOSITE, SIDES, Price, Side, beyond, format_price
from .stock import Stock

DEPTH = 10


def board(stock: Stock) -> Reply:
    """The board: ten rows a side, then a total of the rest, OVER for sells and UNDER for buys."""
    levels = ladder(stock.book)
    first = choose_first_rows(stock, levels)
    reply: Reply = {}
    for side in SIDES:
        rows = list_side(stock, side, levels, first[side] if first else None)
        reply[side] = [{"price": format_price(price), "qty": qty} for price, qty in rows[:DEPTH]]
        reply["over" if side == "sell" else "under"] = sum(qty for _, qty in rows[DEPTH:])
        at_market = total(o for o in stock.book.queues[side] if o.price is None)
        reply["market_sell" if side == "sell" else "market_buy"] = at_market
    return reply


def list_side(
    stock: Stock, side: Side, levels: list[Level], first: Price | None
) -> list[tuple[Price, int]]:
    """List one side, best first. A row at `first` takes in market and better-priced orders."""
    if side == "sell":
        rows = [(level.price, level.sell_here) for level in levels if level.sell_here]
    else:
        rows = [(level.price, level.buy_here) for level in reversed(levels) if level.buy_here]
    if first is None:
        return rows
    cumulative = total(stock.book.accepting(side, first))
    if cumulative == 0:
        stock.trace.mark_uncompared()
    worse = [(price, qty) for price, qty in rows if beyond(OPPOSITE[side], price, first)]
    return [(first, cumulative), *worse] if cumulative else worse


def choose_first_rows(stock: Stock, levels: list[Level]) -> dict[Side, Price] | None:
    """Choose the price at which each side starts, where that is not its best order's.

    Under a quote both start at its price (Q35). Before an Itayose they start at the two prices
    between which the cumulative quantities change places (Q36).
    """
    if stock.phase in ("closed", "halted"):
        stock.trace.mark_uncompared()
    if stock.today.quote and stock.phase == "continuous":
        stock.trace.cite("tse.board-quote")
        return {"sell": stock.today.quote.price, "buy": stock.today.quote.price}
    has_market_order = any(order.price is None for order in stock.book.orders())
    if not has_market_order and not any(level.volume for level in levels):
        stock.trace.cite("tse.board-depth")
        return None
    stock.trace.cite("tse.board-indicative")
    for lower, upper in pairwise(levels):
        if lower.sell_surplus < 0 <= upper.sell_surplus:
            # The text shows one case: a strict change of places between adjacent ticks.
            if upper.sell_surplus == 0 or stock.ticks.above(lower.price) != upper.price:
                stock.trace.mark_uncompared()
            return {"sell": upper.price, "buy": lower.price}
    stock.trace.mark_uncompared()
    return None
