"""What the rules for an Itayose's price have in common."""

from collections.abc import Callable

from .book import Book
from .ladder import Decision
from .open_points import shared
from .prices import Band, Price, Ticks
from .readings import Readings

PriceRule = Callable[[Book, Price, Ticks, Band, Readings], Decision]
"""Decides an Itayose from the book, the centre price, the ticks and the price limits."""


def nearest_centre(decision: Decision, ticks: Ticks, readings: Readings) -> Price:
    """The tick nearest the centre, from the lowest candidate to the highest."""
    span = Band(decision.candidates[0].price, decision.candidates[-1].price)
    near = ticks.nearest(decision.centre)
    return shared.OFF_TICK_CENTRE.choose(
        readings, {"higher": span.nearest(near.high), "lower": span.nearest(near.low)}
    )
