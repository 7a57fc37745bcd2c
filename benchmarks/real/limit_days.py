"""Tokyo's daily limits against the days on which an issue touched one."""

from collections.abc import Iterator

from itayose.oracle.prices import Price

from ..measuring import Result
from .book import Book, at, instrument
from .controls import against
from .files import Row, rows_of
from .tokyo import RULEBOOK


def limit_days() -> Iterator[Result]:
    """Check the limits. Rounding outward is no control, as it gives the same on all these days."""
    days = list(rows_of("tse-limit-days.csv"))
    real = [has_the_limit(day, {}) for day in days]
    inward = [has_the_limit(day, {"limit-rounding": "inward"}) for day in days]
    yield against("daily limits", real, {"rounded inward": inward})
    misses = [day for day, agrees in zip(days, real, strict=True) if not agrees]
    yield Result("the misses", "; ".join(f"{d['symbol']} on {d['date']}" for d in misses) or "none")


def has_the_limit(day: Row, readings: dict[str, str]) -> bool:
    stock = instrument(day["product"], Price(day["base"]))
    book = Book(RULEBOOK, at("08:00"), stock, readings=readings)
    return book.limit("buy" if day["side"] == "up" else "sell") == Price(day["limit"])
