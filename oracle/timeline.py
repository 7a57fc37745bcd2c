"""Which rulebook of each venue was in force when, newest first."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Period:
    first_day: date | None
    """None where it is not known."""
    quiet_monday: date
    """It starts a week and a half with no holiday, on which scenarios are set."""
    is_announced: bool = False
    """Whether it is known only from announcements, and may yet change."""


TIMELINE = {
    "tse-2027": Period(date(2027, 3, 1), date(2027, 3, 1), is_announced=True),
    "tse-2025": Period(date(2025, 5, 7), date(2025, 6, 2)),
    "tse-2024": Period(date(2024, 11, 5), date(2024, 11, 11)),
    "tse-2019": Period(date(2019, 11, 5), date(2019, 11, 11)),
    "tse-pre2019": Period(None, date(2018, 11, 12)),
    "ose-2026": Period(date(2026, 4, 13), date(2026, 6, 1)),
    "ose-2024": Period(date(2024, 11, 5), date(2024, 11, 11)),
    "ose-2014": Period(date(2014, 3, 24), date(2014, 4, 7)),
    "ose-2011": Period(date(2011, 2, 14), date(2011, 2, 21)),
    "ose-pre2011": Period(None, date(2010, 11, 8)),
}


def of_its_venue(rulebook: str) -> tuple[str, ...]:
    venue = rulebook.partition("-")[0]
    return tuple(other for other in TIMELINE if other.partition("-")[0] == venue)


def since(rulebook: str) -> tuple[str, ...]:
    """A rulebook and every later one, so that a new one keeps all that nothing has ended."""
    line = of_its_venue(rulebook)
    return line[: line.index(rulebook) + 1]


def caveat(rulebook: str) -> str | None:
    """The warning that goes with a rulebook wherever it is used, if it has one."""
    if rulebook in TIMELINE and TIMELINE[rulebook].is_announced:
        return f"{rulebook} is as announced, taken from transcripts of the notice, and may change"
    return None


TOKYO = since("tse-pre2019")
OSAKA = since("ose-2011")
