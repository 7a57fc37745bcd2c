"""Keeping to what a FIX gateway can be sent."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Literal

from itayose.adapters.gateway import Gateway, Listed
from itayose.adapters.limits import Limits
from itayose.oracle.exchange import Oracle
from itayose.oracle.messages import Instrument, Request
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.prices import Price, format_price
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.oracle.timeline import TIMELINE

from ..scenario import Scenario

PRICES: tuple[Literal["price", "stop_price"], ...] = ("price", "stop_price")


def obstacle(gateway: Gateway, limits: Limits, oracle: Oracle, request: Request) -> str | None:
    """The limit that keeps it from being sent, before the oracle has answered it."""
    op, market = request["op"], oracle.markets.get(request.get("symbol", ""))
    if op == "auction":
        return None if _opens_alike(gateway, request, oracle.readings.chosen) else "openings"
    if op == "reset":
        return "symbols" if gateway.symbols and not _is_listed(gateway, request) else None
    if request.get("trigger", "last") not in gateway.triggers:
        return "order types"
    if "valid_until" in request and request.get("condition"):
        return "order types"  # Each is a TimeInForce.
    if op == "amend" and market and limits.qty and (order := market.live.get(request["id"])):
        if request.get("qty", 0) + order.traded > limits.qty:
            return "qty"  # OrderQty counts the fills too.
    listed = next(
        (symbol for symbol in gateway.symbols if symbol.symbol == request.get("symbol")), None
    )
    if listed and oracle.readings.rulebook == "price-time":
        if not all(listed.admits(Decimal(request[key])) for key in PRICES if request.get(key)):
            return "price"
    return None


def as_instrument(listed: Listed, reference: Price) -> Instrument:
    terms: Instrument = {
        "product": "generic",
        "reference_price": format_price(reference),
        "lot": listed.lot,
    }
    return {"symbol": listed.symbol, **terms, "tick": listed.tick, "listed": True}


def _is_listed(gateway: Gateway, reset: Request) -> bool:
    """At a venue the control sets each symbol's terms, so any will do."""
    if reset["rulebook"] != "price-time":
        return len(reset["instruments"]) <= len(gateway.symbols)
    terms = {(symbol.symbol, Decimal(symbol.tick), symbol.lot) for symbol in gateway.symbols}
    return all((i["symbol"], Decimal(i["tick"]), i["lot"]) in terms for i in reset["instruments"])


def on_listed_symbols(
    requests: list[Request], gateway: Gateway, centres: Iterable[Price] = ()
) -> list[Request]:
    """A `price-time` scenario in the listed symbols' ticks and lots. The rules do not depend on
    either. If it does not go into them, it is left as it is. `centres` places each symbol."""
    places = iter(centres)
    actions: dict[str, tuple[Instrument, Listed, Price]] = {}
    moved: list[Request] = []
    for request in (request.copy() for request in requests):
        if request["op"] == "reset":
            if request["rulebook"] != "price-time" or _is_listed(gateway, request):
                return requests
            if len(request["instruments"]) > len(gateway.symbols):
                return requests
            actions = {}
            for own, listed in zip(request["instruments"], gateway.symbols, strict=False):
                ticks = Decimal(own["reference_price"]) / Decimal(own["tick"])
                actions[own["symbol"]] = (
                    own,
                    listed,
                    next(places, None) or listed.centred(ticks * Decimal(listed.tick)),
                )
            request["instruments"] = [as_instrument(*action[1:]) for action in actions.values()]
        elif request.get("symbol") in actions:
            own, listed, centre = actions[request["symbol"]]
            request["symbol"] = listed.symbol
            if "qty" in request:
                request["qty"], odd = divmod(request["qty"] * listed.lot, own["lot"])
                if odd:
                    return requests
            for key in (key for key in PRICES if Decimal(request.get(key) or 0) > 0):
                away = Decimal(request[key]) - Decimal(own["reference_price"])
                price = centre + away * Decimal(listed.tick) / Decimal(own["tick"])
                request[key] = format_price(round(price, 6))
        moved.append(request)
    return moved


def _opens_alike(gateway: Gateway, auction: Request, readings: Mapping[str, str]) -> bool:
    """Over FIX an auction is a real opening, with its limits and bands. None of them may tell."""
    rulebook, instrument = auction["rulebook"], auction["instrument"]
    fixed = [symbol.instrument for symbol in gateway.symbols if symbol.instrument]
    if not RULEBOOKS[rulebook].venue or (fixed and instrument not in fixed):
        return False
    day = _as_a_day(auction)
    usual = Scenario.of(day, rulebook, readings)
    others = [
        {**readings, point: reading}
        for point, taken in usual.consulted.items()
        for reading in OPEN_POINTS[point].open_readings(rulebook)
        if reading != taken
    ]
    scenarios = [usual, *(Scenario.of(day, rulebook, other) for other in others)]
    return not usual.oracle.trace.unknown_terms and all(
        _agrees(auction, scenario) for scenario in scenarios
    )


def _as_a_day(auction: Request) -> list[Request]:
    rulebook = auction["rulebook"]
    dawn = datetime.fromisoformat(f"{TIMELINE[rulebook].quiet_monday}T07:00")
    instruments: list[Instrument] = [auction["instrument"] | {"symbol": "X"}]
    reset: Request = {"op": "reset", "rulebook": rulebook, "instruments": instruments}
    oracle = Oracle()
    oracle.answer(reset | {"time": dawn.isoformat()})
    schedule = oracle.markets["X"].schedule
    pre_open, opening = schedule.ring().time, schedule.ring().time
    fak: Request = {"condition": "ioc"} if rulebook.startswith("ose") else {}
    orders = [
        order | {"op": "new", "symbol": "X"} | (fak if order["type"] == "market" else {})
        for order in auction["orders"]
    ]
    clock: Request = {"op": "clock", "time": opening.isoformat()}
    return [reset | {"time": pre_open.isoformat()}, *orders, clock]


def _agrees(auction: Request, day: Scenario) -> bool:
    events = [event for answer in day.answers for event in answer.expect["events"]]
    if any(answer.undefined for answer in day.answers) or day.oracle.markets["X"].phase == "halted":
        return False
    if any(event["event"] in ("rejected", "trade") for event in events):
        return False
    crosses = [(e["price"], e["buy"] | e["sell"]) for e in events if e["event"] == "cross"]
    alone = Oracle(day.oracle.readings.chosen).answer(auction).expect
    return crosses == [(alone["price"], alone["fills"])] * bool(alone["qty"])
