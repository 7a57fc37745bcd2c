"""One very large book: a long queue and many levels, changed at both ends, then swept whole."""

from functools import partial
from typing import Any

from itayose.oracle.prices import OPPOSITE, SIDES

from .base import SIGN, Generator
from .trading_day import DayGenerator


def play_large_book(gen: Generator[Any], size: int) -> None:
    market = gen.markets[0]
    has_bands = isinstance(gen, DayGenerator)
    if isinstance(gen, DayGenerator):
        gen.reach_phase(market, "continuous")
        gen.trade_at(market, gen.centre(market))
    is_bounded = has_bands or gen.constraints.limits.price or gen.constraints.listed
    # With no bands, sells have room for any number of levels above them.
    side = gen.pick(SIDES) if has_bands else "sell"
    best = price = gen.step_from(market, gen.centre(market), -SIGN[side])
    for number in range(size):
        is_spread_out = number % 3 == 2 and not is_bounded
        price = gen.step_from(market, price, -SIGN[side]) if is_spread_out else price
        gen.new(market, side, price if is_spread_out else best, market.lot)
    gen.scenario.most_resting = len(market.live)
    for index in (-1, -2, -3, 0, size // 2) if "cancel" in gen.features else ():
        gen.send({"op": "cancel", "id": gen.issued[index][0], "symbol": market.symbol})
    gen.new(market, side, best, market.lot)
    for op in gen.queries:
        gen.send({"op": op, "symbol": market.symbol})
    gen.attempt(partial(gen.sweep, market.symbol, OPPOSITE[side]))
