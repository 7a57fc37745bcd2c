"""The states that a market can be in, by name."""

from datetime import datetime

from itayose.oracle.market import Market
from itayose.oracle.ose.contract import Contract
from itayose.oracle.ose.holidays import is_holiday_session
from itayose.oracle.tse.stock import Stock

ZARABA = "zaraba"
AT_A_BELL = ("pre-open", "noon-pre-open", "night-pre-open", "pre-close")
CLOSED = ("lunch", "day-close", "night-close")
TOKYO_TIMERS = ("special-quote", "sequential-quote", "halt-ending")
OSAKA_TIMERS = ("dcb-halt", "opening-halt", "breaker-wait", "breaker-halt")
TIMERS = (*TOKYO_TIMERS, *OSAKA_TIMERS)
OUT_OF_RANGE_CLOSES = ("special-execution", "stop-allocation")
"""Each lasts an instant, and is named for its rule."""
STATES = {
    "price-time": (ZARABA,),
    "tse": (ZARABA, *AT_A_BELL, *CLOSED, *TOKYO_TIMERS, "unopened", "halted", *OUT_OF_RANGE_CLOSES),
    "ose": (ZARABA, *AT_A_BELL, *CLOSED, *OSAKA_TIMERS, "widened", "holiday"),
}


def state_of(market: Market) -> str:
    if isinstance(market, Stock):
        return _of_a_stock(market)
    return _of_a_contract(market) if isinstance(market, Contract) else ZARABA


def begun_by(phase: str, at: datetime) -> str:
    """By a bell. The hour tells the sessions apart."""
    if phase == "closed":
        return "lunch" if at.hour == 11 else "day-close" if at.hour == 15 else "night-close"
    if phase == "pre-open" and at.hour > 8:
        return "noon-pre-open" if at.hour == 12 else "night-pre-open"
    return ZARABA if phase == "continuous" else phase


def _of_a_stock(stock: Stock) -> str:
    bell = stock.schedule.last
    if stock.halt and bell.phase != "closed":
        return "halt-ending" if stock.halt.until else "halted"
    if bell.phase != "continuous":
        return begun_by(bell.phase, bell.time)
    if stock.today.quote:
        return f"{stock.today.quote.kind}-quote"
    return ZARABA if stock.today.simultaneous_batch is None else "unopened"


def _of_a_contract(contract: Contract) -> str:
    bell = contract.schedule.last
    if contract.halt:
        return f"{contract.halt.cause}-halt"
    if bell.phase != "continuous":
        return begun_by(bell.phase, bell.time)
    if contract.countdowns:
        return "breaker-wait"
    if any(contract.widenings.values()):
        return "widened"
    return "holiday" if is_holiday_session(contract) else ZARABA
