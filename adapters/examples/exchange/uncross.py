"""The price and volume of an Itayose, by each venue's rule."""

from itertools import accumulate
from typing import NamedTuple

from .book import Side
from .prices import UNBOUNDED, Ladder

Cross = tuple[int, int]  # price, volume


def tokyo_price(buys: Side, sells: Side, ladder: Ladder, centre: int) -> Cross | None:
    """TSE-GUIDE Q12, in one walk down the part of the book that crosses.

    A price qualifies if it suits the last pair matched and leaves no better order unmatched.
    """
    bids = ((rank, buys.levels[rank].qty) for rank in reversed(buys.ranks))
    asks = ((-rank, sells.levels[rank].qty) for rank in reversed(sells.ranks))
    no_bid, no_ask = (-UNBOUNDED, 0), (UNBOUNDED, 0)
    (bid, wanted), (ask, offered) = next(bids, no_bid), next(asks, no_ask)
    volume = low = high = 0
    while wanted and offered and bid >= ask:
        matched = min(wanted, offered)
        volume += matched
        wanted -= matched
        offered -= matched
        low, high = ask, bid
        if not wanted:
            bid, wanted = next(bids, no_bid)
        if not offered:
            ask, offered = next(asks, no_ask)
    if not volume or bid == UNBOUNDED or ask == -UNBOUNDED:
        return None
    return min(max(ladder.nearest(centre), low, bid), high, ask), volume


class _Candidate(NamedTuple):
    price: int
    volume: int
    surplus: int  # of buyers over sellers


def osaka_price(
    buys: Side, sells: Side, ladder: Ladder, centre: int, every_tick: tuple[int, int] | None
) -> Cross | None:
    """OSE-JGATE 2(2). With `every_tick`, the ticks inside those limits are candidates too."""
    if not buys.ranks or not sells.ranks or buys.ranks[-1] < -sells.ranks[-1]:
        return None
    points = {*buys.limit_prices(), *sells.limit_prices()}
    if every_tick:
        # All the ticks in a gap between orders score alike, so its two ends stand for it.
        ends = [step(price) for price in points for step in (ladder.below, ladder.above)]
        points.update(price for price in ends if every_tick[0] <= price <= every_tick[1])
    prices = sorted(points)
    supply = _cumulative(sells, prices)
    demand = _cumulative(buys, prices[::-1])[::-1]
    rows = [
        _Candidate(price, min(wanted, offered), wanted - offered)
        for price, wanted, offered in zip(prices, demand, supply, strict=True)
        if wanted and offered
    ]
    if not rows:
        return None
    volume, balance = max((row.volume, -abs(row.surplus)) for row in rows)
    rows = [row for row in rows if row.volume == volume and abs(row.surplus) == -balance]
    if all(row.surplus < 0 for row in rows):
        return rows[0].price, volume
    if all(row.surplus > 0 for row in rows):
        return rows[-1].price, volume
    fair = [
        row.price
        for row in rows
        if buys.depth(row.price + 1) <= volume and sells.depth(row.price - 1) <= volume
    ]
    return min(max(ladder.nearest(centre), fair[0]), fair[-1]), volume


def _cumulative(side: Side, best_first: list[int]) -> list[int]:
    steps = (side.qty_at(price * side.sign) for price in best_first)
    return list(accumulate(steps, initial=side.qty_at(UNBOUNDED)))[1:]
