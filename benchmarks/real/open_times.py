"""Tokyo opens whose time is known, which the oracle must make at that price and time."""

from collections.abc import Iterator
from datetime import timedelta

from itayose.oracle.prices import Price

from ..measuring import Result
from .book import at, side_towards
from .controls import against
from .files import Row, rows_of
from .tokyo import RENEWAL, before_the_open, press


def open_times() -> Iterator[Result]:
    rows = list(rows_of("tse-open-times.csv"))
    prompt = [row for row in rows if at(row["earliest"]) == at("09:00")]
    late = [row for row in rows if at(row["earliest"]) > at("09:00")]
    yield against(
        "opens at the bell",
        [can_open(row) for row in prompt],
        {"gap doubled": [can_open(row, gaps=2) for row in prompt]},
    )
    yield against(
        "late opens, by price and time",
        [can_open(row) for row in late],
        {"three minutes earlier": [can_open(row, early=RENEWAL) for row in late]},
    )


def can_open(row: Row, gaps: int = 1, early: timedelta = timedelta()) -> bool:
    """Whether the oracle makes that open, with its gap multiplied or its time brought forward."""
    base = Price(row["base"])
    book = before_the_open(row["product"], base)
    price = base + gaps * (Price(row["open"]) - base)
    price = price if gaps == 1 else book.ticks.floor(price)
    first, last = at(row["earliest"]) - early, at(row["latest"]) - early
    return press(book, side_towards(price, base), price, first, last) is not None
