"""Which orders Osaka takes in which phase, and where each goes."""

from datetime import timedelta

from .. import stops
from ..book import Order
from . import breaker, dated_orders, strategies, zaraba
from .contract import Contract

NO_CANCEL_BELLS = (("continuous", "day"), ("continuous", "night"), ("closed", "night"))
NO_CANCEL_TIME = timedelta(minutes=1)


def refuse_order(contract: Contract, order: Order) -> str | None:
    tape = contract.tape
    if order.type not in contract.era.order_types or order.condition not in (None, "ioc", "fok"):
        return "ose.order-types"
    if contract.phase == "closed":
        return "ose.hours"
    if order.price is None and order.type != "market-to-limit":
        if not contract.product.takes_market_orders:
            return "ose.no-market-orders"
        if order.condition is None:
            if tape.reading("market-fas") == "rejected":
                return "ose.market-condition"
            tape.cite("ose.market-condition")
    if order.stop_price is not None and not contract.ticks.holds(order.stop_price):
        return "ose.tick"
    if contract.legs and (rule := strategies.refuse_order(contract, order)):
        return rule
    note_undefined_orders(contract, order)
    if stops.is_refused_as_met(contract, order):
        return "ose.stop"
    if contract.phase != "continuous":
        if order.type == "stop":
            if tape.reading("stop-before-auction") == "rejected":
                return "ose.before-auction"
        elif order.type == "market-to-limit" or order.condition == "fok":
            return "ose.before-auction"
    return refuse_price(contract, order)


def note_undefined_orders(contract: Contract, order: Order) -> None:
    if order.stop_price is not None and order.stop_price not in contract.limits:
        contract.tape.leave_undefined("a stop price lies beyond the limits")
    if order.type == "stop" and order.condition == "fok" and contract.phase != "continuous":
        contract.tape.leave_undefined("a FOK stop order comes while orders gather")
    if order.valid_until is not None:
        dated_orders.note_date(contract, order, order.valid_until)


def refuse_price(contract: Contract, order: Order) -> str | None:
    """No order is taken beyond the limits as they now stand (OSE-NOTICE breaker)."""
    if order.price is None:
        return None
    limits = contract.limits
    widened = breaker.is_in_widened_range(contract, order.price)
    rule = "ose.limit-widening" if widened else "ose.price-limit"
    if order.price not in limits:
        return rule
    if widened or order.price in (limits.low, limits.high):
        contract.tape.cite(rule)
    return None


def refuse_change(contract: Contract, order: Order, amended: Order | None) -> str | None:
    if contract.phase == "closed":
        return "ose.hours"
    if contract.legs and contract.phase != "continuous":
        contract.tape.leave_undefined("a strategy order is cancelled or amended outside Zaraba")
    bell = contract.schedule.next
    if (
        contract.product.has_no_cancel_minutes is not False
        and (bell.phase, bell.session.name) in NO_CANCEL_BELLS
    ):
        if bell.time - contract.tape.now <= NO_CANCEL_TIME:
            if contract.product.has_no_cancel_minutes is None:
                contract.tape.leave_undefined("the product may or may not have no-cancel minutes")
            return "ose.no-cancel-minute"
    if amended is None:
        return None
    if order.type == "stop":
        contract.tape.leave_undefined("a waiting stop order is amended")
    if amended.type != order.type or (order.price is None and amended.price is not None):
        return "ose.amend-type"
    if amended.condition != order.condition:
        contract.tape.leave_undefined("an order's condition is amended")
        return "ose.amend-type"
    if contract.legs:
        strategies.note_far_price(contract, amended)
    return refuse_price(contract, amended)


def enter(contract: Contract, order: Order) -> None:
    prices = []
    if order.type == "stop":
        contract.tape.cite("ose.stop")
        contract.aside.append(order)
    elif contract.phase == "continuous":
        prices = zaraba.match(contract, order)
        breaker.note_passing_order(contract, order, prices)
    else:
        contract.tape.cite("ose.orders-gather")
        contract.book.add(order)
    zaraba.follow_up(contract, prices)
    strategies.note_implied_matching(contract)


def review(contract: Contract) -> None:
    zaraba.follow_up(contract, [])
