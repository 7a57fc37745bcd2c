"""Zaraba in Osaka, with market-to-limit and stop orders (OSE-NOTICE orders)."""

from .. import self_trade, stops
from ..book import Order
from ..continuous import can_fill, next_price, rest_or_lapse, trade_with_best
from ..open_points import osaka, shared
from ..prices import OPPOSITE, Price
from . import breaker, dcb, dcb_reference, strategies, undefined
from .contract import Contract


def match(contract: Contract, order: Order) -> list[Price]:
    """Trade inside the DCB band, and halt if the order would go beyond it. Returns the prices."""
    if order.type == "market-to-limit" and not take_best_price(contract, order):
        contract.lapse(order, "ose.market-to-limit")
        return []
    if order.stp and not prevent_self_trades(contract, order):
        contract.lapse(order, "core.fok")
        return []
    reference = contract.dcb_reference
    qty, stopped = dcb.measure_against_band(contract, order)
    if order.condition == "fok":
        contract.trace.cite("core.fok")
        if contract.trace.check("core.fok", qty < order.qty):
            by_band = stopped and can_fill(contract, order)
            contract.lapse(order, "ose.dcb-band" if by_band else "core.fok")
            if by_band and contract.readings[osaka.DCB_FOK] == "halts":
                dcb.halt_zaraba(contract, reference)
            return []
    prices, left_over = [], order.qty - qty
    while order.qty > left_over and (price := next_price(contract, order)) is not None:
        strategies.report_legs(contract, [trade_with_best(contract, order, price)])
        contract.record_trade(price)
        prices.append(price)
    rest_or_lapse(contract, order)
    if stopped and (order.id in contract.live or contract.readings[osaka.DCB_FAK] == "halts"):
        dcb.halt_zaraba(contract, reference)
    return prices


def prevent_self_trades(contract: Contract, order: Order) -> bool:
    """Lapse the orders of its own account that an order would meet, and return whether it goes on.

    Only a FOK order may not. They lapse before its trades, which leaves those as they would be.
    """
    own = self_trade.own_orders(contract, order)
    if not contract.trace.cite_if("ose.self-trade", bool(own)):
        return True
    undefined.check_prevention(contract, order)
    if order.condition == "fok" and not self_trade.decide_fok(
        contract, order, own, "ose.self-trade"
    ):
        return False
    others = 0
    for resting in list(contract.book.queues[OPPOSITE[order.side]]):
        if resting not in own:
            others += resting.qty
        elif others < order.qty or contract.readings[shared.SELF_TRADE_MOMENT] == "on-arrival":
            contract.lapse_waiting([resting], "ose.self-trade")
    return True


def take_best_price(contract: Contract, order: Order) -> bool:
    """Price a market-to-limit order at the best opposite price, and return whether there is one."""
    contract.trace.cite("ose.market-to-limit")
    order.type, order.price = "limit", contract.book.best_price(OPPOSITE[order.side])
    own = contract.book.best_price(order.side)
    if order.price is None and own is not None:
        if contract.readings[osaka.LONE_MARKET_TO_LIMIT] == "improves":
            step = contract.ticks.above if order.side == "buy" else contract.ticks.below
            order.price = contract.limits.nearest(step(own))
    return order.price is not None


def follow_up(contract: Contract, trade_prices: list[Price]) -> None:
    """After any change, move the DCB reference, watch the limits, and let triggered stops in."""
    triggered: list[Order] = []
    while True:
        dcb_reference.follow_midpoint(contract, traded=bool(trade_prices))
        breaker.observe(contract, trade_prices)
        triggered += stops.take_triggered(contract, trade_prices)
        if not triggered:
            return
        if contract.phase != "continuous":
            undefined.mark_stop_triggered_in_halt(contract)
            contract.off_book_orders += triggered
            return
        order = triggered.pop(0)
        stops.activate(contract, order)
        trade_prices = match(contract, order)
        contract.trace.cite("ose.stop")
