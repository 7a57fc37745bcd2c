"""Tokyo's closing prices, which must lie inside the oracle's range around the last trade."""

from collections.abc import Iterator
from datetime import datetime

from itayose.oracle.prices import Price

from ..measuring import Result
from .book import at, side_towards
from .controls import against
from .files import Row, rows_of
from .tokyo import SECOND, before_the_open


def closes() -> Iterator[Result]:
    """Check the closes. The control is the morning's close, whose range is one interval."""
    rows = list(rows_of("tse-closes.csv"))
    yield against(
        "closes inside the closing range",
        [can_close(row, at("15:30")) for row in rows],
        {"a range of one interval": [can_close(row, at("11:30")) for row in rows]},
    )


def can_close(row: Row, bell: datetime) -> bool:
    last, price = Price(row["last"]), Price(row["close"])
    book = before_the_open("topix500", last)
    book.cross(last, "buy")
    book.wait_until(bell - SECOND)
    book.cross(price, side_towards(price, last), condition="on-close")
    book.wait_until(bell)
    return (bell, price) in book.take_trades()
