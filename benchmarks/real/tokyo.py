"""The least books that could explain a Tokyo price."""

from copy import deepcopy
from datetime import datetime, timedelta
from functools import cache

from itayose.oracle.prices import OPPOSITE, Price, Side, Ticks

from .book import Book, at, instrument

RULEBOOK = "tse-2025"
"""Its tables and quotes are those of every year that the data covers."""

SECOND = timedelta(seconds=1)
RENEWAL = timedelta(minutes=3)


def before_the_open(product: str, base: Price, **terms: object) -> Book:
    return Book(RULEBOOK, at("08:00"), instrument(product, base, **terms))


@cache
def ticks_of(product: str) -> Ticks:
    return before_the_open(product, Price(1000)).ticks


def quotes_until(book: Book, moment: datetime) -> tuple[Price, ...]:
    """The prices of the special quotes that the book shows up to that moment."""
    book.wait_until(moment)
    return tuple(Price(quote["price"]) for quote in book.take("quote") if quote["price"])


@cache
def quote_path(product: str, base: Price, side: Side) -> tuple[Price, ...]:
    """The prices through which a lone market order takes the quote in a morning."""
    book = before_the_open(product, base)
    book.order(side, None)
    return quotes_until(book, at("11:29"))


def press(book: Book, side: Side, price: Price, first: datetime, last: datetime) -> Book | None:
    """A copy of the book that has traded at `price` between `first` and `last`, if one can.

    A lone market order presses from now. The other side comes at that price, in any second of the
    window or the one before it.
    """
    for seconds in range(-1, (last - first) // SECOND + 1):
        tried = deepcopy(book)
        tried.order(side, None)
        tried.wait_until(first + seconds * SECOND)
        tried.order(OPPOSITE[side], price)
        tried.wait_until(last)
        if any(first <= time and traded == price for time, traded in tried.take_trades()):
            return tried
    return None
