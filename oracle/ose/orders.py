"""Which orders Osaka takes in which phase, and where each goes."""

from datetime import timedelta

from .. import stops
from ..book import Order
from ..open_points import osaka
from . import breaker, dated_orders, strategies, undefined, zaraba
from .contract import Contract

NO_CANCEL_BELLS = (("continuous", "day"), ("continuous", "night"), ("closed", "night"))
NO_CANCEL_TIME = timedelta(minutes=1)


def note_needs(contract: Contract, order: Order) -> None:
    if order.stp_account is not None:
        contract.trace.require_feature("ose-self-trade")


def refuse_order(contract: Contract, order: Order) -> str | None:
    refusal, stop_price = contract.trace.refusal, order.stop_price
    undefined.check_kind(contract, order)
    is_known = order.type in contract.era.order_types and order.condition in (None, "ioc", "fok")
    if rule := (
        refusal("ose.order-types", not is_known)
        or refusal("ose.hours", contract.phase == "closed")
        or refuse_market_order(contract, order)
        or refusal("ose.tick", stop_price is not None and not contract.ticks.holds(stop_price))
        or (strategies.refuse_order(contract, order) if contract.legs else None)
    ):
        return rule
    undefined.check_order(contract, order)
    dated_orders.note_needs(contract, order)
    if order.type == "stop" and refusal("ose.stop", stops.is_refused_as_met(contract, order)):
        return "ose.stop"
    if contract.phase != "continuous" and refusal(
        "ose.before-auction", needs_zaraba(contract, order)
    ):
        return "ose.before-auction"
    return refuse_price(contract, order)


def refuse_market_order(contract: Contract, order: Order) -> str | None:
    """Refuse a market order that the product does not take, or that is neither FAK nor FOK."""
    if order.price is not None or order.type == "market-to-limit":
        return None
    if not contract.product.takes_market_orders:
        return contract.trace.refusal("ose.no-market-orders", True)
    if order.condition is None and contract.readings[osaka.MARKET_FAS] != "rejected":
        contract.trace.cite("ose.market-condition")
        return None
    return contract.trace.refusal("ose.market-condition", order.condition is None)


def needs_zaraba(contract: Contract, order: Order) -> bool:
    """Whether an order is of a kind that cannot wait for an auction."""
    if order.type == "stop":
        return contract.readings[osaka.STOP_BEFORE_AUCTION] == "rejected"
    return order.type == "market-to-limit" or order.condition == "fok"


def refuse_price(contract: Contract, order: Order) -> str | None:
    """Refuse a price beyond the limits as they now stand (OSE-NOTICE breaker)."""
    if order.price is None:
        return None
    limits, widened = contract.limits, breaker.is_in_widened_range(contract, order.price)
    rule = "ose.limit-widening" if widened else "ose.price-limit"
    if contract.trace.check(rule, order.price not in limits):
        return rule
    if widened or order.price in (limits.low, limits.high):
        contract.trace.cite(rule)
    return None


def refuse_change(contract: Contract, order: Order, amended: Order | None) -> str | None:
    refusal = contract.trace.refusal
    if rule := refusal("ose.hours", contract.phase == "closed"):
        return rule
    # Orders can be changed while they gather, as at any other time.
    contract.trace.check("ose.orders-gather", contract.phase != "continuous")
    undefined.check_strategy_change(contract)
    if contract.product.has_no_cancel_minutes is not False:
        if rule := refusal("ose.no-cancel-minute", is_in_no_cancel_minute(contract)):
            undefined.check_no_cancel_minute(contract)
            return rule
    if amended is None:
        return None
    undefined.check_amendment(contract, order, amended)
    if amended.valid_until != order.valid_until:
        dated_orders.note_needs(contract, amended)
    is_priced_anew = order.price is None and amended.price is not None
    if rule := refusal("ose.amend-type", amended.type != order.type or is_priced_anew):
        return rule
    if amended.condition != order.condition:
        undefined.mark_amended_condition(contract)
        return "ose.amend-type"
    if contract.legs:
        undefined.check_strategy_price(contract, amended)
    return refuse_price(contract, amended)


def is_in_no_cancel_minute(contract: Contract) -> bool:
    bell = contract.schedule.next
    is_near = bell.time - contract.clock.now <= NO_CANCEL_TIME
    return is_near and (bell.phase, bell.session.name) in NO_CANCEL_BELLS


def enter(contract: Contract, order: Order) -> None:
    prices = []
    if order.type == "stop":
        contract.trace.cite("ose.stop")
        contract.off_book_orders.append(order)
    elif contract.trace.cite_if("ose.orders-gather", contract.phase != "continuous"):
        contract.book.add(order)
    else:
        prices = zaraba.match(contract, order)
        undefined.check_passing_order(contract, order, prices)
    zaraba.follow_up(contract, prices)
    undefined.check_family(contract)


def review(contract: Contract) -> None:
    zaraba.follow_up(contract, [])
