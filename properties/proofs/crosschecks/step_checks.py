"""The one-step models, run step after step, against the oracle."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import product

from itayose.oracle.messages import Instrument, Request
from itayose.oracle.timeline import TIMELINE
from itayose.properties.proofs.crosschecks.comparison import (
    Answering,
    Comparison,
    Disagreement,
    reporting,
)
from itayose.properties.proofs.crosschecks.filling import precedence
from itayose.properties.proofs.crosschecks.messages import orders_of
from itayose.properties.proofs.models.book import SIDES, Book, Order
from itayose.properties.proofs.models.clauses import evaluator
from itayose.properties.proofs.models.steps import Dcb, Renewal, Zaraba

WithReadings = Callable[[Mapping[str, str]], Answering]

SEQUENCE = 3
SIGN = {"buy": 1, "sell": -1}
FUTURE_TICK, DCB_PER_MILLE, DCB_HALT = 10, 8, timedelta(seconds=30)
# TSE-GUIDE Q6, Q7 and Q18, as far as the bases below can reach.
TICKS = ((3_000, 1), (5_000, 5), (30_000, 10))
INTERVALS = (
    (200, 5),
    (500, 8),
    (700, 10),
    (1_000, 15),
    (1_500, 30),
    (2_000, 40),
    (3_000, 50),
    (5_000, 70),
    (7_000, 100),
)
WIDTH_OF_LIMITS = {
    100: 50,
    199: 50,
    480: 80,
    1_000: 300,
    2_881: 500,
    2_999: 500,
    3_100: 700,
    4_995: 700,
}
RENEWAL = timedelta(minutes=3)


def _expect(due: object, got: object, requests: list[Request]) -> None:
    if due != got:
        raise Disagreement(f"the rule gives {due}, the oracle {got}: {json.dumps(requests)}")


def _new(orders: list[Order], lot: int, price_at: Callable[[int], str]) -> list[Request]:
    made = orders_of(Book(tuple(orders), 0), lot, price_at)
    return [order | {"op": "new", "symbol": "X"} for order in made]


def on_zaraba(answering: Answering) -> Comparison:
    result = Comparison(
        "zaraba", f"every {SEQUENCE} orders in a row, of 1 or 2 lots, at market or on 3 ticks"
    )
    instrument: Instrument = {
        "symbol": "X",
        "product": "generic",
        "reference_price": "2",
        "tick": "1",
        "lot": 1,
    }
    reset: Request = {"op": "reset", "rulebook": "price-time", "instruments": [instrument]}
    look: Request = {"op": "book", "symbol": "X"}
    kinds = [Order(*each) for each in product(SIDES, (None, 1, 2, 3), (1, 2))]
    match = _matcher()
    with reporting(result):
        for orders in map(list, product(kinds, repeat=SEQUENCE)):
            requests = [reset, *_new(orders, 1, str), look]
            *replies, book = map(answering, requests)
            events = [event for reply in replies for event in reply["events"]]
            trades = [
                (e["buy"], e["sell"], int(e["price"]), e["qty"])
                for e in events
                if e["event"] == "trade"
            ]
            left = {row["id"]: row["qty"] for side in SIDES for row in book[side]}
            result.auctions += 1
            _expect(match(orders), (trades, left), requests)
    return result


def _matcher() -> Callable[[list[Order]], object]:
    step, precedes = Zaraba(), precedence(Zaraba)
    priced = (step.holds_buys, *step.incoming[:2], step.one.limit)
    trades, rests = (evaluator(each, *priced) for each in (step.trades(), step.rests()))
    traded = evaluator(step.traded(), step.incoming.qty, step.one.qty)

    def match(orders: list[Order]) -> object:
        book: dict[int, Order] = {}
        made = []
        for number, order in enumerate(orders, 1):
            qty, stays = order.qty, order.tick is not None
            while qty and (facing := [n for n, each in book.items() if each.side != order.side]):
                first = next(
                    n
                    for n in facing
                    if not any(precedes(book[m], m, book[n].tick, n) for m in facing)
                )
                resting = book[first]
                terms = (resting.side == "buy", order.tick is None, order.tick or 0, resting.tick)
                if not trades(*terms):
                    stays = bool(rests(*terms))
                    break
                lots = traded(qty, resting.qty)
                made.append((*[f"o{number}", f"o{first}"][:: SIGN[order.side]], resting.tick, lots))
                qty, book[first] = qty - lots, replace(resting, qty=resting.qty - lots)
                book = {n: each for n, each in book.items() if each.qty}
            if qty and stays:
                book[number] = replace(order, qty=qty)
        return made, {f"o{number}": order.qty for number, order in book.items()}

    return match


def on_dcb(answering: Answering) -> Comparison:
    result = Comparison(
        "dcb",
        "a Nikkei 225 future at 4 base prices, crossed at each of 40 ticks either way: when it"
        " halts, and how often the halt repeats",
    )
    with reporting(result):
        for rulebook, base, away in product(
            Dcb.rulebooks, (1_240, 1_250, 1_499, 3_800), range(-40, 41)
        ):
            requests, halts = halting(rulebook, base, base + away)
            replies = list(map(answering, requests))
            first = [
                i
                for i, reply in enumerate(replies)
                for e in reply["events"]
                if e["event"] in ("trade", "cross")
            ]
            result.auctions += 1
            _expect(
                f"a trade at step {3 + halts}",
                f"a trade at step {first and first[0] + 1}",
                requests,
            )
    return result


_DCB = Dcb()
_ABOUT_A_BAND = (_DCB.reference, _DCB.width, _DCB.price)
_is_inside = evaluator(_DCB.is_inside(_DCB.price), *_ABOUT_A_BAND)
_moved = evaluator(_DCB.moved(), *_ABOUT_A_BAND)


def halting(rulebook: str, base: int, price: int, most: int = 20) -> tuple[list[Request], int]:
    """A cross at `price`, in ticks, and a step of the clock for each halt that the model has."""
    halts, reference = 0, base
    while halts < most and not _is_inside(reference, reference * DCB_PER_MILLE // 1000, price):
        # The halt that Zaraba begins moves nothing. Each reopening that fails does.
        if halts:
            reference = _moved(reference, reference * DCB_PER_MILLE // 1000, price)
        halts += 1
    start = datetime.fromisoformat(f"{TIMELINE[rulebook].quiet_monday}T10:00")
    instrument: Instrument = {
        "symbol": "X",
        "product": "nikkei225-future",
        "reference_price": str(base * FUTURE_TICK),
        "lot": 1,
        "limit_widths": ["1000"],
        "halt_minutes": 10,
        "dcb_reference": "last",
    }
    reset: Request = {"op": "reset", "rulebook": rulebook, "time": start.isoformat()}
    orders = _new(
        [Order(side, price, 1) for side in SIDES], 1, lambda tick: str(tick * FUTURE_TICK)
    )
    clocks: list[Request] = [
        {"op": "clock", "time": (start + DCB_HALT * n).isoformat()} for n in range(1, halts + 1)
    ]
    return [reset | {"instruments": [instrument]}, *orders, *clocks], halts


def on_renewals(with_readings: WithReadings) -> Comparison:
    result = Comparison(
        "renewals",
        f"an unmet market order, and 3 limit orders, on each side at {len(WIDTH_OF_LIMITS)}"
        " base prices, under both roundings: every quote until it stops",
    )
    with reporting(result):
        for rounding in ("outward", "inward"):
            answering = with_readings({"quote-rounding": rounding, "limit-rounding": "inward"})
            for rulebook, base, side in product(Renewal.rulebooks, WIDTH_OF_LIMITS, SIDES):
                for order, due in _quotes(base, side, rounding) if rulebook < "tse-2027" else ():
                    requests = _unmet(rulebook, base, order)
                    events = [
                        event for reply in map(answering, requests) for event in reply["events"]
                    ]
                    result.auctions += 1
                    _expect(due, [e["price"] for e in events if e["event"] == "quote"], requests)
    return result


_RENEWAL = Renewal()
_move = evaluator(
    _RENEWAL.move(),
    *(_RENEWAL.short, _RENEWAL.long, _RENEWAL.to_limit, _RENEWAL.to_order),
    *(_RENEWAL.is_market, _RENEWAL.rounds_outward),
)


def _either_side(start: int, side: str, distance: int) -> tuple[int, int]:
    """How far off the ticks are that lie on either side of that distance."""
    target = start + SIGN[side] * distance
    tick = next(size for bound, size in TICKS if target <= bound)
    short, long = sorted(
        abs(each - start) for each in (target // tick * tick, -(-target // tick) * tick)
    )
    return short, long


def _quotes(base: int, side: str, rounding: str) -> Iterator[tuple[Order, list[str]]]:
    width = WIDTH_OF_LIMITS[base]
    to_limit, _ = _either_side(base, side, width)
    for reach in (None, width, width // 2, width // 3):
        to_order = _either_side(base, side, reach)[0] if reach else 0
        gone, quotes = 0, []
        while True:
            quote = base + SIGN[side] * gone
            ticks = _either_side(
                quote, side, next(size for bound, size in INTERVALS if quote < bound)
            )
            move = _move(*ticks, to_limit - gone, to_order - gone, not reach, rounding == "outward")
            if move <= 0:
                break
            gone += move
            quotes.append(str(base + SIGN[side] * gone))
        yield (
            Order("buy" if side == "buy" else "sell", reach and base + SIGN[side] * to_order, 1),
            quotes,
        )


def _unmet(rulebook: str, base: int, order: Order) -> list[Request]:
    start = datetime.fromisoformat(f"{TIMELINE[rulebook].quiet_monday}T09:00")
    instrument: Instrument = {
        "symbol": "X",
        "product": "stock",
        "reference_price": str(base),
        "lot": 100,
    }
    reset: Request = {"op": "reset", "rulebook": rulebook, "time": start.isoformat()}
    clock: Request = {"op": "clock", "time": (start + 30 * RENEWAL).isoformat()}
    return [reset | {"instruments": [instrument]}, *_new([order], 100, str), clock]
