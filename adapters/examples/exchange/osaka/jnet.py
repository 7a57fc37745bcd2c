"""J-NET, the off-auction market: a trade is only checked (OSE-MERGER 1(9) and annex IV)."""

from ..market import RefusedError
from ..prices import ONE, parse_price, percent
from ..tape import Tape
from ..timetable import DAY, time_of_day
from .contract import Contract
from .terms import Terms

_INDEX_HOURS = (("08:20", "16:00"), ("16:15", "27:00"))
_JGB_HOURS = (("08:20", "15:15"), ("15:25", "27:00"))
_GOLD_TICKS = {"gold-future": "0.001", "gold-mini": "0.01"}


def check_leg(contract: Contract, price: int, qty: int) -> None:
    terms = contract.terms
    if contract.halt_cause == "breaker":
        raise RefusedError("halted by the circuit breaker")
    if qty <= 0 or price <= 0:
        raise RefusedError("price and quantity must be positive")
    if terms.era.year == 2026:
        _check_2026(terms, contract.tape.now, price, qty)
    if terms.era.year != 2014:
        return  # no source gives the other eras' ranges
    if not _is_open(terms, contract.tape):
        raise RefusedError("outside J-NET's hours")
    if price % _tick(terms):
        raise RefusedError("price is off the J-NET tick")
    centre, width = _range(contract)
    if abs(price - centre) > width:
        raise RefusedError("price is outside the J-NET range")


def _check_2026(terms: Terms, now: int, price: int, qty: int) -> None:
    """JPX-JNET."""
    if terms.name == "nikkei225-micro":
        raise RefusedError("the micro has no J-NET")
    if terms.name == "nikkei225-mini-option" and qty < 10:
        raise RefusedError("a trade in mini options is of ten or more")
    if terms.has_short_night and not time_of_day("06:00") < now % DAY <= time_of_day("19:00"):
        raise RefusedError("outside J-NET's hours")
    tick = _GOLD_TICKS.get(terms.name) if terms.is_commodity or terms.is_securities else "0.0001"
    if tick and price % parse_price(tick):
        raise RefusedError("price is off the J-NET tick")


def _is_open(terms: Terms, tape: Tape) -> bool:
    now, is_business_day = tape.now, tape.calendar.is_business_day
    hours = _JGB_HOURS if terms.is_jgb else _INDEX_HOURS[: 1 if terms.is_securities else 2]
    return any(
        is_business_day(day) and time_of_day(start) <= now - day * DAY < time_of_day(end)
        for day in (now // DAY, now // DAY - 1)
        for start, end in hours
    )


def _tick(terms: Terms) -> int:
    if terms.is_securities:
        return ONE if terms.spec.get("underlying_unit") == 1 else parse_price("0.1")
    if terms.name == "topix-option":
        return parse_price("0.1")
    if terms.name in ("jgb10-future", "jgb20-future"):
        return parse_price("0.01")
    return 1  # none is given, so any price will do


def _range(contract: Contract) -> tuple[int, int]:
    terms, base = contract.terms, contract.base
    if terms.kind == "option":
        underlying = terms.amount("underlying_price", base)
        if terms.is_jgb:
            return contract.reference, percent("0.5", underlying)
        return terms.amount("theoretical_price", base), percent("8", underlying)
    if terms.is_jgb:
        rate = "0.5"
    elif terms.is_dividend:
        rate = "10"
    else:
        rate = "20" if terms.is_vi else "8"
    return contract.reference, percent(rate, base)
