"""The `price-time` rulebook: Zaraba alone, with no clock and no bands."""

from dataclasses import dataclass

from . import fields, self_trade, stops, undefined
from .book import Order
from .continuous import can_fill, next_price, rest_or_lapse, trade_with_best
from .market import Context, Market, Venue
from .messages import Unchecked
from .open_points import shared
from .prices import OPPOSITE, Price, Ticks

ORDER_TYPES = ("limit", "market", "stop")
PRICE_CEILING = 10**10
"""The protocol's prices are below it, so one that is not stands for infinity."""


@dataclass(eq=False, kw_only=True)
class Generic(Market):
    instrument: Unchecked


def list_instruments(
    era: None, instruments: list[Unchecked], context: Context
) -> dict[str, Generic]:
    markets = {}
    for instrument in instruments:
        fields.one_of(instrument, "product", ["generic"])
        symbol = fields.string(instrument, "symbol")
        ticks = Ticks.of(fields.positive(instrument, "tick"))
        lot = fields.count(instrument, "lot")
        markets[symbol] = Generic(
            symbol=symbol, lot=lot, ticks=ticks, context=context, instrument=dict(instrument)
        )
    return markets


def note_needs(market: Market, order: Order) -> None:
    if order.stp_account is not None:
        market.trace.require_feature("self-trade")
    if order.stop_price is not None:
        market.trace.require_feature("core-stop")


def refuse_order(market: Generic, order: Order) -> str | None:
    if order.type not in ORDER_TYPES or order.condition not in (None, "ioc", "fok"):
        return "core.order-kind"
    if order.price is not None and order.price <= 0:
        return "core.tick"
    if order.stop_price is not None:
        return refuse_stop(market, order, order.stop_price)
    if order.condition is None and order.price is not None:
        return None
    if (
        would_trade_nothing(market, order)
        and market.readings[shared.NOTHING_TO_TRADE] == "rejected"
    ):
        return {"ioc": "core.ioc", "fok": "core.fok", None: "core.market"}[order.condition]
    undefined.check_immediate_order(market, order)
    return None


def refuse_stop(market: Generic, stop: Order, stop_price: Price) -> str | None:
    if market.trace.check("core.tick", stop_price <= 0 or not market.ticks.holds(stop_price)):
        return "core.tick"
    undefined.check_stop(market, stop, fields.optional_price(market.instrument, "reference_price"))
    return market.trace.refusal("core.stop", stops.is_refused_as_met(market, stop))


def would_trade_nothing(market: Market, order: Order) -> bool:
    """Whether an IOC, FOK or market order would lapse whole."""
    if order.condition == "fok":
        return not can_fill(market, order)
    return not meets_market_order(market, order) and not next_price(market, order)


def refuse_change(market: Market, order: Order, amended: Order | None) -> str | None:
    if amended is None:
        return None
    if amended.price is not None and amended.price <= 0:
        return "core.tick"
    undefined.check_amendment(market, order, amended)
    return None


def enter(market: Market, order: Order) -> None:
    """Match an order, then each stop order that is triggered. Its trades may trigger more."""
    prices: list[Price] = []
    if order.type == "stop":
        market.trace.cite("core.stop")
        market.off_book_orders.append(order)
    else:
        prices = match(market, order)
    waiting = stops.take_triggered(market, prices) if market.off_book_orders else []
    while waiting:
        stop = waiting.pop(0)
        stops.activate(market, stop)
        more = stops.take_triggered(market, match(market, stop))
        market.trace.cite("core.stop")
        undefined.check_cascade(market, waiting, more)
        waiting += more


def match(market: Market, order: Order) -> list[Price]:
    """Trade an order as far as it goes, and return the prices traded at."""
    own = self_trade.own_orders(market, order)
    if order.condition == "fok":
        fills = can_fill(market, order)
        if own:
            fills = self_trade.decide_fok(market, order, own, "core.self-trade")
        if market.trace.check("core.fok", not fills):
            market.lapse(order, "core.fok")
            return []
        market.trace.cite("core.fok")
    if own:
        self_trade.check_on_arrival(market, order, own)
    prices, opposite = [], market.book.queues[OPPOSITE[order.side]]
    while order.qty and opposite and (price := decide_trade_price(market, order)) is not None:
        first = opposite[0]
        if order.stp_account is not None and market.trace.check("core.self-trade", first in own):
            self_trade.prevent(market, order, first)
        else:
            trade_with_best(market, order, price)
            market.last = price
            prices.append(price)
    is_market_remainder = order.qty and order.price is None and order.condition is None
    if is_market_remainder and market.readings[shared.MARKET_REMAINDER] == "rests":
        market.trace.cite("core.market")
        market.book.add(order)
    else:
        rest_or_lapse(market, order)
    return prices


def decide_trade_price(market: Market, order: Order) -> Price | None:
    if market.book.queues[OPPOSITE[order.side]][0].price is not None:
        return next_price(market, order)
    undefined.check_meeting_market_order(market, order)
    if order.price is None:
        return None
    market.trace.cite("core.market")
    return price_against_market_order(market, order, order.price)


def meets_market_order(market: Market, order: Order) -> bool:
    """Whether a market order rests opposite, as it can only under a departure."""
    queue = market.book.queues[OPPOSITE[order.side]]
    return bool(order.qty and queue and queue[0].price is None)


def price_against_market_order(market: Market, order: Order, limit: Price) -> Price:
    """The price against a resting market order: the engine's if the order accepts it."""
    resting = market.book.queues[OPPOSITE[order.side]][0]
    for id, price, _ in market.readings.split:
        if id == resting.id and price and 0 < price < PRICE_CEILING:
            if market.ticks.holds(price) and order.accepts(price):
                return price
    return limit


PRICE_TIME = Venue(list_instruments, refuse_order, refuse_change, enter, note_needs=note_needs)
