"""The time, and which days are business days. Holidays are an input: none is built in."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from .constants import Constant

FRIDAY = 4
NEW_YEAR = ((12, 31), (1, 1), (1, 2))
DAY = timedelta(days=1)


@dataclass(frozen=True)
class Calendar(Constant):
    holidays: frozenset[date] = frozenset()
    closed_holidays: frozenset[date] = frozenset()
    """Holidays on which Osaka has said that there is no holiday trading."""

    def is_business_day(self, day: date) -> bool:
        return day.weekday() <= FRIDAY and day not in self.holidays

    def business_day_from(self, day: date) -> date:
        """The first business day on or after that day."""
        while not self.is_business_day(day):
            day += DAY
        return day

    def is_traded_holiday(self, day: date) -> bool:
        """Whether Osaka trades on a holiday: not at a weekend or at New Year (OSE-HOLIDAYS)."""
        is_excluded = day in self.closed_holidays or (day.month, day.day) in NEW_YEAR
        return day in self.holidays and day.weekday() <= FRIDAY and not is_excluded


@dataclass
class Clock:
    now: datetime = datetime.min
    calendar: Calendar = Calendar()
    is_moving: bool = False
    """Whether a `clock` request is being answered."""


def saturday_of(day: date) -> date:
    """The Saturday of the week that holds that day, counted from Monday."""
    return day + (FRIDAY + 1 - day.weekday()) * DAY
