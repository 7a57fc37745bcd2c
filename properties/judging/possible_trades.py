"""What holds of a trade even where nothing else is judged. It needs only the engine's replies.

Requests may be ones that the oracle has not read, so nothing is assumed of their shape.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

from itayose.oracle.messages import Unchecked
from itayose.oracle.prices import SIDES, Side, Ticks, beyond, format_price
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.properties.scenarios import after

FOK = "fok"
BEYOND_ANY_REQUEST = 10**15


@dataclass(frozen=True)
class Violation:
    step: int
    invariant: str
    """Its name in baselines, whose schema lists them."""
    text: str


@dataclass
class _Open:
    limit: Decimal | None
    qty: int
    is_fok: bool


def impossible_trades(stream: Iterable[tuple[Unchecked, object]]) -> Iterator[Violation]:
    ticks: dict[str, Ticks] = {}
    orders: dict[str, _Open] = {}
    for step, (request, reply) in enumerate(stream):
        if request.get("op") == "reset":
            ticks = {symbol: market.ticks for symbol, market in after(request).markets.items()}
            orders = {}
        if isinstance(reply, dict):
            is_auction = request.get("op") == "auction"
            found = _auction(request, reply) if is_auction else _step(request, reply, ticks, orders)
            yield from (Violation(step, *each) for each in found)


def _number(value: object) -> Decimal | None:
    """None unless it is finite, and short enough for exact arithmetic."""
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        return None
    return number if number.is_finite() and abs(number.adjusted()) < 20 else None


def _limit(order: Unchecked) -> Decimal | None:
    """A Funari order becomes a market order at the close."""
    return None if order.get("condition") == "funari" else _number(order.get("price"))


def _auction(request: Unchecked, reply: Unchecked) -> Iterator[tuple[str, str]]:
    era, fills = RULEBOOKS[request["rulebook"]].era, reply.get("fills")
    if era and reply.get("price") is not None and isinstance(fills, dict):
        filled = [(o["id"], o["side"], _limit(o)) for o in request["orders"] if fills.get(o["id"])]
        yield from _price(reply["price"], era.ticks_of(request["instrument"]), filled)


def _step(
    request: Unchecked, reply: Unchecked, ticks: dict[str, Ticks], orders: dict[str, _Open]
) -> Iterator[tuple[str, str]]:
    listed = reply.get("events")
    events = [e for e in listed if isinstance(e, dict)] if isinstance(listed, list) else []
    if any(event.get("event") == "accepted" for event in events):
        _take_effect(request, orders)
    traded = []
    for trade in (event for event in events if event.get("event") == "trade"):
        parties: list[tuple[str, Side, Decimal | None]] = []
        for side in SIDES:
            if (id := str(trade.get(side))) in orders:
                parties.append((id, side, orders[id].limit))
                traded.append((id, int(_number(trade.get("qty")) or 0)))
            else:
                yield "quantity", f"quantity is not conserved: {id} trades, but is not open"
        # A strategy has no ticks here: its price may be zero or less.
        yield from _price(trade.get("price"), ticks.get(str(trade.get("symbol"))), parties)
    for id, qty in traded:
        orders[id].qty -= qty
    for id in dict(traded):
        if orders[id].is_fok and orders[id].qty > 0:
            yield FOK, f"a FOK order is partly filled: {id} trades, and {orders[id].qty} is left"
    gone = [str(event.get("id")) for event in events if event.get("event") == "expired"]
    for id in gone + [id for id, _ in traded if orders[id].qty == 0]:
        orders.pop(id, None)


def _take_effect(request: Unchecked, orders: dict[str, _Open]) -> None:
    op, id, qty = request.get("op"), str(request.get("id")), _number(request.get("qty"))
    if op == "new":
        orders[id] = _Open(_limit(request), int(qty or 0), request.get("condition") == "fok")
    elif op == "cancel":
        orders.pop(id, None)
    elif op == "amend" and id in orders:
        orders[id].qty = orders[id].qty if qty is None else int(qty)
        if request.get("type") == "market" or request.get("condition") == "funari":
            orders[id].limit = None
        elif orders[id].limit is not None and request.get("price") is not None:
            orders[id].limit = _limit(request)


def _price(
    said: object, ticks: Ticks | None, parties: list[tuple[str, Side, Decimal | None]]
) -> Iterator[tuple[str, str]]:
    price = _number(said)
    if price is None or abs(price) >= BEYOND_ANY_REQUEST:
        yield "price", f"a trade's price is infinite, or no number that a price can be: {said}"
        return
    # An engine that does not validate may trade at whatever price an order names.
    if ticks and all(price != limit for _, _, limit in parties):
        if price <= 0:
            yield "price", f"a trade's price is not positive: {format_price(price)}"
        elif not ticks.holds(price):
            yield "price", f"a trade's price is not on a tick: {format_price(price)}"
    for id, side, limit in parties:
        if limit is not None and beyond(side, price, limit):
            yield "limit", f"a trade is beyond a limit: {id} at {price}, with a limit of {limit}"
