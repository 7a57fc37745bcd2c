"""The published limit widths of Osaka's index options, twelve to a table.

The figure that they are percentages of is not published, so one is solved for in each table.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from operator import eq, ge

from itayose.oracle.prices import Price

from ..measuring import Result
from .book import Book, at, instrument
from .controls import against
from .files import rows_of
from .osaka import RULEBOOK, STAGES, widen

PREMIUMS = {
    "nikkei225": (10, 100, 300, 1000),
    "jpx400": (10, 100, 300, 1000),
    "topix": (1, 10, 30, 100),
}
"""An option's base price in each row of a table."""

UNITS = {"nikkei225": Price(10), "jpx400": Price(5), "topix": Price("0.5")}
"""What every published width is a multiple of."""

CENT = Price("0.01")


def option_widths() -> Iterator[Result]:
    tables: dict[tuple[str, str], list[Price]] = defaultdict(list)
    rows = sorted(rows_of("option-limit-widths.csv"), key=lambda row: row["row"])
    for stage in ("normal", "first", "second"):
        for row in rows:
            tables[row["underlying"], row["period"]].append(Price(row[stage]))

    def outcomes(units: int) -> list[bool]:
        return [
            agrees
            for (index, _), table in tables.items()
            for agrees in fit(index, [width + units * UNITS[index] for width in table])
        ]

    controls = {"a unit narrower": outcomes(-1), "a unit wider": outcomes(1)}
    yield against("Osaka options' limit widths", outcomes(0), controls)


def fit(index: str, table: list[Price]) -> list[bool]:
    """Whether each width is the oracle's, at the least base that leaves none of them too narrow."""
    cents = bisect_left(
        range(10**7), True, lo=1, key=lambda n: all(map(ge, widths(index, n * CENT), table))
    )
    return list(map(eq, widths(index, cents * CENT), table))


def widths(index: str, limit_base: Price) -> list[Price]:
    """The oracle's table: each row's normal width, then each row's after each widening."""
    options = [
        instrument(
            f"{index}-option", Price(premium), symbol=str(premium), limit_base=str(limit_base)
        )
        for premium in PREMIUMS[index]
    ]
    book = Book(RULEBOOK, at("09:30"), instrument(f"{index}-future", Price(20_000)), *options)
    found = []
    for _ in range(STAGES):
        found += [book.limit("buy", str(premium)) - premium for premium in PREMIUMS[index]]
        widen(book, "buy")
    return found
