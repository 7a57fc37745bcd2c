"""Smaller and plainer versions of a scenario, for the shrinker to try."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import combinations
from math import gcd
from string import ascii_uppercase
from typing import Literal

from itayose.adapters.integer_ids import is_numbered, with_integer_ids
from itayose.oracle.exchange import Oracle
from itayose.oracle.messages import QUERIES, Instrument, Request, without
from itayose.oracle.prices import SIDES, format_price
from itayose.oracle.tse.stock import Stock

Requests = list[Request]

FEW = 16
"""Above this many requests, pairs are too many to try them all."""

PRICES: tuple[Literal["price", "stop_price"], ...] = ("price", "stop_price")
OPTIONAL_TERMS = (
    "new_listing", "dividends", "ex_rights",
    "upper_limit", "lower_limit", "limit_base", "underlying_unit", "short_restricted",
    "closing_times",
)  # fmt: skip


def _is_one_auction(requests: Requests) -> bool:
    return len(requests) == 1 and requests[0]["op"] == "auction"


def orders_in(requests: Requests) -> Requests:
    """The parts that shrinking works on: an auction's orders, or else the requests themselves."""
    return requests[0]["orders"] if _is_one_auction(requests) else requests


def with_parts(requests: Requests, parts: Requests) -> Requests:
    return [requests[0] | {"orders": parts}] if _is_one_auction(requests) else parts


def length(requests: Requests) -> int:
    return len(orders_in(requests))


def leaving_out(requests: Requests, start: int, end: int) -> Requests:
    """The first reset and the request that fails are kept."""
    parts = orders_in(requests)
    if not _is_one_auction(requests):
        start, end = max(start, parts[0]["op"] == "reset"), min(end, len(parts) - 1)
    return with_parts(requests, parts[:start] + parts[max(end, start) :])


def replacing(requests: Requests, index: int, *new: Request) -> Requests:
    parts = orders_in(requests)
    return with_parts(requests, [*parts[:index], *new, *parts[index + 1 :]])


def wholesale_removals(requests: Requests) -> Iterator[Requests]:
    *earlier, last = requests
    resets = [index for index, request in enumerate(requests) if request["op"] == "reset"]
    yield [last] if last["op"] == "auction" else requests[resets[-1] :]
    if "symbol" in last:
        yield [r for r in earlier if r.get("symbol", last["symbol"]) == last["symbol"]] + [last]
    for ops in ((*QUERIES, "jnet"), ("cancel",), ("amend",)):
        yield [request for request in earlier if request["op"] not in ops] + [last]


def smaller_sweeps(requests: Requests) -> Iterator[Requests]:
    """Take out orders that one large order trades with, and as much of that order with them."""
    oracle = Oracle()
    for index, sweep in enumerate(requests):
        fills = {
            event["sell" if sweep["side"] == "buy" else "buy"]: event["qty"]
            for event in oracle.answer(sweep).expect.get("events", ())
            if event["event"] == "trade" and sweep["op"] == "new"
        }
        if len(fills) > FEW:
            named_later = {request.get("id") for request in requests[index + 1 :]}
            spare = [id for id in fills if id not in named_later]
            for gone in map(set, (spare, spare[1:], spare[len(spare) // 2 :])):
                if (qty := sweep["qty"] - sum(fills[id] for id in gone)) > 0:
                    kept = [
                        request for request in requests[:index] if request.get("id") not in gone
                    ]
                    yield [*kept, sweep | {"qty": qty}, *requests[index + 1 :]]


def snapshots(requests: Requests) -> Iterator[Requests]:
    """Replace a prefix with the orders that it left in the book."""
    if [r["op"] for r in requests].count("reset") != 1 or requests[0]["op"] != "reset":
        return
    oracle, originals, found = Oracle(), {}, []
    for cut, request in enumerate(requests[:-1], 1):
        oracle.answer(request)
        if request["op"] == "new":
            originals[request["id"]] = request
        if cut > 2 and (len(requests) - cut <= 6 or len(requests) <= 2 * FEW):
            found += [
                start + requests[cut:]
                for start in _restatements(requests[0], oracle, originals)
                if len(start) < cut
            ]
    yield from sorted(found, key=len)


def shortcuts(requests: Requests) -> Iterator[Requests]:
    """Replace the trading before a step of the clock with one pair at a price that it reached.
    The step then gives the market time to get there."""
    if "time" not in requests[0] or len(requests) > 2 * FEW:
        return
    oracle = Oracle()
    prices: dict[tuple[str, str], None] = {}
    for cut, request in enumerate(requests):
        if request["op"] == "reset" and cut:
            return
        if request["op"] == "clock" and cut > 3:
            for symbol, price in reversed(prices):
                pair = _pair(symbol, price, oracle.markets[symbol].lot)
                yield [requests[0], *pair, *requests[cut:]]
        for event in oracle.answer(request).expect.get("events", ()):
            if event["event"] == "trade" or event["event"] == "cross":
                prices[event["symbol"], event["price"]] = None


def _pair(symbol: str, price: str, qty: int) -> Requests:
    terms: Request = {"type": "limit", "price": price, "qty": qty, "member": "A"}
    return [
        {"op": "new", "id": f"{side}-{symbol}", "symbol": symbol, "side": side, **terms}
        for side in SIDES
    ]


def _restatements(
    reset: Request, oracle: Oracle, originals: dict[str, Request]
) -> Iterator[Requests]:
    resting: Requests = []
    for market in oracle.markets.values():
        for order in sorted(market.live.values(), key=lambda order: order.arrival):
            price: Request = {} if order.price is None else {"price": format_price(order.price)}
            resting.append(originals[order.id] | price | {"qty": order.qty})
    if "time" not in reset:
        yield [reset, *resting]
        return
    reset = reset | {"time": oracle.clock.now.isoformat()}
    yield [reset, *resting]
    # Or start the day from the present price, opened by one trade if need be.
    instruments: list[Instrument] = []
    opening: Requests = []
    for instrument in reset["instruments"]:
        market = oracle.markets[instrument["symbol"]]
        centre = market.today.centre if isinstance(market, Stock) else market.dcb_reference
        base = format_price(market.ticks.floor(centre))
        instruments.append(instrument | {"reference_price": base})
        opening += _pair(market.symbol, base, market.lot)
    yield [reset | {"instruments": instruments}, *resting]
    yield [reset | {"instruments": instruments}, *opening, *resting]


def instruments_in(requests: Requests) -> list[Instrument]:
    first = requests[0]
    return [first["instrument"]] if "instrument" in first else first["instruments"]


def _with_instruments(requests: Requests, instruments: list[Instrument]) -> Requests:
    first = requests[0]
    changed: Request = (
        {"instrument": instruments[0]} if first["op"] == "auction" else {"instruments": instruments}
    )
    return [first | changed, *requests[1:]]


def plainer_numbers(requests: Requests) -> Iterator[Requests]:
    """Changes to the whole scenario at once, which keep its quantities and prices in step."""
    parts, instruments = orders_in(requests), instruments_in(requests)
    for index, instrument in enumerate(instruments):
        others = instruments[:index], instruments[index + 1 :]
        if len(instruments) > 1:
            yield _with_instruments(requests, others[0] + others[1])
        for key in OPTIONAL_TERMS:
            if key in instrument:
                yield _with_instruments(
                    requests, [*others[0], without(instrument, key), *others[1]]
                )
    if "holidays" in requests[0]:
        yield [without(requests[0], "holidays", "closed_holidays"), *requests[1:]]
    sizes = sorted({part["qty"] for part in parts if part.get("qty", 0) > 0})
    lot = max(instrument["lot"] for instrument in instruments)
    divisor = gcd(*sizes) or 1
    for smaller in (
        dict.fromkeys(sizes, 1),
        {size: rank for rank, size in enumerate(sizes, 1)},
        {size: size // divisor for size in sizes},
        {size: round(size / sizes[0]) for size in sizes},
        {size: rank for rank, size in enumerate(sizes, 10)},
    ):
        for unit in (1, lot) if requests[0]["rulebook"] == "price-time" else (lot,):
            if all(smaller[size] * unit <= size for size in sizes):
                scaled = [
                    p | {"qty": smaller[p["qty"]] * unit} if p.get("qty", 0) > 0 else p
                    for p in parts
                ]
                yield _with_instruments(
                    with_parts(requests, scaled), [i | {"lot": unit} for i in instruments]
                )
    yield with_parts(
        requests,
        [p | {"price": format_price(Decimal(p["price"]))} if p.get("price") else p for p in parts],
    )
    if requests[0]["rulebook"] == "price-time":
        prices = sorted({Decimal(p[key]) for p in parts for key in PRICES if p.get(key)})
        ranks = {price: 100 + rank for rank, price in enumerate(prices)}
        yield _on_ticks_of_one(requests, lambda price, tick: ranks[price])
        yield _on_ticks_of_one(requests, lambda price, tick: int(price // tick))
    elif _is_one_auction(requests):
        named = [part["price"] for part in parts if "price" in part]
        for price in named[:8] if instruments[0]["reference_price"] not in named else ():
            yield _with_instruments(requests, [instruments[0] | {"reference_price": price}])


def _on_ticks_of_one(requests: Requests, place: Callable[[Decimal, Decimal], int]) -> Requests:
    """Each price at its `place`, given its old tick. An off-tick price stays off tick."""
    ticks: dict[str, Decimal] = {}

    def moved(request: Request) -> Request:
        if request["op"] == "reset":
            ticks.update(
                {
                    instrument["symbol"]: Decimal(instrument["tick"])
                    for instrument in request["instruments"]
                }
            )
            plain = [
                instrument | {"tick": "1", "reference_price": "100"}
                for instrument in request["instruments"]
            ]
            return request | {"instruments": plain}
        request = request.copy()
        for key in PRICES:
            if request.get(key):
                price, tick = Decimal(request[key]), ticks.get(request["symbol"], Decimal(1))
                request[key] = f"{place(price, tick)}{'.5' if price % tick else ''}"
        return request

    return list(map(moved, requests))


def plainer_requests(requests: Requests) -> Iterator[Requests]:
    parts = orders_in(requests)
    lot = _lot(requests)
    prices = list(dict.fromkeys(part["price"] for part in parts if part.get("price")))
    if "time" in requests[0]:
        prices = list(dict.fromkeys([instruments_in(requests)[0]["reference_price"], *prices]))
    for index, part in enumerate(parts):
        for plainer in _plainer_orders(part, lot, prices):
            yield replacing(requests, index, plainer)
        if part.get("op") == "amend":
            yield from _without_amendment(requests, index)
        if part.get("op") == "clock" and requests[0]["op"] == "reset" and index < len(parts) - 1:
            yield [requests[0] | {"time": part["time"]}, *requests[1:index], *requests[index + 1 :]]
        if part.get("op") == "new" and any(r.get("id") == part["id"] for r in parts[:index]):
            yield replacing(requests, index, part | {"id": f"n{index}"})
    if requests[-1]["op"] == "clock":
        yield from _earlier_clocks(requests)


def _plainer_orders(part: Request, lot: int, prices: list[str]) -> Iterator[Request]:
    if part.get("op") == "new" and "stp_account" in part:
        yield without(part, "stp_account", "stp")
    for key in ("condition", "valid_until", "short_sale"):
        if key in part:
            yield without(part, key)
    if part.get("type", "limit") != "limit":
        as_limit = without(part, "stop_price", "trigger") | {"type": "limit"}
        for price in prices:
            yield as_limit | {"price": price}
            yield without(as_limit, "condition") | {"price": price}
    if part.get("op") == "amend" and "price" in part and "qty" in part:
        yield without(part, "price")
        yield without(part, "qty")
    qty = part.get("qty", 0)
    for smaller in (lot, 2 * lot, qty // lot // 2 * lot, qty // lot * 7 // 8 * lot):
        if 0 < smaller < qty:
            yield part | {"qty": smaller}
    if part.get("price") in prices:
        for price in prices[: prices.index(part["price"])]:
            yield part | {"price": price}
    if len(part.get("legs", ())) > 1 and part["op"] == "jnet":
        yield from (part | {"legs": [leg]} for leg in part["legs"])


def _without_amendment(requests: Requests, index: int) -> Iterator[Requests]:
    """The order as amended, entered in the first place or in the amendment's."""
    amendment = requests[index]
    for at, order in enumerate(requests[:index]):
        if order["op"] == "new" and order["id"] == amendment["id"]:
            amended = order | without(amendment, "op")
            if amendment.get("type") == "market":
                amended = without(amended, "price")
            elif order["type"] == "market" and "price" in amendment:
                amended["type"] = "limit"
            if amended.get("condition") is None:
                amended = without(amended, "condition")
            yield replacing(replacing(requests, index), at, amended)
            yield replacing(replacing(requests, index, amended), at)


def _earlier_clocks(requests: Requests) -> Iterator[Requests]:
    oracle = Oracle()
    events = [oracle.answer(request) for request in requests][-1].expect["events"]
    for time in dict.fromkeys(event["time"] for event in events):
        yield [*requests[:-1], requests[-1] | {"time": time}]


def paired_changes(requests: Requests) -> Iterator[Requests]:
    """Two requests that can only go together, or one whose quantity another must make up for."""
    parts = orders_in(requests)
    orders = [index for index, part in enumerate(parts) if "side" in part and "qty" in part]
    for kept in orders[::-1] if len(parts) <= FEW else orders[:-4:-1]:
        for other in (index for index in orders if index != kept):
            one, two = parts[kept], parts[other]
            for sign in (1, -1) if one["side"] == two["side"] else (-1,):
                if (qty := one["qty"] + sign * two["qty"]) > 0:
                    yield replacing(replacing(requests, kept, one | {"qty": qty}), other)
            both = min(one["qty"], two["qty"]) - _lot(requests)
            if both > 0 and one["side"] != two["side"]:
                smaller = replacing(requests, kept, one | {"qty": one["qty"] - both})
                yield replacing(smaller, other, two | {"qty": two["qty"] - both})
    for first, second in combinations(range(len(parts)), 2) if len(parts) <= FEW else ():
        yield leaving_out(leaving_out(requests, second, second + 1), first, first + 1)


def _lot(requests: Requests) -> int:
    return min(int(instrument["lot"]) for instrument in instruments_in(requests))


def renamings(requests: Requests, as_integers: bool) -> Iterator[Requests]:
    """The plainest first. Integer ids may matter for their order, or for their very values."""
    yield renamed(requests, "" if as_integers else "o", {})
    if as_integers:
        requests, _ = with_integer_ids(requests)
        numbers = sorted({int(p["id"]) for p in orders_in(requests) if is_numbered(p)})
        yield renamed(requests, "", {str(n): str(rank) for rank, n in enumerate(numbers, 1)})
        yield requests


def renamed(requests: Requests, prefix: str, ids: dict[str, str]) -> Requests:
    """Orders are numbered as they come, unless `ids` has them. Members are A, B and so on."""
    members: dict[str, str] = {}
    parts = []
    for part in (order.copy() for order in orders_in(requests)):
        if is_numbered(part):
            part["id"] = ids.setdefault(part["id"], f"{prefix}{len(ids) + 1}")
        if part.get("member") and len(members) < len(ascii_uppercase):
            part["member"] = members.setdefault(part["member"], ascii_uppercase[len(members)])
        parts.append(part)
    return with_parts(requests, parts)
