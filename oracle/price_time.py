"""The `price-time` rulebook: Zaraba alone, with no clock and no bands."""

from . import fields
from .book import Order
from .continuous import can_fill, next_price, rest_or_lapse, trade_with_best
from .market import Market, Venue
from .prices import Ticks
from .tape import Message, Tape


def list_instruments(era: None, instruments: list[Message], tape: Tape) -> dict[str, Market]:
    markets = {}
    for instrument in instruments:
        fields.one_of(instrument, "product", ["generic"])
        symbol = fields.string(instrument, "symbol")
        ticks = Ticks.of(fields.positive(instrument, "tick"))
        markets[symbol] = Market(
            symbol=symbol, lot=fields.count(instrument, "lot"), ticks=ticks, tape=tape
        )
    return markets


def refuse_order(market: Market, order: Order) -> str | None:
    if order.type not in ("limit", "market") or order.condition not in (None, "ioc", "fok"):
        return "core.order-kind"
    return refuse_change(market, order, order)


def refuse_change(market: Market, order: Order, amended: Order | None) -> str | None:
    if amended is not None and amended.price is not None and amended.price <= 0:
        return "core.tick"
    return None


def enter(market: Market, order: Order) -> None:
    if order.condition == "fok":
        if not can_fill(market, order):
            return market.lapse(order, "core.fok")
        market.tape.cite("core.fok")
    while (price := next_price(market, order)) is not None:
        trade_with_best(market, order, price)
    rest_or_lapse(market, order)


PRICE_TIME = Venue(list_instruments, refuse_order, refuse_change, enter)
