"""Holiday trading, since 2022-09-23 (OSE-HOLIDAYS)."""

from datetime import date, datetime, time

from ..clock import DAY, Calendar
from ..schedule import Timetable
from .contract import Contract
from .eras import Era
from .terms import Product

HOLIDAY_TRADING_ENDS = time(6)


def timetable(era: Era, product: Product, calendar: Calendar) -> Timetable:
    """A product's sessions, which on a holiday are its weekday ones.

    JGB products, TONA futures and securities options do not trade then.
    """
    is_eligible = not product.is_bond and product.underlying != "security"
    return Timetable(product.sessions, calendar, era.has_holiday_trading and is_eligible)


def trading_day(contract: Contract) -> date:
    """The trading day that now is. A night session, or a holiday's, is the next business day's."""
    bell = contract.schedule.last
    day = bell.day + DAY if bell.session.name == "night" else bell.day
    return contract.clock.calendar.business_day_from(day)


def is_holiday_session(contract: Contract) -> bool:
    return not contract.clock.calendar.is_business_day(contract.schedule.last.day)


def is_between_trading_days(contract: Contract) -> bool:
    bell = contract.schedule.last
    return (bell.phase, bell.session.name) == ("closed", "day") and not is_holiday_session(contract)


def ends_after(now: datetime, era: Era, calendar: Calendar) -> list[datetime]:
    """When each holiday's trading ends, soonest first."""
    traded = filter(calendar.is_traded_holiday, calendar.holidays)
    ends = (datetime.combine(day + DAY, HOLIDAY_TRADING_ENDS) for day in traded)
    return sorted(end for end in ends if end > now and era.has_holiday_trading)
