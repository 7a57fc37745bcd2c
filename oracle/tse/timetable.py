"""An issue's sessions day by day, with the close at the time drawn for it (TSE-2027)."""

from dataclasses import replace
from datetime import time

from .. import fields
from ..clock import Calendar
from ..messages import Unchecked
from ..schedule import Timetable
from .eras import Era
from .stock import Stock

EARLIEST_CLOSE, LATEST_CLOSE = time(15, 29, 30), time(15, 30)


def timetable(era: Era, instrument: Unchecked, calendar: Calendar) -> Timetable:
    drawn = fields.each(instrument, "closing_times", fields.moment) if era.has_random_close else []
    closes = {moment.date(): moment.time() for moment in drawn}
    in_window = all(EARLIEST_CLOSE <= close <= LATEST_CLOSE for close in closes.values())
    if not in_window or len(closes) < len(drawn):
        raise fields.BadRequest("'closing_times' must be one a day, from 15:29:30 to 15:30:00")
    morning, afternoon = era.sessions
    exceptions = {day: (morning, replace(afternoon, close=str(at))) for day, at in closes.items()}
    return Timetable(era.sessions, calendar, exceptions=dict(exceptions))


def is_in_closing_window(stock: Stock) -> bool:
    is_time = EARLIEST_CLOSE <= stock.clock.now.time() < LATEST_CLOSE
    return is_time and stock.schedule.last.session not in stock.era.sessions
