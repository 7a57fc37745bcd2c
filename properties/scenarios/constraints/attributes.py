"""What a request is, and what the rules make it do. Triggers are written in these terms.

Baselines store these names, so none may change its meaning.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice

from itayose.oracle.book import Order, priority
from itayose.oracle.exchange import Oracle
from itayose.oracle.ladder import Decision
from itayose.oracle.market import Market
from itayose.oracle.messages import QUERIES, STATELESS, Cross, Instrument, Request, Trade
from itayose.oracle.prices import OPPOSITE, SIDES
from itayose.oracle.trace import Answer
from itayose.oracle.tse.stock import quote_of

KINDS = ("rulebook", "op", "type", "condition", "side", "product", "phase")
EFFECTS = {
    "rejected": "is rejected",
    "trades": "trades",
    "lapses": "makes an order lapse",
    "rests": "goes to rest in the book",
    "joins-queue": "rests behind another order at its price",
    "overtakes": "rests ahead of an order at a worse price",
    "better-price": "trades at a better price than its limit",
    "own-price": "trades at its own limit",
    "stops-short": "is left unfilled while opposite orders remain",
    "part-fills": "leaves a resting order partly filled",
    "others-behind": "touches an order that has others behind it at its price",
    "touches-market-order": "trades or ends a waiting market order that it does not name",
    "touches-conditional-order": "trades or ends an order with a condition that it does not name",
    "empties-level": "names the only order at its price",
    "filled-before": "names an order that has traded before",
    "used-id": "names an id that has been used",
    "other-symbol": "is not for the first symbol listed",
    "zero-qty": "has a quantity of zero",
    "negative-qty": "has a negative quantity",
    "odd-lot": "has a quantity that is not whole lots",
    "quotes": "shows, moves or withdraws a quote",
    "under-quote": "arrives while a quote is shown",
    "halts": "starts a halt",
    "changes-phase": "changes a phase",
    "auction": "leads to an Itayose being tried",
    "market-orders": "has market orders in its Itayose",
    "price-tie": "has several prices with the largest volume in its Itayose",
    "no-price": "finds no price in its Itayose",
}
SIZES = {
    "qty": "a quantity",
    "lots": "lots",
    "price": "a price",
    "decimals": "decimal places",
    "orders": "orders in the book",
    "queue": "orders at its price",
    "trades": "trades",
    "prices": "prices traded",
}
BY_EVENT = {
    "rejected": "rejected", "trade": "trades", "cross": "trades", "expired": "lapses",
    "quote": "quotes", "phase": "changes-phase",
}  # fmt: skip
MAX_ORDERS_LOOKED_AT = 200

Mark = tuple[str, str]
"""One of `KINDS`, `rules` or `effects`, with a value."""


@dataclass(frozen=True, slots=True)
class RequestAttributes:
    marks: set[Mark]
    sizes: dict[str, int]
    bases: list[Decimal]
    """The `reference_price` of its instrument, or for the clock of each."""


NO_TRAITS = RequestAttributes(set(), {}, [])


class Observer:
    """Puts requests to an oracle, and notes the traits of each."""

    def __init__(self) -> None:
        self._used: set[str] = set()
        self._traded: set[str] = set()
        self._instruments: dict[str, Instrument] = {}

    def answer(
        self, oracle: Oracle, request: Request, matters: Callable[[Answer], bool] = lambda _: True
    ) -> tuple[Answer, RequestAttributes]:
        """If the answer shows that they cannot matter, the traits are left empty, to save time."""
        op, attributes = request["op"], RequestAttributes(set(), {}, [])
        market = (
            None if op in ("reset", *STATELESS) else oracle.markets.get(request.get("symbol", ""))
        )
        named = market.live.get(request["id"]) if market and op in ("cancel", "amend") else None
        effects = set(self._history(request))
        if op not in ("reset", *STATELESS):
            for candidate in [market] if market else oracle.markets.values():
                attributes.marks.add(("phase", candidate.phase))
                effects.update(["under-quote"] * bool(quote_of(candidate)))
        if market and named:
            effects.update(_standing(market, named))
        stops = (
            [order for order in market.off_book_orders if order.type == "stop"] if market else []
        )
        unusual = _unusual_orders([market] if market else oracle.markets.values(), op)
        oracle.trace.on_itayose = lambda decision: effects.update(_of_an_itayose(decision))
        answer = oracle.answer(request)
        if op == "reset":
            self._instruments = {
                instrument["symbol"]: instrument for instrument in request["instruments"]
            }
        if not matters(answer):
            return answer, NO_TRAITS
        effects.update(_outcome(answer), _touched(unusual, request, answer))
        if op in STATELESS:
            orders = request.get("orders", [])
            effects.update(_of_an_itayose(answer.decision) if answer.decision else ())
            _note_sizes(attributes, orders, request["instrument"]["lot"], len(orders))
            instruments = [request["instrument"]]
        elif market:
            effects.update(_in_the_book(market, request, named, answer, attributes))
            effects.update(["other-symbol"] * (market is not next(iter(oracle.markets.values()))))
            instruments = (
                [self._instruments[market.symbol]] if market.symbol in self._instruments else []
            )
        else:
            instruments = list(self._instruments.values())
        rulebook = request.get("rulebook", oracle.readings.rulebook)
        attributes.marks.update([("rulebook", rulebook), ("op", op), *_terms(request, named)])
        for stop in (order for order in stops if order.type != "stop"):
            attributes.marks.update([("type", stop.type), ("side", stop.side)])
        products = [instrument["product"] for instrument in instruments] or ["strategy"]
        attributes.marks.update([("product", product) for product in products])
        attributes.bases.extend(
            Decimal(instrument["reference_price"]) for instrument in instruments
        )
        attributes.marks.update([("rules", rule) for rule in answer.rules])
        attributes.marks.update([("effects", effect) for effect in effects])
        return answer, attributes

    def keep(self, request: Request, answer: Answer) -> None:
        """That request stays in the scenario, so later ones have it in their past."""
        if request["op"] == "reset":
            self._used, self._traded = set(), set()
        elif request["op"] == "new":
            self._used.add(request["id"])
        self._traded.update(_parties(_trades(answer)))

    def _history(self, request: Request) -> Iterator[str]:
        if request.get("id") in self._used:
            yield "used-id"
        if request.get("id") in self._traded:
            yield "filled-before"


def observed(
    requests: Iterable[Request], readings: Mapping[str, str]
) -> Iterator[tuple[Answer, RequestAttributes]]:
    oracle, observer = Oracle(readings), Observer()
    for request in requests:
        answer, attributes = observer.answer(oracle, request)
        observer.keep(request, answer)
        yield answer, attributes


def _terms(request: Request, named: Order | None) -> list[Mark]:
    """A cancel or an amendment has the terms of the order that it names."""
    kind: str
    condition: str | None
    if request["op"] == "new":
        kind, condition, side = request["type"], request.get("condition"), request["side"]
    elif named:
        kind, condition, side = named.type, named.condition, named.side
    else:
        return []
    return [("type", kind), ("condition", condition or "none"), ("side", side)]


def _trades(answer: Answer) -> list[Trade | Cross]:
    return [
        e for e in answer.expect.get("events", ()) if e["event"] == "trade" or e["event"] == "cross"
    ]


def _parties(trades: list[Trade | Cross]) -> Iterator[str]:
    for trade in trades:
        for side in SIDES:
            yield from trade[side] if trade["event"] == "cross" else [trade[side]]


def _unusual_orders(markets: Iterable[Market], op: str) -> dict[str, list[str]]:
    """The market orders and conditional ones that wait, each with the effect of touching it."""
    found: dict[str, list[str]] = {}
    for market in markets if op not in ("reset", *STATELESS, *QUERIES) else ():
        for order in islice(market.live.values(), MAX_ORDERS_LOOKED_AT):
            if order.price is None:
                found.setdefault(order.id, []).append("touches-market-order")
            if order.condition:
                found.setdefault(order.id, []).append("touches-conditional-order")
    return found


def _touched(unusual: dict[str, list[str]], request: Request, answer: Answer) -> Iterator[str]:
    if unusual:
        lapsed = (e["id"] for e in answer.expect["events"] if e["event"] == "expired")
        for id in {*lapsed, *_parties(_trades(answer))} - {request.get("id")}:
            yield from unusual.get(id, ())


def _outcome(answer: Answer) -> Iterator[str]:
    for event in answer.expect.get("events", ()):
        if event["event"] in BY_EVENT:
            yield BY_EVENT[event["event"]]
        if event.get("phase") == "halted":
            yield "halts"
    if answer.expect.get("fills"):
        yield "trades"


def _of_an_itayose(decision: Decision) -> Iterator[str]:
    volumes = [level.volume for level in decision.ladder if level.volume]
    yield "auction"
    yield from ["market-orders"] * bool(decision.market_buy or decision.market_sell)
    yield from ["price-tie"] * (volumes.count(max(volumes, default=0)) > 1)
    yield from ["no-price"] * (decision.price is None)


def _level(market: Market, order: Order) -> tuple[list[Order], int, int]:
    """Its side of the book, and where the orders at its price start and end there."""

    def price_rank(each: Order) -> tuple[object, ...]:
        return priority(each)[:2]

    queue, rank = market.book.queues[order.side], price_rank(order)
    return (
        queue,
        bisect_left(queue, rank, key=price_rank),
        bisect_right(queue, rank, key=price_rank),
    )


def _standing(market: Market, order: Order) -> Iterator[str]:
    if order not in market.off_book_orders:
        queue, start, end = _level(market, order)
        if end - start == 1:
            yield "empties-level"
        elif end > start and queue[end - 1] is not order:
            yield "others-behind"


def _in_the_book(
    market: Market,
    request: Request,
    named: Order | None,
    answer: Answer,
    attributes: RequestAttributes,
) -> Iterator[str]:
    """After the request. `named` is the order as it stood before an amendment or a cancel."""
    trades, qty = _trades(answer), request.get("qty")
    _note_sizes(attributes, [request], market.lot, len(market.live))
    attributes.sizes.update(trades=len(trades), prices=len({trade["price"] for trade in trades}))
    if qty is not None and (qty <= 0 or qty % market.lot):
        yield "zero-qty" if qty == 0 else "negative-qty" if qty < 0 else "odd-lot"
    if request["op"] not in ("new", "amend") or answer.expect["events"][0]["event"] == "rejected":
        return
    limit = Decimal(request["price"]) if request.get("price") else named and named.price
    for trade in trades if limit is not None else ():
        yield "own-price" if Decimal(trade["price"]) == limit else "better-price"
    # Stop orders can make several incoming orders of one request.
    sets_off_stops = not {"core.stop", "ose.stop"}.isdisjoint(answer.rules)
    for id, times in Counter(_parties(trades if sets_off_stops else trades[-1:])).items():
        if (sets_off_stops or id != request["id"]) and id in market.live:
            yield "part-fills"
            yield from (e for e in _standing(market, market.live[id]) if e == "others-behind")
        if times > 1:
            yield from ("part-fills", "others-behind")
    order = market.live.get(request["id"])
    unfilled = order or any(event["event"] == "expired" for event in answer.expect["events"])
    if unfilled and market.book.queues[OPPOSITE[named.side if named else request["side"]]]:
        yield "stops-short"
    if order and order is not named and order not in market.off_book_orders:
        queue, start, end = _level(market, order)
        attributes.sizes["queue"] = end - start
        yield "rests"
        yield from ["joins-queue"] * (end - start > 1)
        yield from ["overtakes"] * (end < len(queue))


def _note_sizes(
    attributes: RequestAttributes, orders: list[Request], lot: int, in_the_book: int
) -> None:
    prices = [str(order["price"]).partition(".") for order in orders if order.get("price")]
    qty = max((order.get("qty") or 0 for order in orders), default=0)
    attributes.sizes.update(
        qty=qty,
        lots=qty // lot,
        price=max((int(whole) for whole, _, _ in prices), default=0),
        decimals=max((len(places.rstrip("0")) for _, _, places in prices), default=0),
        orders=in_the_book,
    )
