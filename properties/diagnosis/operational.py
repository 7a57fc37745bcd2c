"""Telling a fault of recovery, or of a feed, from a fault of matching that shows in one."""

from collections.abc import Iterator
from dataclasses import replace

from itayose.adapters.engine import KILL
from itayose.oracle.book import total
from itayose.oracle.messages import INTERRUPTIONS, Request
from itayose.oracle.prices import OPPOSITE, SIDES, format_price
from itayose.properties.judging import CheckedRun
from itayose.protocol.features import FEEDS

from .lost_state import RECOVERY, interruption_in
from .reruns import Reruns
from .shrink_passes import Requests


def at_its_plainest(reruns: Reruns, checked: CheckedRun) -> CheckedRun:
    """Return a failure that needs no feed, kill or restart, or as few as will do."""
    for requests in _looks_at_the_book(checked) if checked.aspect in FEEDS else ():
        if (closer := _failure(reruns, requests)) and closer.aspect not in FEEDS:
            checked = closer
            break
    if interruption_in(checked) is not None:
        for requests in _with_fewer_interruptions(checked.failing_requests):
            if plainer := _failure(reruns, requests):
                return plainer
    return checked


def with_its_cause(checked: CheckedRun) -> CheckedRun:
    """A shrunk case that still has an interruption needs it."""
    if checked.aspect in FEEDS or interruption_in(checked) is None:
        return checked
    return replace(
        checked, cause=RECOVERY["kill" if KILL in checked.failing_requests else "restart"]
    )


def _failure(reruns: Reruns, requests: Requests) -> CheckedRun | None:
    checked = reruns.checked(requests) if reruns.may_send(requests) else None
    return checked if checked and checked.failed and checked.judgement.conclusive else None


def _looks_at_the_book(checked: CheckedRun) -> Iterator[Requests]:
    requests, markets = checked.failing_requests, checked.scenario.oracle.markets
    yield [*requests, *(Request(op="book", symbol=symbol) for symbol in markets)]
    for symbol, market in markets.items():
        for side in SIDES:
            if (queue := market.book.queues[side]) and queue[-1].price:
                terms: Request = {"type": "limit", "price": format_price(queue[-1].price)}
                names: Request = {"op": "new", "id": "1999999999", "symbol": symbol, "member": "Z"}
                qty = total(queue) + market.lot
                yield [*requests, names | terms | {"side": OPPOSITE[side], "qty": qty}]


def _with_fewer_interruptions(requests: Requests) -> Iterator[Requests]:
    places = [index for index, request in enumerate(requests) if request["op"] in INTERRUPTIONS]
    yield [request for request in requests if request["op"] not in INTERRUPTIONS]
    if KILL in requests:
        yield [{"op": "restart"} if request == KILL else request for request in requests]
        for kept in reversed(places) if len(places) > 1 else ():
            yield [r for index, r in enumerate(requests) if index == kept or index not in places]
