"""Experiments on a shrunk case. Each changes one thing, to see whether the fault still shows."""

from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from random import Random

from itayose.oracle.messages import Instrument, OrderCondition, Request, without
from itayose.oracle.prices import OPPOSITE, SIDES, format_price
from itayose.properties.scenarios import under_rulebook

from .shrink_passes import FEW, PRICES, Requests, instruments_in, orders_in, replacing, with_parts

ENTRY_TERMS = ("short_sale", "stp_account", "stp")
CONDITIONS: tuple[OrderCondition, ...] = ("ioc", "on-open", "on-close", "funari")


def variations(requests: Requests, rulebooks: Collection[str]) -> Iterator[Requests]:
    """Not all are fit to send."""
    if requests[0]["op"] == "terms":
        return
    yield _mirrored(requests)
    rulebook = requests[0]["rulebook"]
    for other in rulebooks:
        if other != rulebook and other[:3] == rulebook[:3]:
            yield under_rulebook(requests, other)
    parts = orders_in(requests)
    if len(parts) > FEW:
        return
    for factor in (2, 1000):
        scaled = [part | {"qty": part["qty"] * factor} if "qty" in part else part for part in parts]
        yield with_parts(requests, scaled)
    for index, part in enumerate(parts):
        for others in _in_place_of(part, instruments_in(requests)[0]):
            yield replacing(requests, index, *others)


def _mirrored(requests: Requests) -> Requests:
    """Buys for sells, with prices turned about the first instrument's reference price; or about
    their own middle, if one would not stay above zero."""
    twice_the_centre = 2 * Decimal(instruments_in(requests)[0]["reference_price"])
    prices = [
        Decimal(order[key]) for order in orders_in(requests) for key in PRICES if order.get(key)
    ]
    if prices and max(prices) >= twice_the_centre:
        twice_the_centre = min(prices) + max(prices)

    def turned(part: Request) -> Request:
        part = part.copy()
        for key in PRICES:
            if part.get(key):
                part[key] = format_price(twice_the_centre - Decimal(part[key]))
        return part | {"side": OPPOSITE[part["side"]]} if "side" in part else part

    return with_parts(requests, [turned(part) for part in orders_in(requests)])


def _in_place_of(part: Request, instrument: Instrument) -> Iterator[list[Request]]:
    qty, lot = part.get("qty"), instrument["lot"]
    if qty is not None:
        sizes = (qty + lot, lot) if qty > 0 and qty % lot == 0 else (0, -lot, lot + 1)
        yield from ([part | {"qty": size}] for size in sizes if size != qty)
    if part.get("type") == "limit":
        yield [without(part, "price") | {"type": "market"}]
    elif part.get("type") == "market":
        yield [part | {"type": "limit", "price": instrument["reference_price"]}]
    if part.get("op") != "new":
        return
    yield from (
        [part | {"condition": condition}] for condition in ("ioc", "fok") if "condition" not in part
    )
    if "condition" in part:
        yield [without(part, "condition")]
        yield [part | {"condition": "fok" if part["condition"] == "ioc" else "ioc"}]
    elif part["type"] == "limit":
        price = Decimal(part["price"])
        away = 10 ** max(price.adjusted() - 1, 0) * (-1 if part["side"] == "buy" else 1)
        change = without(part, "side", "type", "member", "valid_until", *ENTRY_TERMS)
        yield [part | {"price": format_price(price + away), "qty": lot}, change | {"op": "amend"}]


def random_edits(requests: Requests, rng: Random) -> Requests:
    """A few changes at once, in search of a way to the same fault that no trigger covers."""
    for _ in range(rng.randint(1, 3)):
        parts = orders_in(requests)
        index = rng.randrange(len(parts))
        edits = [*_in_place_of(parts[index], instruments_in(requests)[0])]
        edits += [[parts[index], extra] for extra in _extras(parts, index, rng)]
        edits += (
            [[parts[index] | {"time": _nearby(parts[index]["time"], rng)}]]
            if "time" in parts[index]
            else []
        )
        if edits:
            requests = replacing(requests, index, *rng.choice(edits))
    if requests[0]["op"] == "reset" and rng.random() < 0.2:
        is_plain = requests[0]["rulebook"] == "price-time"
        requests = (_with_a_stop if is_plain else _with_a_side_on_condition)(requests, rng)
    return _mirrored(requests) if rng.random() < 0.3 else requests


def _with_a_stop(requests: Requests, rng: Random) -> Requests:
    """An order comes as a stop, between one trade that it waits beyond and one that sets it off."""
    index = rng.randrange(len(requests))
    order = requests[index]
    listed = next((i for i in instruments_in(requests) if i["symbol"] == order.get("symbol")), None)
    if order["op"] != "new" or listed is None:
        return requests
    start, tick = Decimal(listed["reference_price"]), Decimal(listed["tick"])
    stop_price = start + (tick if order["side"] == "buy" else -tick)
    plain = without(order, "condition", "stop_price", *ENTRY_TERMS)
    plain |= {"type": "limit", "qty": listed["lot"]}

    def trade(name: str, price: Decimal) -> Requests:
        return [
            plain | {"id": f"{name}-{s}", "side": s, "price": format_price(price)} for s in SIDES
        ]

    stop = order | {"type": "stop", "stop_price": format_price(stop_price)}
    return replacing(requests, index, *trade("before", start), stop, *trade("after", stop_price))


def _with_a_side_on_condition(requests: Requests, rng: Random) -> Requests:
    """All of its orders at once, since any that stayed plain might still meet the trigger."""
    side, condition = rng.choice(SIDES), rng.choice(CONDITIONS)
    return [
        request | {"condition": condition}
        if request["op"] == "new" and request["side"] == side
        else request
        for request in requests
    ]


def _extras(parts: Requests, index: int, rng: Random) -> Iterator[Request]:
    """Requests that could follow the one at `index`."""
    orders = [part for part in parts if "side" in part and "qty" in part]
    if not orders:
        return
    order, priced = rng.choice(orders), rng.choice(orders)
    copy = order | {"id": f"e{rng.randrange(10**6)}", "member": rng.choice("ABC")}
    yield copy | {"side": rng.choice(SIDES)}
    if "op" not in order:
        return
    named: Request = {"op": "cancel", "id": order["id"], "symbol": order["symbol"]}
    yield named
    yield named | {"op": "amend", "qty": priced["qty"] * rng.randint(1, 2)}
    if "price" in priced:
        yield named | {"op": "amend", "price": priced["price"]}
    if times := [part["time"] for part in parts[index:] if "time" in part][:2]:
        yield {"op": "clock", "time": _nearby(rng.choice(times), rng)}
        yield {"op": "disclose", "symbol": order["symbol"]}
        yield {"op": "halt", "symbol": order["symbol"]}


def _nearby(time: str, rng: Random) -> str:
    seconds = rng.choice((-1, 1)) * rng.choice((1, 30, 60, 180, 600, 1800, 3600, 7200))
    return (datetime.fromisoformat(time) + timedelta(seconds=seconds)).isoformat()
