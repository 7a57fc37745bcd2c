"""Smaller cases in which the later prices move with the limits that they were set by.

Over several days each price depends on all that went before, so no plain removal still fails.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, pairwise

from itayose.oracle.exchange import Oracle
from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import Request, without
from itayose.oracle.ose.contract import Contract
from itayose.oracle.prices import SIDES, Price, Side, format_price
from itayose.oracle.tse.stock import Stock

from .shrink_passes import FEW, Requests

SHORT_ENOUGH = 8
"""With its reset."""

Anchored = list[tuple[Request, int | None]]
"""Each request, and the index of the landmark that it is priced at."""
PRESSED_BY: dict[int | None, Side] = dict(enumerate(SIDES))
"""The first landmarks are the limits, in the order of the sides that press on them."""


def removals(requests: Requests) -> Iterator[Requests]:
    ops = [request["op"] for request in requests]
    if SHORT_ENOUGH < len(ops) <= 2 * FEW and ops.count("reset") == 1 and "clock" in ops:
        anchored = _anchored(requests)
        yield from _without_a_stretch_of_time(anchored)
        yield from _pressing_instead_of_trading(anchored)


def _anchored(requests: Requests) -> Anchored:
    oracle, anchored = Oracle(), []
    for request in requests:
        marks = _landmarks(oracle, request)
        price = Price(request["price"]) if marks else None
        anchored.append((request, marks.index(price) if price in marks else None))
        oracle.answer(request)
    return anchored


def _without_a_stretch_of_time(anchored: Anchored) -> Iterator[Requests]:
    clocks = (index for index, (each, _) in enumerate(anchored[:-1]) if each["op"] == "clock")
    for start, end in combinations([1, *(index + 1 for index in clocks)], 2):
        with suppress(BadRequest):
            yield _repriced(anchored[:start] + anchored[end:])


def _pressing_instead_of_trading(anchored: Anchored) -> Iterator[Requests]:
    """Two orders that trade at a limit become one market order, which leaves a quote there."""
    requests = [request for request, _ in anchored]
    for index, ((first, mark), (second, same)) in enumerate(pairwise(anchored[:-1])):
        if mark == same and mark in PRESSED_BY and first["op"] == second["op"] == "new":
            pressing = without(first, "price") | {"type": "market", "side": PRESSED_BY[mark]}
            yield [*requests[:index], pressing, *requests[index + 2 :]]


def _repriced(anchored: Anchored) -> Requests:
    oracle, requests = Oracle(), []
    for request, mark in anchored:
        marks = _landmarks(oracle, request)
        if mark is not None and marks:
            request = request | {"price": format_price(marks[mark])}
        oracle.answer(request)
        requests.append(request)
    return requests


def _landmarks(oracle: Oracle, request: Request) -> list[Price]:
    """Each limit and the centre, and a tick either side of each."""
    market = oracle.markets.get(request.get("symbol", "")) if request.get("price") else None
    if not isinstance(market, Stock | Contract):
        return []
    centre = market.today.book_centre if isinstance(market, Stock) else market.dcb_reference
    marks = [*map(market.limits.edge, SIDES), centre]
    if not all(mark.is_finite() and mark > 0 for mark in marks):
        return []
    return [*marks, *map(market.ticks.above, marks), *map(market.ticks.below, marks)]
