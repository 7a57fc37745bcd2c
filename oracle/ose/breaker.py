"""The circuit breaker and the widening of limits (OSE-NOTICE breaker, OSE-MERGER 1(6))."""

from typing import Literal

from ..open_points import osaka
from ..prices import OPPOSITE, SIDES, Price, Side
from . import undefined
from .contract import BreakerCountdown, Contract, Halt
from .eras import BreakerCondition


def observe(contract: Contract, trade_prices: list[Price]) -> None:
    """Follow the central contract's trades, and its orders at the limits."""
    if not contract.is_central or contract.schedule.last.phase != "continuous":
        return
    breaker, countdowns, trace = contract.era.breaker, contract.countdowns, contract.trace
    limits = contract.limits
    for side in SIDES:
        limit = limits.edge(side)
        for price in trade_prices:
            if side in countdowns and (condition := countdowns[side].condition).wait:
                if trace.cite_if(condition.rule, cancels_countdown(contract, side, price)):
                    del countdowns[side]
            if trace.check(breaker.on_trade.rule, price == limit):
                start_countdown(contract, side, breaker.on_trade)
        undefined.check_trades_at_limit(contract, limit, trade_prices)
        if trace.check(breaker.on_order.rule, has_an_order_at(contract, side, limit)):
            if counts_now(contract):
                start_countdown(contract, side, breaker.on_order)
        elif side in countdowns and withdrawal_cancels_countdown(contract, side):
            del countdowns[side]
    for side in SIDES:
        if side in countdowns and not countdowns[side].condition.wait:
            trip(contract, side)


def has_an_order_at(contract: Contract, side: Side, limit: Price) -> bool:
    """Whether the best limit order stands there. In a halt, market orders may wait ahead of it."""
    return limit == next((order.price for order in contract.book.queues[side] if order.price), None)


def start_countdown(contract: Contract, side: Side, condition: BreakerCondition) -> None:
    if side not in contract.countdowns:
        contract.trace.cite(condition.rule)
        contract.countdowns[side] = BreakerCountdown(condition, contract.clock.now + condition.wait)


def counts_now(contract: Contract) -> bool:
    if contract.halt is None:
        return True
    return (
        contract.halt.cause != "breaker" and contract.readings[osaka.BREAKER_DURING_DCB] == "counts"
    )


def cancels_countdown(contract: Contract, side: Side, price: Price) -> bool:
    """Whether a trade at this price ends the breaker's wait.

    In 2011 any does. Later it must be more than a tenth of the limit's width from the limit, or for
    JGB futures more than the DCB width (1(6)a).
    """
    if contract.era.breaker.any_trade_cancels:
        return True
    product, limit = contract.product, contract.limits.edge(side)
    if product.is_bond:
        return price not in contract.band(product.dcb, limit)
    widths: dict[Literal["present", "normal"], Price | None] = {
        "present": contract.limit_width(side),
        "normal": product.limit(contract.bases, 0) if product.limit else None,
    }
    return osaka.BREAKER_RANGE.choose(
        contract.readings,
        {name: abs(limit - price) * 10 > (width or 0) for name, width in widths.items()},
    )


def withdrawal_cancels_countdown(contract: Contract, side: Side) -> bool:
    breaker = contract.era.breaker
    return (
        breaker.any_trade_cancels
        and contract.countdowns[side].condition is breaker.on_order
        and contract.readings[osaka.BREAKER_BID_WITHDRAWN] == "stops"
    )


def can_widen(contract: Contract, side: Side) -> bool:
    limit = contract.product.limit
    return limit is not None and limit(contract.bases, contract.widenings[side] + 1) is not None


def trip(central: Contract, side: Side) -> None:
    """Halt every contract on the underlying and widen its limit, unless an exception applies."""
    trace, schedule, now = central.trace, central.schedule, central.clock.now
    condition = central.countdowns.pop(side).condition
    trace.cite(condition.rule)
    is_near_close = schedule.next.time - now <= central.era.breaker.exempt_for
    if trace.cite_if(
        "ose.breaker-near-close", is_near_close and schedule.last.session.name != "morning"
    ):
        return
    if trace.cite_if("ose.breaker-last-stage", not can_widen(central, side)):
        return
    undefined.check_trip(central, side)
    central.countdowns.clear()
    until = now + (central.breaker_halt or condition.halt)
    for contract in central.family:
        if contract is not central:
            trace.cite("ose.breaker-linked")
        if contract.schedule.last.phase != "continuous":
            continue
        sides = sides_to_widen(contract, side)
        if contract.readings[osaka.WIDENING_MOMENT] == "start":
            widen(contract, sides)
            sides = ()
        contract.set_halt(Halt("breaker", until, sides))


def sides_to_widen(contract: Contract, side: Side) -> tuple[Side, ...]:
    if contract.product.kind == "option" and contract.readings[osaka.OPTION_WIDENING] == "both":
        return (side, OPPOSITE[side])
    return (side,)


def widen(contract: Contract, sides: tuple[Side, ...]) -> None:
    for side in sides:
        if can_widen(contract, side):
            contract.widenings[side] += 1


def is_in_widened_range(contract: Contract, price: Price) -> bool:
    side: Side = "buy" if price > contract.bases.base else "sell"
    limit = contract.product.limit
    normal = contract.widenings[side] and limit and limit(contract.bases, 0)
    return bool(normal and abs(price - contract.bases.base) > normal)
