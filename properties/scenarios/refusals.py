"""Requests with one bad term among good ones. Each must be refused whole, and change nothing."""

from decimal import Decimal
from functools import partial
from typing import Any

from itayose.oracle.book import Order
from itayose.oracle.market import Market
from itayose.oracle.messages import Request
from itayose.oracle.prices import SIDES, Price, format_price

from .moves import SIGN, Flow, Move


def refusal_moves(flow: Flow[Any]) -> dict[Move, float]:
    is_on = flow.shape.bad_input and "validation" in flow.features
    return {partial(_misbehave, flow): 2 * is_on}


def _misbehave(flow: Flow[Any]) -> None:
    """What validation must reject, and a dead order's id, which it must not."""
    market, id, order = flow.target()
    side = order.side if order else flow.pick(SIDES)
    price, qty = flow.some_price(market, side), flow.some_qty(market)
    may_amend = order and order.price is not None and flow.may_amend(market, order)
    if order and may_amend and "amend" in flow.features and flow.chance(0.45):
        return amend_badly(flow, market, order, price)
    term, kind = flow.pick(("id", "price", "qty")), flow.pick(flow.order_kinds())
    if term == "id":
        if id != flow.unknown_id:
            flow.new_of_kind(kind, market, flow.pick(SIDES), price, qty, id=id)
    elif term == "qty":
        flow.new_of_kind(kind, market, side, price, _bad_qty(flow, market, qty))
    elif kind.endswith("stop") and flow.chance(0.5):
        flow.new_of_kind(
            kind, market, side, price, qty, stop_price=format_price(_off_tick(flow, market, price))
        )
    else:
        flow.new_of_kind(kind, market, side, _off_tick(flow, market, price), qty)


def amend_badly(flow: Flow[Any], market: Market, order: Order, price: Price) -> None:
    """Mostly with a good change to the other term."""
    good_qty = max(order.qty + flow.pick((-1, -1, 1)) * market.lot, market.lot)
    bad_price = _off_tick(flow, market, price)
    limits = getattr(market, "limits", None)
    if limits and flow.chance(0.3) and (edge := limits.edge(order.side)).is_finite():
        bad_price = flow.step_from(market, edge, SIGN[order.side])
    bad: Request = {"qty": _bad_qty(flow, market, order.qty)}
    good: Request = {} if order.price is None else {"price": format_price(price)}
    if good and flow.chance(0.5):
        bad, good = {"price": format_price(bad_price)}, {"qty": good_qty}
    change = bad | good if flow.chance(0.7) else bad
    flow.send({"op": "amend", "id": order.id, "symbol": market.symbol, **change})


def _off_tick(flow: Flow[Any], market: Market, price: Price) -> Price:
    return price + market.ticks.size(price) * Decimal(flow.pick(("0.5", "0.2", "0.1", "0.8")))


def _bad_qty(flow: Flow[Any], market: Market, qty: int) -> int:
    odd = (qty + market.lot // 2, market.lot - 1, qty + 1) if market.lot > 1 else ()
    return flow.pick((0, -qty, *odd))
