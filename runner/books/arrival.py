"""The order in which a list's orders arrived, and what leaves it in doubt."""

import re

from .cells import quoted
from .choices import Doubts, Refusal
from .columns import Column
from .entries import Entry

MOMENT = re.compile(
    r"(?:(?![0-9]{5,6}$)(?:(?P<year>[0-9]{4}|[0-9]{2}(?=/.+/))[-/.年]?)?(?P<month>[0-9]{1,2})"
    r"(?(year)[-/.月]?|[-/月])(?P<day>[0-9]{1,2})(?![0-9:])(?:日|/[0-9]{4})?(?: ?\(.\))?[ ,t-]*"
    r"(?:00:00:00 )?)?(?:(?P<half>午[前後])? ?(?P<hour>[0-9]{1,2})(?:[:時]|(?=[0-9]{4}$))"
    r"(?P<minute>[0-9]{2}|[0-9](?=分))分?(?::?(?P<second>[0-9]{2}(?:\.[0-9]+)?)秒?)?"
    r" ?(?P<m>[ap]m)? ?(?P<zone>z|jst|\+09:?00)?)?"
)
HOUR, DAY = 3_600, 86_400
Rows = dict[int, list[str]]


def by_time(entries: list[Entry], rows: Rows, columns: list[Column], doubts: Doubts) -> list[Entry]:
    """The entries in the order of their dates and times, which `columns` hold."""
    moments, forms = {}, set()
    for entry in entries:
        cell = " ".join(rows[entry.line][column.index] for column in columns).strip()
        if not cell or not (found := MOMENT.fullmatch(cell.casefold())):
            advice = f"to go by the order of the rows, give {columns[-1].ignoring}"
            raise Refusal(entry.line, f"the time {quoted(cell)} cannot be read", advice)
        moments[entry.line] = _seconds(found)
        # With no whole year first, dates that differ could be in either order.
        date = len(found["year"] or "") == 4 or found.group("year", "month", "day")
        forms.add((date, not found["hour"], found["zone"]))
    times, first = list(moments.values()), entries[0].line
    if len(forms) > 1:
        doubts.append((first, "the times differ in form, or lack a year, so may be out of order"))
    if min(times) < 12 * HOUR and 16 * HOUR <= max(times) < DAY:
        is_one_day = times == sorted(times) and times[0] >= 6 * HOUR
        evening = "the same day" if is_one_day else "the day before"
        doubts.append((first, f"the times have no dates; those from 16:00 were taken as {evening}"))
        if not is_one_day:
            moments = {line: (time - 16 * HOUR) % DAY for line, time in moments.items()}
    # A plain date may be that of the book, not of the order.
    if columns[0].name.casefold() in ("date", "日付") and max(times) - min(times) > 20 * HOUR:
        problem = f"{columns[0]} varies, so this may be two books"
        raise Refusal(first, problem, f"if not, give {columns[0].ignoring}")
    ordered = sorted(entries, key=lambda entry: moments[entry.line])
    if moved := next((a for a, b in zip(entries, ordered, strict=True) if a is not b), None):
        rule = "priority goes by the times, and by the rows where they are equal"
        doubts.append((moved.line, f"the rows are not in order of time; {rule}"))
    return ordered


def _seconds(moment: re.Match[str]) -> float:
    """A count that sorts as the moment does. With no date, it is the seconds since midnight."""
    year, month, day, hour, minute, second = (
        float(moment[part] or 0) for part in ("year", "month", "day", "hour", "minute", "second")
    )
    if half := moment["half"] or moment["m"]:
        hour = hour % 12 + (12 if half in ("午後", "pm") else 0)
    return ((year % 100 * 12 + month) * 31 + day) * DAY + hour * HOUR + minute * 60 + second


def numbers_out_of_order(entries: list[Entry], rows: Rows, column: Column) -> Doubts:
    """The first order that is queued behind one with a higher number in the column."""
    latest: dict[object, int] = {}
    for entry in entries:
        cell = rows[entry.line][column.index]
        number = int(re.sub("[^0-9]", "", cell)[-30:] or 0)
        if number < latest.get((entry.side, entry.price), 0):
            problem = "is queued behind a higher number, but may have come first"
            return [(entry.line, f"{quoted(cell)} in {column} {problem}")]
        latest[entry.side, entry.price] = number
    return []
