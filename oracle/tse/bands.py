"""The ranges that bound Tokyo's prices."""

from datetime import timedelta
from decimal import Decimal
from typing import Literal

from ..open_points import tokyo
from ..prices import ANY_PRICE, Band, Price, look_up
from .stock import Stock

Rounding = Literal["up", "outward", "inward"]

ONE_YEN = Decimal(1)
SEQUENTIAL_TIME = timedelta(minutes=1)


def roundings(stock: Stock, low: Price, high: Price) -> dict[Rounding, Band]:
    outward, inward = stock.ticks.around(low, high), stock.ticks.inside(low, high)
    return {"outward": outward, "up": Band(inward.low, outward.high), "inward": inward}


def limit_band(stock: Stock, low: Price, high: Price) -> Band:
    low = max(low, ONE_YEN)
    return tokyo.LIMIT_ROUNDING.choose(stock.readings, roundings(stock, low, high))


def trading_band(stock: Stock, low: Price, high: Price) -> Band:
    return tokyo.QUOTE_ROUNDING.choose(
        stock.readings,
        {"outward": stock.ticks.around(low, high), "inward": stock.ticks.inside(low, high)},
    )


def daily_limits(stock: Stock, base: Price) -> Band:
    """The base price plus and minus the table's width (TSE-GUIDE Q7), wider once widened (Q32)."""
    width = look_up(stock.era.daily_limits, base)
    up = down = width
    if stock.today.widened:
        schemes = stock.era.widening_on(stock.clock.now.date())
        wide = width * tokyo.WIDENING_SCHEME.choose(stock.readings, schemes).factor
        up, down = (wide, width) if stock.today.widened == "buy" else (width, wide)
    return limit_band(stock, base - down, base + up)


def order_limits(stock: Stock) -> Band:
    """The prices that orders may have. Before a first price, 1/4 to 4 times the base (Q29)."""
    if stock.today.listing:
        low, high = max(stock.today.base / 4, ONE_YEN), stock.today.base * 4
        return tokyo.LISTING_RANGE_ROUNDING.choose(stock.readings, roundings(stock, low, high))
    return daily_limits(stock, stock.today.base)


def quote_limits(stock: Stock) -> Band:
    """How far quotes may go today. Before a first price, 0.75 to 2.3 times (Q29)."""
    if stock.today.listing:
        return limit_band(
            stock, stock.today.base * Decimal("0.75"), stock.today.base * Decimal("2.3")
        )
    return stock.limits


def interval(stock: Stock, price: Price) -> Decimal:
    return look_up(stock.era.renewal_intervals, price)


def intervals_around(stock: Stock, price: Price, count: int) -> Band:
    width = count * interval(stock, price)
    return trading_band(stock, price - width, price + width)


def renewal_band(stock: Stock) -> Band:
    """Where the next trade may be: within one interval of the last trade or quote (Q18)."""
    return intervals_around(stock, stock.today.book_centre, 1).within(stock.limits)


def sequential_base_binds(stock: Stock) -> bool:
    if stock.today.sequential_base is None:
        return False
    elapsed = stock.clock.now - stock.today.sequential_base.time
    return tokyo.MINUTE_BOUNDARY.choose(
        stock.readings,
        {"expired": elapsed < SEQUENTIAL_TIME, "binds": elapsed <= SEQUENTIAL_TIME},
    )


def one_order_band(stock: Stock, before_order: Price) -> Band:
    """Where one order may trade: within two intervals of the price before it (Q23 (1))."""
    return intervals_around(stock, before_order, 2)


def one_minute_band(stock: Stock) -> Band | None:
    """Where this minute's trades may be: within two intervals of its base trade (Q23 (2))."""
    base = stock.today.sequential_base
    return intervals_around(stock, base.price, 2) if base and sequential_base_binds(stock) else None


def sequential_band(stock: Stock, before_order: Price) -> Band:
    """The prices inside both the one-order band and the one-minute band."""
    return one_order_band(stock, before_order).within(one_minute_band(stock) or ANY_PRICE)
