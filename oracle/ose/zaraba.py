"""Zaraba in Osaka, with market-to-limit and stop orders (OSE-NOTICE orders)."""

from ..book import Order
from ..continuous import can_fill, next_price, rest_or_lapse, trade_with_best
from ..prices import OPPOSITE, Price, beyond
from . import breaker, dcb, strategies
from .contract import Contract


def match(contract: Contract, order: Order) -> list[Price]:
    """Trade inside the DCB band, and halt if the order would go beyond it. Returns the prices."""
    tape = contract.tape
    if order.type == "market-to-limit" and not take_best_price(contract, order):
        contract.lapse(order, "ose.market-to-limit")
        return []
    reference = contract.dcb_reference
    qty, stopped = dcb.quantity_inside_band(contract, order)
    if order.condition == "fok":
        tape.cite("core.fok")
        if qty < order.qty:
            by_band = stopped and can_fill(contract, order)
            contract.lapse(order, "ose.dcb-band" if by_band else "core.fok")
            if by_band and tape.reading("dcb-fok") == "halts":
                dcb.halt_zaraba(contract, reference)
            return []
    prices, left_over = [], order.qty - qty
    while order.qty > left_over and (price := next_price(contract, order)) is not None:
        trade_with_best(contract, order, price)
        strategies.report_legs(contract)
        contract.record_trade(price)
        prices.append(price)
    rest_or_lapse(contract, order)
    if stopped and (order.id in contract.live or tape.reading("dcb-fak") == "halts"):
        dcb.halt_zaraba(contract, reference)
    return prices


def take_best_price(contract: Contract, order: Order) -> bool:
    """A market-to-limit order becomes a limit order at the best opposite price."""
    contract.tape.cite("ose.market-to-limit")
    order.type, order.price = "limit", contract.book.best_price(OPPOSITE[order.side])
    own = contract.book.best_price(order.side)
    if order.price is None and own is not None:
        if contract.tape.reading("lone-market-to-limit") == "improves":
            step = contract.ticks.above if order.side == "buy" else contract.ticks.below
            order.price = contract.limits.nearest(step(own))
    return order.price is not None


def follow_up(contract: Contract, trade_prices: list[Price]) -> None:
    """After any change: move the DCB reference, watch the limits, and let triggered stops in,
    each of which may trigger more."""
    triggered: list[Order] = []
    while True:
        dcb.follow_midpoint(contract, traded=bool(trade_prices))
        breaker.observe(contract, trade_prices)
        triggered += take_triggered_stops(contract, trade_prices)
        if not triggered:
            return
        if contract.phase != "continuous":
            contract.tape.leave_undefined("a stop order is triggered as trading halts")
            contract.aside += triggered
            return
        order = triggered.pop(0)
        order.type = "market" if order.price is None else "limit"
        order.arrival = order.turn = contract.next_arrival()
        trade_prices = match(contract, order)
        contract.tape.cite("ose.stop")


def watched_price(contract: Contract, stop: Order) -> Price | None:
    if stop.trigger == "last":
        return contract.last
    return contract.book.best_price("buy" if stop.trigger == "bid" else "sell")


def is_met(stop: Order, price: Price | None) -> bool:
    """A buy stop waits for a price at or above its own, a sell stop for one at or below."""
    if price is None or stop.stop_price is None:
        return False
    return not beyond(stop.side, stop.stop_price, price)


def take_triggered_stops(contract: Contract, trade_prices: list[Price]) -> list[Order]:
    if not contract.aside or (contract.phase != "continuous" and not trade_prices):
        return []
    tape = contract.tape
    met = [stop for stop in contract.aside if is_met(stop, watched_price(contract, stop))]
    by_a_trade = [stop for stop in met if trade_prices or stop.trigger != "last"]
    stops = tape.choose(
        "stop-already-met", {"triggers": met, "next-trade": by_a_trade, "rejected": met}
    )
    contract.aside = [stop for stop in contract.aside if stop not in stops]
    if any(s.trigger == "last" and is_met(s, p) for s in contract.aside for p in trade_prices):
        tape.leave_undefined("a stop price is passed, and left again, within one order's trades")
    if len({stop.side for stop in stops}) > 1:
        tape.leave_undefined("buy and sell stop orders are triggered together")
    by_price = sorted(stops, key=lambda s: (s.stop_price or 0) * (1 if s.side == "buy" else -1))
    return tape.choose("stop-sequence", {"entry": stops, "price": by_price})
