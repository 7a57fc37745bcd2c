"""What no source fixes under `price-time`, or of stop orders anywhere (docs/protocol.md).

These functions only mark a scenario as undefined. The rules call them, and go on with a guess.
"""

from . import self_trade
from .book import Order
from .market import Market
from .open_points import shared
from .prices import Price

# Stop orders


def check_stop(market: Market, stop: Order, reference: Price | None) -> None:
    if stop.trigger != "last" or stop.condition or stop.stp:
        market.trace.mark_undefined("a stop order has a condition, or watches other than trades")
    if market.last is None and stop.is_triggered_at(reference):
        market.trace.mark_undefined("before any trade, the reference price meets a stop order")


def check_triggering(market: Market, triggered: list[Order], trade_prices: list[Price]) -> None:
    waiting = [stop for stop in market.off_book_orders if stop.trigger == "last"]
    if any(stop.is_triggered_at(price) for stop in waiting for price in trade_prices):
        reason = "a stop price is passed, and left again, within one order's trades"
        market.trace.mark_undefined(reason)
    if len({stop.side for stop in triggered}) > 1:
        market.trace.mark_undefined("buy and sell stop orders are triggered together")


def check_cascade(market: Market, queued: list[Order], triggered: list[Order]) -> None:
    if queued and triggered:
        market.trace.mark_undefined("a stop order triggers another while a third is queued")


# Other orders


def check_amendment(market: Market, order: Order, amended: Order) -> None:
    if order.type == "stop":
        market.trace.mark_undefined("a waiting stop order is amended")
    if (amended.type, amended.condition) != (order.type, order.condition):
        market.trace.mark_undefined("an order's type or condition is amended")


def check_immediate_order(market: Market, order: Order) -> None:
    if self_trade.own_orders(market, order):
        if market.readings[shared.NOTHING_TO_TRADE] == "rejected":
            market.trace.mark_undefined("whether an order can fill turns on its own account's")


def check_meeting_market_order(market: Market, order: Order) -> None:
    if order.price is None:
        market.trace.mark_undefined("two market orders meet")
