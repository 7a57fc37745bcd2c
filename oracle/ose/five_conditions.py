"""Osaka's Itayose since J-GATE (OSE-JGATE 2(2), OSE-NOTICE matching (2))."""

from ..book import Book
from ..ladder import Decision, limit_prices
from ..open_points import osaka
from ..price_rule import nearest_centre
from ..prices import Band, Price, Ticks
from ..readings import Readings


def on_limit_prices(
    book: Book, centre: Price, ticks: Ticks, limits: Band, readings: Readings
) -> Decision:
    """Hold an Itayose among the prices that hold a limit order, as the documents have it."""
    decision = Decision.begin(book, centre)
    decision.keep("ose.condition-1", lambda level: level.volume > 0)
    return narrow(decision, ticks, readings)


def on_every_tick(
    book: Book, centre: Price, ticks: Ticks, limits: Band, readings: Readings
) -> Decision:
    """Hold an Itayose among all ticks, from one below the lowest order to one above the highest.

    That is the later condition 1 (JPX-METHODS). Nothing changes between limit prices, so the two
    ends of each gap stand for all of it.
    """
    decision = Decision.begin(book, centre, neighbouring_ticks(book, ticks, limits))
    decision.keep("ose.condition-1-every-tick", lambda level: level.volume > 0)
    return narrow(decision, ticks, readings)


def neighbouring_ticks(book: Book, ticks: Ticks, limits: Band) -> list[Price]:
    neighbours = [
        step(price) for price in limit_prices(book) for step in (ticks.below, ticks.above)
    ]
    floor = min([Price(0), *limit_prices(book)])  # Only a spread's prices go to zero and below.
    return [p for p in neighbours if p > floor and p in limits]


def on_either(
    book: Book, centre: Price, ticks: Ticks, limits: Band, readings: Readings
) -> Decision:
    """Hold an Itayose by either condition 1, for the years in which it is not known which held."""
    decisions = {
        "limit-prices": Decision.begin(book, centre),
        "every-tick": Decision.begin(book, centre, neighbouring_ticks(book, ticks, limits)),
    }
    for decision in decisions.values():
        decision.keep("ose.condition-1", lambda level: level.volume > 0)
        narrow(decision, ticks, readings)
    agree = decisions["limit-prices"].price == decisions["every-tick"].price
    return decisions["limit-prices" if agree else readings[osaka.AUCTION_CANDIDATES]]


def narrow(decision: Decision, ticks: Ticks, readings: Readings) -> Decision:
    """Narrow the candidates to one price, by conditions 2 to 5 in turn."""
    if not decision.candidates:
        return decision
    largest = max(level.volume for level in decision.candidates)
    decision.keep("ose.condition-2", lambda level: level.volume == largest)
    smallest = min(abs(level.sell_surplus) for level in decision.candidates)
    decision.keep("ose.condition-3", lambda level: abs(level.sell_surplus) == smallest)
    if all(level.sell_surplus > 0 for level in decision.candidates):
        decision.price = decision.candidates[0].price
    elif all(level.sell_surplus < 0 for level in decision.candidates):
        decision.price = decision.candidates[-1].price
    else:
        # What this leaves is the highest buy surplus and the lowest sell surplus, which is how
        # JPX's later wording puts it.
        decision.keep("ose.condition-5-exclusion", lambda level: level.fills_better_orders)
        decision.take("ose.condition-5", nearest_centre(decision, ticks, readings))
        return decision
    decision.keep("ose.condition-4", lambda level: level.price == decision.price)
    return decision
