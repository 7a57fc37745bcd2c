"""Small changes that are tried on every vector, since chance seldom makes just these."""

from collections.abc import Iterator

from itayose.oracle.exchange import Oracle
from itayose.oracle.messages import Request, without
from itayose.oracle.prices import format_price

MAX_OF_A_KIND = 2


def neighbours(requests: list[Request]) -> Iterator[list[Request]]:
    """Not all are fit to send."""
    yield from list(_by_amendment(requests))[-MAX_OF_A_KIND:]
    for changed in list(_changed_by_the_exchange(requests))[:MAX_OF_A_KIND]:
        yield from changed


def _by_amendment(requests: list[Request]) -> Iterator[list[Request]]:
    """An order comes to its condition, or its validity, by amendment."""
    for step, request in enumerate(requests):
        for term in ("condition", "valid_until") if request["op"] == "new" else ():
            if request.get(term) not in (None, "ioc", "fok"):
                amend: Request = {"op": "amend", "id": request["id"], "symbol": request["symbol"]}
                amend[term] = request[term]
                yield [*requests[:step], without(request, term), amend, *requests[step + 1 :]]


def _changed_by_the_exchange(requests: list[Request]) -> Iterator[list[list[Request]]]:
    """An order whose price or type has just been changed for it is cancelled, or amended."""
    oracle, before = Oracle(), dict[str, object]()
    for step, request in enumerate(requests):
        oracle.answer(request)
        for market in oracle.markets.values():
            for id, order in market.live.items():
                terms = order.type, order.price
                if before.get(id, terms) != terms and id != request.get("id"):
                    named: Request = {"op": "amend", "id": id, "symbol": market.symbol}
                    touches = [named | {"op": "cancel"}, named | {"qty": order.qty + market.lot}]
                    if order.price:
                        touches += [
                            named | {"price": format_price(market.ticks.above(order.price))}
                        ]
                    yield [[*requests[: step + 1], each, *requests[step + 1 :]] for each in touches]
                before[id] = terms
