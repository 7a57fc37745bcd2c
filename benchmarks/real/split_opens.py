"""Opens on a split's ex-date, which show how an adjusted base price is rounded."""

from collections.abc import Iterator
from datetime import timedelta

from itayose.oracle.prices import Price

from ..measuring import Result
from .book import DAY, Book, at, instrument, side_towards
from .controls import against
from .files import Row, rows_of
from .tokyo import RULEBOOK, quotes_until, ticks_of

ONE_DAY = timedelta(days=1)


def split_opens() -> Iterator[Result]:
    rows = list(rows_of("tse-split-opens.csv"))
    rivals = {"base unrounded": "exact", "rounded up": "up", "rounded down": "down"}
    yield against(
        "opens after a split, at a quote's price",
        [is_on_the_path(row, {}) for row in rows],
        {
            name: [is_on_the_path(row, {"dividend-rounding": reading}) for row in rows]
            for name, reading in rivals.items()
        },
    )


def is_on_the_path(row: Row, readings: dict[str, str]) -> bool:
    """Whether the open is at a quote's price, once the oracle has rounded the base price.

    The oracle takes a split's base as given. So an invented dividend leads it to the same figure.
    """
    base, price = Price(row["unrounded_base"]), Price(row["open"])
    close = ticks_of("stock").ceiling(base + 1)
    dividend = {"ex_date": str(DAY + ONE_DAY), "amount": str(close - base)}
    stock = instrument("stock", close, dividends=[dividend])
    book = Book(RULEBOOK, at("08:00"), stock, readings=readings)
    book.wait_until(at("08:00") + ONE_DAY)
    book.order(side_towards(price, base), None)
    return price in quotes_until(book, at("11:29") + ONE_DAY)
