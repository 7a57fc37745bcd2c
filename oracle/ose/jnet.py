"""J-NET trades: agreed away from the auction, and checked by the exchange (OSE-MERGER 1(9))."""

from collections.abc import Iterator
from datetime import datetime, time
from decimal import Decimal

from ..clock import DAY
from ..prices import Price
from . import undefined
from .contract import Contract
from .terms import JNet, underlying_price

EVENING_ENDS, NIGHT_ENDS = time(19), time(6)


def refuse(contract: Contract, price: Price, qty: int) -> str | None:
    """Check one leg of a J-NET trade. An accepted trade touches neither the book nor its prices."""
    trace, terms, bases = contract.trace, contract.product.jnet, contract.bases
    if trace.check("ose.jnet-halt", contract.halt is not None and contract.halt.cause == "breaker"):
        return "ose.jnet-halt"
    if terms is None or terms.percent is None:
        if contract.era.has_jnet_terms and trace.check(
            "ose.jnet-terms", breaks_todays_terms(contract, price, qty)
        ):
            return "ose.jnet-terms"
        trace.mark_uncompared()
        trace.note(f"{contract.symbol}: J-NET's ticks and ranges are not known for this era")
        if terms and not is_open(contract, terms):
            return "ose.jnet-hours"
        return None if qty > 0 and price > 0 else "ose.jnet-units"
    undefined.check_jnet_hours(contract, [closes for _, closes in hours(contract, terms)])
    if rule := trace.refusal("ose.jnet-hours", not is_open(contract, terms)):
        return rule
    tick = tick_of(contract, terms)
    if trace.check("ose.jnet-units", qty <= 0 or (tick is not None and price % tick != 0)):
        return "ose.jnet-units"
    undefined.check_jnet_price(contract, terms, price, tick)
    centre = bases.theoretical if terms.around_theoretical else contract.dcb_reference
    whole = underlying_price(bases) if terms.of_underlying else bases.base
    if centre is None or whole is None:
        trace.mark_uncompared()
        trace.note(
            f"{contract.symbol}: its J-NET range needs underlying_price and theoretical_price"
        )
        return None if price > 0 else "ose.jnet-range"
    trace.cite("ose.jnet-range")
    is_too_far = abs(price - centre) > whole * terms.percent / 100
    return trace.refusal("ose.jnet-range", price <= 0 or is_too_far)


def breaks_todays_terms(contract: Contract, price: Price, qty: int) -> bool:
    """Whether today's pages rule a trade out, though they give no range (JPX-JNET)."""
    terms, now = contract.product.jnet, contract.clock.now.time()
    if terms is None or not contract.product.has_jnet:
        return not contract.product.has_jnet
    is_off_tick = terms.tick is not None and price % terms.tick != 0
    is_too_late = not terms.has_a_night and not NIGHT_ENDS < now <= EVENING_ENDS
    return qty < terms.least_qty or is_off_tick or is_too_late


def hours(contract: Contract, terms: JNet) -> Iterator[tuple[datetime, datetime]]:
    """When J-NET opens and closes, for the sessions that begin yesterday and today."""
    today = contract.clock.now.date()
    for day in (today - DAY, today):
        for start, end in terms.hours if contract.schedule.timetable.sessions_on(day) else ():
            yield (
                datetime.combine(day, time.fromisoformat(start)),
                datetime.combine(day + DAY if end < start else day, time.fromisoformat(end)),
            )


def is_open(contract: Contract, terms: JNet) -> bool:
    return any(opens <= contract.clock.now < closes for opens, closes in hours(contract, terms))


def tick_of(contract: Contract, terms: JNet) -> Decimal | None:
    """The J-NET tick, where the text gives one (1(9)b)."""
    is_single_unit = contract.underlying_unit == 1 and contract.product.underlying == "security"
    return Decimal(1) if is_single_unit else terms.tick
