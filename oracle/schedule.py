"""The bells of each day on which a market trades."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import lru_cache

from .clock import DAY, Calendar
from .constants import Constant
from .open_points import shared
from .readings import Readings


@dataclass(frozen=True)
class Session:
    name: str
    """`morning`, `day` (the afternoon, where there is a morning) or `night`."""
    orders: str
    """When orders are first accepted. A time earlier than this one is after midnight."""
    open: str
    pre_close: str | None
    close: str


@dataclass(frozen=True)
class Bell(Constant):
    time: datetime
    phase: str
    """The phase that it begins."""
    session: Session
    day: date
    """The day on which its session began."""


@dataclass(frozen=True)
class Timetable(Constant):
    sessions: tuple[Session, ...]
    calendar: Calendar
    trades_on_holidays: bool = False
    exceptions: Mapping[date, tuple[Session, ...]] | None = None
    """The sessions of each business day that does not keep the usual ones."""

    def sessions_on(self, day: date) -> tuple[Session, ...]:
        """The sessions that begin on a day."""
        if self.calendar.is_business_day(day):
            return (self.exceptions or {}).get(day, self.sessions)
        is_traded = self.trades_on_holidays and self.calendar.is_traded_holiday(day)
        return self.sessions if is_traded else ()


@lru_cache(maxsize=1024)
def bells_of(sessions: tuple[Session, ...], day: date) -> tuple[Bell, ...]:
    bells = []
    for session in sessions:
        times = (session.orders, session.open, session.pre_close, session.close)
        for phase, at in zip(("pre-open", "continuous", "pre-close", "closed"), times, strict=True):
            if at is not None:
                on = day + DAY if at < session.orders else day
                bells.append(
                    Bell(datetime.combine(on, time.fromisoformat(at)), phase, session, day)
                )
    return tuple(bells)


class Schedule:
    """The bell that rang last and the one that rings next."""

    def __init__(self, timetable: Timetable, now: datetime) -> None:
        self.timetable, self._day = timetable, now.date() - DAY
        while not timetable.sessions_on(self._day):
            self._day -= DAY
        self.next, *self._later = bells_of(timetable.sessions_on(self._day), self._day)
        self.last = self.next
        while self.next.time <= now:
            self.ring()

    def ring(self) -> Bell:
        while not self._later:
            self._day += DAY
            self._later += bells_of(self.timetable.sessions_on(self._day), self._day)
        self.last, self.next = self.next, self._later.pop(0)
        return self.last

    def next_due(self, *timers: datetime | None) -> datetime:
        due = self.next.time
        for timer in timers:
            if timer is not None and timer < due:
                due = timer
        return due

    def lets_run(self, timer: datetime | None, now: datetime, readings: Readings) -> bool:
        """Whether `timer` is due now, and ahead of the bell."""
        return timer == now and (now < self.next.time or readings[shared.TIMER_AT_BELL] == "runs")
