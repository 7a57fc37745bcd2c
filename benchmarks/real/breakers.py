"""Osaka's circuit-breaker halts as the press reported them: how long, and at what price."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from itayose.oracle.prices import Price

from ..measuring import Result
from .book import Book, at, instrument
from .controls import against, against_next_ticks
from .files import Row, rows_of
from .osaka import LONGER_THAN_A_HALT, RULEBOOK, limit_case

PRODUCTS = {"Nikkei 225": "nikkei225-future", "gold": "gold-future"}
FIRST_DAYS = {"2021-09-21": RULEBOOK, "2014-03-24": "ose-2014", "2011-02-14": "ose-2011"}
"""The rulebook for each period, newest first. Today's breaker came with J-GATE3.0."""

MINUTE = timedelta(minutes=1)


def breakers() -> Iterator[Result]:
    rows = list(rows_of("breaker-events.csv"))
    lengths = [(halt_length(row), int(row["minutes"]) * MINUTE) for row in rows if row["minutes"]]
    yield against(
        "Osaka breaker halts, by length",
        [ours == real for ours, real in lengths],
        {"a minute longer": [ours == real + MINUTE for ours, real in lengths]},
    )
    cases = [
        limit_case(
            rulebook(row), PRODUCTS[row["contract"]], Price(row["base"]), Price(row["price"])
        )
        for row in rows
        if row["price"]
    ]
    yield against_next_ticks("Osaka breaker halts, by price", cases)
    unchecked = sum(not row["minutes"] and not row["price"] for row in rows)
    yield Result("halts left out, with neither a length nor a price", str(unchecked))


def rulebook(row: Row) -> str:
    return next(name for first_day, name in FIRST_DAYS.items() if row["day"] >= first_day)


def halt_length(row: Row) -> timedelta | None:
    """How long the oracle first halts, once the market reaches its lower limit at that time.

    At an opening, a lone offer waits at the limit. In Zaraba, trades walk down to it tick by tick.
    """
    price, time = Price(row["base"] or 20_000), at(row["time"])
    book = Book(rulebook(row), at("08:00"), instrument(PRODUCTS[row["contract"]], price))
    limit = book.limit("sell")
    if "opening" in row["what"]:
        book.order("sell", limit)
    else:
        book.wait_until(time)
        while price > limit:
            price = book.ticks.below(price)
            book.cross(price, "sell")
    book.wait_until(time + LONGER_THAN_A_HALT)
    halted = None
    for event in book.take("phase"):
        moment = datetime.fromisoformat(event["time"])
        if event["phase"] == "halted":
            halted = halted or moment
        elif halted:
            return moment - halted
    return None
