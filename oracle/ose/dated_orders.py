"""Orders that outlast their session: good till a date, or till cancelled (JPX-ORDERS)."""

from ..book import UNTIL_CANCELLED, Order
from ..clock import DAY, saturday_of
from ..open_points import osaka
from . import undefined
from .contract import Contract


def note_needs(contract: Contract, order: Order) -> None:
    until = order.valid_until
    if until and saturday_of(contract.clock.now.date()) <= until < UNTIL_CANCELLED:
        contract.trace.require_feature("weekends")


def end_trading_day(contract: Contract) -> None:
    """Lapse the orders dated today, or on a day off before the next (JPX-FAQ 10814)."""
    next_day = contract.clock.calendar.business_day_from(contract.clock.now.date() + DAY)
    due = (o for o in contract.live.values() if o.valid_until and o.valid_until < next_day)
    contract.lapse_waiting(due, "ose.good-till-date")


def cite_survivors(contract: Contract) -> None:
    for order in contract.live.values():
        is_dated = order.valid_until != UNTIL_CANCELLED or not contract.era.has_lasting_orders
        contract.trace.cite("ose.good-till-date" if is_dated else "ose.good-till-cancelled")


def end_holiday_trading(contract: Contract) -> None:
    """Have every order lapse before the next day session, in every product (OSE-HOLIDAYS)."""
    contract.holiday_ends.pop(0)
    if contract.live:
        undefined.check_holiday_end(contract)
        contract.awaits_purge = True
        if contract.readings[osaka.HOLIDAY_LAPSE] == "holiday-end":
            purge(contract)


def purge(contract: Contract) -> None:
    may_be_due = contract.era.has_holiday_trading and contract.live
    if may_be_due and contract.trace.check("ose.holiday-lapse", contract.awaits_purge):
        contract.lapse_waiting(contract.live.values(), "ose.holiday-lapse")
    contract.awaits_purge = False
