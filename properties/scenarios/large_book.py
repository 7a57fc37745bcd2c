"""One very large book: a long queue and many levels, changed at both ends, then swept whole."""

from functools import partial
from typing import Any

from itayose.oracle.prices import OPPOSITE, SIDES

from .moves import SIGN, Flow
from .trading_day import SessionFlow
from .ways_in import calm_down


def play_large_book(flow: Flow[Any], size: int) -> None:
    market = flow.markets[0]
    has_bands = isinstance(flow, SessionFlow)
    if isinstance(flow, SessionFlow):
        calm_down(flow, market)
        flow.trade_at(market, flow.centre(market))
    is_bounded = has_bands or flow.bounds.limits.price or flow.bounds.listed
    # With no bands, sells have room for any number of levels above them.
    side = flow.pick(SIDES) if has_bands else "sell"
    best = price = flow.step_from(market, flow.centre(market), -SIGN[side])
    for number in range(size):
        is_spread_out = number % 3 == 2 and not is_bounded
        price = flow.step_from(market, price, -SIGN[side]) if is_spread_out else price
        flow.new(market, side, price if is_spread_out else best, market.lot)
    flow.script.most_resting = len(market.live)
    for index in (-1, -2, -3, 0, size // 2) if "cancel" in flow.features else ():
        flow.send({"op": "cancel", "id": flow.issued[index][0], "symbol": market.symbol})
    flow.new(market, side, best, market.lot)
    for op in flow.looks:
        flow.send({"op": op, "symbol": market.symbol})
    flow.attempt(partial(flow.sweep, market.symbol, OPPOSITE[side]))
