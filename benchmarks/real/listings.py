"""New listings' first prices against the oracle's quote path on the first day.

The data lacks each listing's step, so it is taken to be 5% every ten minutes.
"""

from collections.abc import Iterator

from itayose.oracle.prices import Price, Side

from ..measuring import Result
from .book import at
from .controls import Case, against_next_ticks
from .files import rows_of
from .tokyo import before_the_open, quote_path, quotes_until, ticks_of


def listings() -> Iterator[Result]:
    prices = [(Price(row["offer"]), Price(row["first"])) for row in rows_of("tse-listings.csv")]
    falls = [(first, path(offer, "sell")) for offer, first in prices if first < offer]
    rises = [(first, path(offer, "buy")) for offer, first in prices if first > offer]
    falls_in_reach = [(first, quotes) for first, quotes in falls if first >= quotes[-1]]
    rises_in_reach = [(first, quotes) for first, quotes in rises if first <= quotes[-1]]
    yield against_next_ticks(
        "first prices below the offer, at a quote's price",
        [case(first, quotes) for first, quotes in falls_in_reach],
    )
    yield against_next_ticks(
        "first prices above the offer, at a quote's price",
        [case(first, quotes) for first, quotes in rises_in_reach],
    )
    yield against_next_ticks(
        "the same, one to three usual intervals past a quote",
        [case(first, usual_moves_from(quotes)) for first, quotes in rises_in_reach],
    )
    yield Result(
        "first prices left out: at the offer; below the first day's quotes; above them",
        f"{len(prices) - len(falls) - len(rises)}; {len(falls) - len(falls_in_reach)}; "
        f"{len(rises) - len(rises_in_reach)}",
    )


def case(first: Price, quotes: tuple[Price, ...]) -> Case:
    return first, ticks_of("stock"), quotes.__contains__


def path(offer: Price, side: Side) -> tuple[Price, ...]:
    """The prices through which a lone order takes a listing's quote on its first day."""
    tick = ticks_of("stock").size(offer)
    step = tick * (offer / 20 / tick).to_integral_value("ROUND_CEILING")
    terms = {"step": str(step), "renewal_seconds": 600}
    book = before_the_open("stock", offer, new_listing=terms)
    book.order(side, book.limit(side))
    return quotes_until(book, at("15:29"))


def usual_moves_from(quotes: tuple[Price, ...]) -> tuple[Price, ...]:
    """The prices that three moves reach, if TSE leaves the step for the usual interval."""
    return tuple(price for quote in quotes for price in quote_path("stock", quote, "buy")[:3])
