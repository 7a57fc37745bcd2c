"""Osaka's daily limits at each stage, found by tripping the oracle's circuit breaker."""

from datetime import timedelta

from itayose.oracle.prices import Price, Side

from .book import Book, at, instrument, side_towards
from .controls import Case

RULEBOOK = "ose-2026"
"""The only rulebook that has every product in the data."""

STAGES = 3
LONGER_THAN_A_HALT = timedelta(minutes=30)


def widen(book: Book, side: Side) -> None:
    """Trip the breaker by a lone order at the limit, and wait for trading to resume."""
    book.order(side, book.limit(side))
    book.wait_until(book.now + LONGER_THAN_A_HALT)


def limit_case(rulebook: str, product: str, base: Price, price: Price) -> Case:
    """The case of a real price that should be a future's limit, whether normal or widened."""
    book = Book(rulebook, at("09:30"), instrument(product, base))
    side, limits = side_towards(price, base), []
    for _ in range(STAGES):
        limits.append(book.limit(side))
        widen(book, side)
    return price, book.ticks, limits.__contains__
