"""Which days are business days, and which of the others Osaka trades on."""

from collections.abc import Sequence

from .timetable import DAY, format_time, parse_day


class Calendar:
    def __init__(self, holidays: Sequence[str] = (), closed_holidays: Sequence[str] = ()) -> None:
        self._holidays = {parse_day(text) for text in holidays}
        closed = {parse_day(text) for text in closed_holidays}
        # OSE-HOLIDAYS
        self._traded = {
            day for day in self._holidays - closed if _is_weekday(day) and not _is_new_year(day)
        }

    def is_business_day(self, day: int) -> bool:
        return _is_weekday(day) and day not in self._holidays

    def is_business_day_or_traded(self, day: int) -> bool:
        return day in self._traded or self.is_business_day(day)

    def on_or_after(self, day: int) -> int:
        while not self.is_business_day(day):
            day += 1
        return day

    def on_or_before(self, day: int) -> int:
        while not self.is_business_day(day):
            day -= 1
        return day

    def follows_holiday_trading(self, day: int) -> bool:
        """Whether this is the first business day since a holiday that was traded."""
        gap = range(self.on_or_before(day - 1) + 1, day)
        return self.is_business_day(day) and not self._traded.isdisjoint(gap)


def _is_weekday(day: int) -> bool:
    return day % 7 < 5  # day 0 is a Monday


def _is_new_year(day: int) -> bool:
    return format_time(day * DAY)[5:10] in ("12-31", "01-01", "01-02")
