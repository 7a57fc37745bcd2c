"""Requests with one bad term among good ones. Each must be refused whole, and change nothing."""

from decimal import Decimal
from typing import Any

from itayose.oracle.book import Order
from itayose.oracle.market import Market
from itayose.oracle.messages import Request
from itayose.oracle.prices import SIDES, Price, format_price

from .base import SIGN, Generator


def misbehave(gen: Generator[Any]) -> None:
    """What validation must reject, and a dead order's id, which it must not."""
    market, id, order = gen.target()
    side = order.side if order else gen.pick(SIDES)
    price, qty = gen.some_price(market, side), gen.some_qty(market)
    may_amend = order and order.price is not None and gen.may_amend(market, order)
    if order and may_amend and "amend" in gen.features and gen.chance(0.45):
        return _amend_badly(gen, market, order, price)
    term, kind = gen.pick(("id", "price", "qty")), gen.pick(gen.order_kinds())
    if term == "id":
        if id != gen.unknown_id and gen.validates("id"):
            gen.new_of_kind(kind, market, gen.pick(SIDES), price, qty, id=id)
    elif term == "qty":
        gen.new_of_kind(kind, market, side, price, _bad_qty(gen, market, qty))
    elif kind.endswith("stop") and gen.chance(0.5):
        gen.new_of_kind(
            kind, market, side, price, qty, stop_price=format_price(_off_tick(gen, market, price))
        )
    else:
        gen.new_of_kind(kind, market, side, _off_tick(gen, market, price), qty)


def _amend_badly(gen: Generator[Any], market: Market, order: Order, price: Price) -> None:
    """Mostly with a good change to the other term."""
    good_qty = max(order.qty + gen.pick((-1, -1, 1)) * market.lot, market.lot)
    bad_price = _off_tick(gen, market, price)
    limits = getattr(market, "limits", None)
    if limits and gen.chance(0.3) and (edge := limits.edge(order.side)).is_finite():
        bad_price = gen.step_from(market, edge, SIGN[order.side])
    bad: Request = {"qty": _bad_qty(gen, market, order.qty)}
    good: Request = {} if order.price is None else {"price": format_price(price)}
    if good and gen.chance(0.5):
        bad, good = {"price": format_price(bad_price)}, {"qty": good_qty}
    change = bad | good if gen.chance(0.7) else bad
    gen.send({"op": "amend", "id": order.id, "symbol": market.symbol, **change})


def _off_tick(gen: Generator[Any], market: Market, price: Price) -> Price:
    return price + market.ticks.size(price) * Decimal(gen.pick(("0.5", "0.2", "0.1", "0.8")))


def _bad_qty(gen: Generator[Any], market: Market, qty: int) -> int:
    odd = (qty + market.lot // 2, market.lot - 1, qty + 1) if market.lot > 1 else ()
    return gen.pick((0, -qty, *odd))
