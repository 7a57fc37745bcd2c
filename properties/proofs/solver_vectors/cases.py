"""Vectors for the cases that the proofs turned up: where a premise or a bound is really needed."""

from collections.abc import Iterator
from dataclasses import replace

from itayose.oracle.messages import Cross, Reply
from itayose.properties.proofs.crosschecks.edges import (
    ABOUT_A_BASE,
    CHANGES_OF_TICK,
    LOWEST_PRICES,
    Stretch,
    as_an_opening,
)
from itayose.properties.proofs.crosschecks.filling import shares
from itayose.properties.proofs.crosschecks.pricing import trades
from itayose.properties.proofs.crosschecks.step_checks import halting
from itayose.properties.proofs.models.auctions import Osaka2024
from itayose.properties.proofs.models.book import Book, Order
from itayose.properties.proofs.models.steps import Dcb
from itayose.vectors.rules import citation_of
from itayose.vectors.vector import Step, Vector

# The example of `ose-limit-needed`, and its mirror image.
PRESSING_UP = Book((Order("buy", None, 2), Order("sell", 3, 1)), centre=3)
PRESSING_DOWN = Book((Order("sell", None, 2), Order("buy", 1, 1)), centre=1, lowest=1)
NO_TICK_IN_THE_BAND = 124
"""The highest reference, in ticks, of which 0.8% is under one."""


def case_vectors() -> Iterator[Vector]:
    for stretches, book, name, title in (
        (CHANGES_OF_TICK, PRESSING_UP, "tick-change", "The tick above the book is a larger one"),
        (LOWEST_PRICES, PRESSING_DOWN, "lowest-price", "There is no tick below the lowest price"),
    ):
        for stretch in (
            stretch for stretch in stretches if stretch.rulebook in Osaka2024.rulebooks
        ):
            step = Step(stretch.request_for(book), _solved(book, stretch))
            yield _vector(stretch.rulebook, name, title, "ose.condition-1-every-tick", [step])
    yield from map(_at_the_limit, Osaka2024.rulebooks)
    yield from map(_endless_halt, Dcb.rulebooks)


def _solved(book: Book, stretch: Stretch) -> Reply:
    (trade,) = trades(Osaka2024, book)
    filled = shares(book, trade.qty, by_member=False)
    fills = {f"o{int(index) + 1}": lots for (_, _, index), lots in filled.items()}
    return {"price": stretch.prices[trade.tick], "qty": trade.qty, "fills": fills}


def _at_the_limit(rulebook: str) -> Vector:
    stretch = Stretch(rulebook, "nikkei225-future", 1, ABOUT_A_BASE)
    book = Book((Order("buy", 5, 2), Order("sell", 5, 1)), centre=3, highest=5)
    *before, clock = as_an_opening(stretch, book)
    solved = _solved(book, stretch)
    buy, sell = ({id: solved["fills"][id]} for id in ("o1", "o2"))
    cross: Cross = {
        "event": "cross",
        "symbol": "X",
        "price": solved["price"] or "",
        "qty": solved["qty"],
        "buy": buy,
        "sell": sell,
        "time": clock["time"],
    }
    steps = [*map(Step, before), Step(clock, {"events": [cross]}, ("trade",))]
    title = "An opening may trade at the daily limit"
    return _vector(rulebook, "daily-limit", title, "ose.price-limit", steps)


def _endless_halt(rulebook: str) -> Vector:
    (reset, *others), _ = halting(rulebook, NO_TICK_IN_THE_BAND, NO_TICK_IN_THE_BAND + 1, most=3)
    steps = [Step(reset), *(Step(other, {"events": []}, ("trade",)) for other in others)]
    title = "A band that holds no other tick cannot move, so its halt does not end"
    vector = _vector(rulebook, "endless-halt", title, "ose.dcb-repeats", steps)
    has_a_wider_band = rulebook in Osaka2024.rulebooks
    return replace(vector, readings={"reopening-band": "zaraba"}) if has_a_wider_band else vector


def _vector(rulebook: str, name: str, title: str, rule: str, steps: list[Step]) -> Vector:
    orders = [step.request for step in steps if step.request["op"] == "new"]
    at_market = any(order["type"] == "market" for order in orders)
    features = ("limit", *("market", "ioc") * at_market, "session") if orders else ("auction",)
    return Vector(
        id=f"solver-case-{rulebook}-{name}",
        title=title,
        origin="solver",
        citation=citation_of([rule]),
        rulebook=rulebook,
        rules=(rule,),
        features=features,
        notes="",
        readings={},
        steps=tuple(steps),
    )
