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
from itayose.oracle.prices import SIDES, Price, text
from itayose.oracle.tse.stock import Stock

from .simpler_cases import FEW, Requests

SHORT_ENOUGH = 8
"""With its reset."""


def removals(requests: Requests) -> Iterator[Requests]:
    """Of all that lies between two steps of the clock; or of a trade at a limit, for one market
    order that takes a quote there."""
    ops = [request["op"] for request in requests]
    if not SHORT_ENOUGH < len(ops) <= 2 * FEW or ops.count("reset") != 1 or "clock" not in ops:
        return
    oracle, anchored = Oracle(), []
    for request in requests:
        marks = _landmarks(oracle, request)
        price = Price(request["price"]) if marks else None
        anchored.append((request, marks.index(price) if price in marks else None))
        oracle.answer(request)
    cuts = [1, *(index + 1 for index, op in enumerate(ops[:-1]) if op == "clock")]
    for start, end in combinations(cuts, 2):
        with suppress(BadRequest):
            yield _repriced(anchored[:start] + anchored[end:])
    for index, ((first, mark), (second, same)) in enumerate(pairwise(anchored[:-1])):
        if mark == same and mark in (0, 1) and first["op"] == second["op"] == "new":
            pressing = without(first, "price") | {"type": "market", "side": SIDES[mark]}
            yield [*requests[:index], pressing, *requests[index + 2 :]]


def _repriced(anchored: list[tuple[Request, int | None]]) -> Requests:
    oracle, requests = Oracle(), []
    for request, mark in anchored:
        marks = _landmarks(oracle, request)
        if mark is not None and marks:
            request = request | {"price": text(marks[mark])}
        oracle.answer(request)
        requests.append(request)
    return requests


def _landmarks(oracle: Oracle, request: Request) -> list[Price]:
    """Each limit and the centre, and a tick either side of each."""
    market = oracle.markets.get(request.get("symbol", "")) if request.get("price") else None
    if not isinstance(market, Stock | Contract):
        return []
    centre = market.book_centre if isinstance(market, Stock) else market.dcb_reference
    marks = [market.limits.high, market.limits.low, centre]
    if not all(each.is_finite() and each > 0 for each in marks):
        return []
    return [*marks, *map(market.ticks.above, marks), *map(market.ticks.below, marks)]
