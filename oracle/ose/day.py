"""The Osaka day: its bells, its timers, and the turn of the trading day."""

from dataclasses import replace
from datetime import datetime

from ..prices import Price
from . import auctions, breaker, dated_orders, holidays, undefined
from .contract import Contract


def next_due(contract: Contract) -> datetime:
    waits = [countdown.until for countdown in contract.countdowns.values()]
    halt = contract.halt.until if contract.halt else None
    return contract.schedule.next_due(halt, *waits, *contract.holiday_ends[:1])


def run_due(contract: Contract) -> None:
    schedule, now, readings = contract.schedule, contract.clock.now, contract.readings
    undefined.check_timers(contract)
    for side, countdown in contract.countdowns.items():
        if schedule.lets_run(countdown.until, now, readings):
            return breaker.trip(contract, side)
    if contract.halt and schedule.lets_run(contract.halt.until, now, readings):
        auctions.end_halt(contract, contract.halt)
    elif schedule.next.time == now:
        ring_bell(contract)
    else:
        dated_orders.end_holiday_trading(contract)


def cite_waiting(contract: Contract) -> None:
    contract.trace.cite("ose.hours")
    for countdown in contract.countdowns.values():
        contract.trace.cite(countdown.condition.rule)
    if halt := contract.halt:
        contract.trace.cite("ose.breaker-halt" if halt.cause == "breaker" else "ose.dcb-halt")


def ring_bell(contract: Contract) -> None:
    bell = contract.schedule.ring()
    contract.trace.cite("ose.hours")
    on_a_holiday = holidays.is_holiday_session(contract)
    if contract.era.has_holiday_trading and contract.clock.calendar.holidays:
        contract.trace.cite_if("ose.holiday-trading", on_a_holiday)
    if bell.phase == "continuous":
        return auctions.open_session(contract)
    undefined.check_bell(contract)
    if bell.phase == "pre-open":
        dated_orders.purge(contract)
        undefined.check_pre_open(contract)
    elif bell.phase == "pre-close":
        begin_pre_close(contract)
    else:
        auctions.close_session(contract)
        if contract.trace.check("ose.good-for-day", bell.session.name != "morning"):
            end_session(contract, ends_trading_day=bell.session.name == "day" and not on_a_holiday)
    contract.set_halt(None)


def begin_pre_close(contract: Contract) -> None:
    """End Zaraba, and a DCB halt with it. The book goes on to the close (OSE-JGATE 1(2))."""
    contract.trace.cite("ose.pre-closing")
    undefined.check_pre_close(contract)
    if contract.halt:
        breaker.widen(contract, contract.halt.widens)
    contract.countdowns.clear()
    undefined.doubt_moved_reference(contract)


def end_session(contract: Contract, ends_trading_day: bool) -> None:
    """Lapse the orders that end with this session (OSE-NOTICE orders (2)).

    A day order ends with the day or night session that it came in, and a dated one with the day
    session of its date. A trading day runs from one day close to the next.
    """
    day_orders = (order for order in contract.live.values() if order.valid_until is None)
    contract.lapse_waiting(day_orders, "ose.good-for-day")
    dated_orders.cite_survivors(contract)
    if contract.trace.check("ose.trading-day", ends_trading_day):
        dated_orders.end_trading_day(contract)
        if contract.last is not None or any(contract.widenings.values()):
            contract.trace.cite("ose.trading-day")
        contract.last = None
        contract.settle_reference(contract.bases.base)
        contract.widenings = {"buy": 0, "sell": 0}


def settle(contract: Contract, price: Price) -> None:
    """Set the next trading day's base price to the settlement (OSE-MERGER annex III.4(2))."""
    undefined.check_settlement(contract)
    contract.trace.cite("ose.settlement-base")
    contract.bases = replace(contract.bases, base=price)
    contract.note_base_price(price)
    contract.settle_reference(price)
