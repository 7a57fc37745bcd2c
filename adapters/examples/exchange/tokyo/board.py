"""The ten-price board (TSE-GUIDE Q34 to Q36)."""

from bisect import bisect_left

from ..book import Side
from ..prices import UNBOUNDED, format_price
from ..tape import Message
from .matching import Matcher

ROWS = 10


def board(issue: Matcher) -> Message:
    first_buy, first_sell = _cumulative_rows(issue)
    buy, under = _column(issue.buys, first_buy)
    sell, over = _column(issue.sells, first_sell)
    return {
        "sell": sell,
        "buy": buy,
        "over": over,
        "under": under,
        "market_sell": issue.sells.qty_at(UNBOUNDED),
        "market_buy": issue.buys.qty_at(UNBOUNDED),
    }


def _cumulative_rows(issue: Matcher) -> tuple[int, int] | tuple[None, None]:
    """The buy and sell prices whose rows show cumulative quantities, if any do."""
    if issue.quote is not None and issue.phase == "continuous":
        return issue.centre, issue.centre
    buys, sells = issue.buys, issue.sells
    bid, ask = buys.best(), sells.best()
    crossed = bid is not None and ask is not None and bid >= ask
    if not (crossed or bid == UNBOUNDED or ask == -UNBOUNDED):
        return None, None
    prices = sorted({*buys.limit_prices(), *sells.limit_prices(), issue.lower, issue.upper})
    turn = bisect_left(prices, True, key=lambda price: sells.depth(price) >= buys.depth(price))
    if turn == len(prices):
        return issue.upper, issue.upper
    return max(issue.ladder.below(prices[turn]), issue.lower), prices[turn]


def _column(side: Side, first: int | None) -> tuple[list[Message], int]:
    rows = [(price, side.qty_at(price * side.sign)) for price in side.limit_prices()]
    if first is not None:
        worse = [row for row in rows if row[0] * side.sign < first * side.sign]
        rows = [(first, side.depth(first)), *worse]
    shown = [{"price": format_price(price), "qty": qty} for price, qty in rows[:ROWS]]
    return shown, sum(qty for _, qty in rows[ROWS:])
