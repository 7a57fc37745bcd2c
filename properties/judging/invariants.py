"""What must hold of any engine's replies, checked from those replies alone, with no oracle.

They say in plain terms what a failing engine did wrong, and they check the oracle in its turn.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

from itayose.oracle.messages import Event, Instrument, Reply, Request
from itayose.oracle.prices import SIDES, Side, beyond, look_up
from itayose.oracle.tse import tables
from itayose.oracle.tse.eras import ERAS

from .possible_trades import Violation, impossible_trades

MAX_ORDERS_TO_SCAN = 60
UNCONSERVED = "quantity is not conserved"

Broken = Iterator[tuple[str, str]]
"""The name of each invariant that is broken, and how."""


@dataclass
class _Order:
    side: Side
    price: Decimal | None
    qty: int
    displayed: bool
    """False for an order whose price or presence in the book its request does not settle."""
    is_plain: bool = True
    """False for a stop or a market-to-limit order, whatever its condition."""


@dataclass
class _Symbol:
    instrument: Instrument | None
    """None for a strategy."""
    orders: dict[str, _Order] = field(default_factory=dict)
    phase: str = ""
    quoted: bool = False
    centres: set[Decimal] = field(default_factory=set)
    """The last trade and every quote since: any of them may be the centre price."""


def violations(stream: Sequence[tuple[Request, Reply]]) -> Iterator[Violation]:
    """Replies have been through `read_reply`."""
    scenario = _Scenario({"rulebook": "price-time", "instruments": []})
    for step, (request, reply) in enumerate(stream):
        broken: Broken = iter(())
        if request["op"] == "auction":
            broken = _auction(request, reply)
        elif request["op"] == "reset":
            scenario = _Scenario(request)
        elif request["op"] == "book":
            broken = scenario.book(request["symbol"], reply)
        elif "events" in reply:
            broken = scenario.step(request, reply["events"])
        yield from (Violation(step, *each) for each in broken)
    yield from (trade for trade in impossible_trades(stream) if trade.invariant != "quantity")


def _order(request: Request) -> _Order:
    price = None if request.get("price") is None else Decimal(request["price"])
    plain = request["type"] in ("limit", "market")
    displayed = plain and request.get("condition") not in ("on-close", "funari")
    limit = None if request.get("condition") == "funari" else price
    return _Order(request["side"], limit, request["qty"], displayed, plain)


def _fill(id: str, order: _Order | None, side: str, qty: int) -> Broken:
    if order is None or order.side != side:
        yield "quantity", f"{UNCONSERVED}: {id} trades, but is not an open {side} order"
        return
    if not 0 < qty <= order.qty:
        yield "quantity", f"{UNCONSERVED}: {id} trades {qty} of its open {order.qty}"
    order.qty -= qty


def _passed_over(orders: dict[str, _Order], filled: dict[str, _Order]) -> Broken:
    for id, order in filled.items():
        for other_id, other in orders.items():
            if order.displayed and other.displayed and other.qty > 0 and other.side == order.side:
                if order.price is not None and (
                    other.price is None or beyond(order.side, other.price, order.price)
                ):
                    yield (
                        "priority",
                        f"a better order is passed over: {id} trades while {other_id} waits",
                    )
                    return


def _auction(request: Request, reply: Reply) -> Broken:
    orders = {order["id"]: _order(order) for order in request["orders"]}
    filled = {id: orders[id] for id in reply["fills"] if id in orders}
    for side in SIDES:
        total = sum(
            qty for id, qty in reply["fills"].items() if id in filled and filled[id].side == side
        )
        if total != reply["qty"]:
            yield "quantity", f"{UNCONSERVED}: {side} fills total {total}, not {reply['qty']}"
    if reply["price"] is not None:
        for id, qty in reply["fills"].items():
            side = filled[id].side if id in filled else "buy"
            yield from _fill(id, filled.get(id), side, qty)
        if len(orders) <= MAX_ORDERS_TO_SCAN:
            yield from _passed_over(orders, filled)
        yield from _crossed(orders)
    elif all(order.price is not None for order in orders.values()):
        yield from _crossed(orders)


def _crossed(orders: dict[str, _Order]) -> Broken:
    prices = {
        side: [
            o.price
            for o in orders.values()
            if o.side == side and o.displayed and o.qty > 0 and o.price is not None
        ]
        for side in SIDES
    }
    if prices["buy"] and prices["sell"] and max(prices["buy"]) >= min(prices["sell"]):
        bid, offer = max(prices["buy"]), min(prices["sell"])
        yield "crossed", f"the book is left crossed: a buy at {bid}, a sell at {offer}"


class _Scenario:
    def __init__(self, reset: Request) -> None:
        self.rulebook: str = reset["rulebook"]
        self.first_day = self.today = reset.get("time", "")[:10]
        phase = "continuous" if self.rulebook == "price-time" else ""
        self.symbols = {
            instrument["symbol"]: _Symbol(
                instrument, phase=phase, centres={Decimal(instrument.get("reference_price", 0))}
            )
            for instrument in reset["instruments"]
        }

    def step(self, request: Request, events: list[Event]) -> Broken:
        op = request["op"]
        if op == "clock":
            self.today = request["time"][:10]
        if any(event["event"] == "accepted" for event in events):
            self._take_effect(request)
        # The order of unrelated events is free. So within one instant trades are taken first, and
        # any quote of that instant may have come before them.
        in_order = sorted(events, key=lambda e: (e.get("time", ""), e["event"] != "trade"))
        for _, group in groupby(in_order, key=lambda event: event.get("time")):
            instant = list(group)
            for event in instant:
                if event["event"] == "quote" and event["price"] and event["symbol"] in self.symbols:
                    self.symbols[event["symbol"]].centres.add(Decimal(event["price"]))
            for event in instant:
                yield from self._event(event, at_a_bell=op == "clock")
        for symbol in self.symbols.values():
            if events and len(symbol.orders) <= MAX_ORDERS_TO_SCAN:
                yield from self._settled(symbol, events, op)

    def _take_effect(self, request: Request) -> None:
        if request["op"] == "strategy":
            self.symbols[request["id"]] = _Symbol(None)
        symbol = self.symbols.get(request.get("symbol", ""))
        if symbol is None:
            return
        if request["op"] == "new":
            symbol.orders[request["id"]] = _order(request)
        elif request["op"] == "cancel":
            symbol.orders.pop(request["id"], None)
        elif request["op"] == "amend" and (order := symbol.orders.get(request["id"])):
            order.qty = order.qty if request.get("qty") is None else request["qty"]
            if "condition" in request:
                waits = request["condition"] in ("on-close", "funari")
                order.displayed = order.is_plain and not waits
            if request.get("type") == "market":
                order.price = None
            if request.get("price") is not None and (order.displayed or order.price is not None):
                order.price = Decimal(request["price"])

    def _event(self, event: Event, at_a_bell: bool) -> Broken:
        symbol = self.symbols.get(str(event.get("symbol")))
        if event["event"] == "expired":
            holder = next((s for s in self.symbols.values() if event["id"] in s.orders), None)
            open_qty = holder.orders.pop(event["id"]).qty if holder else 0
            if event["qty"] != open_qty:
                yield (
                    "quantity",
                    f"{UNCONSERVED}: {event['id']} lapses {event['qty']} of its open {open_qty}",
                )
        elif symbol is None:
            return
        elif event["event"] == "phase":
            symbol.phase = event["phase"]
        elif event["event"] == "quote":
            symbol.quoted = event["kind"] != "none"
            symbol.centres |= {Decimal(event["price"])} if event["price"] else set()
        elif event["event"] == "trade":
            price = Decimal(event["price"])
            for side in SIDES:
                yield from _fill(event[side], symbol.orders.get(event[side]), side, event["qty"])
            if not at_a_bell and symbol.phase not in ("", "continuous"):
                yield "phase", f"a trade is made while the phase is {symbol.phase}"
            if self.rulebook.startswith("tse") and self.today == self.first_day:
                yield from _tokyo_bands(self.rulebook, symbol, price, 2 if at_a_bell else 1)
            symbol.centres = {price}

    def _settled(self, symbol: _Symbol, events: list[Event], op: str) -> Broken:
        stops = any(not order.displayed for order in symbol.orders.values())
        # A special execution goes by time alone, and a stop may join the book after a trade.
        if op != "clock" and not stops:
            ids = [e[side] for e in events if e["event"] == "trade" for side in SIDES]
            yield from _passed_over(
                symbol.orders, {i: symbol.orders[i] for i in ids if i in symbol.orders}
            )
        symbol.orders = {id: order for id, order in symbol.orders.items() if order.qty > 0}
        if symbol.phase == "continuous" and not symbol.quoted:
            yield from _crossed(symbol.orders)

    def book(self, name: str, reply: Reply) -> Broken:
        orders = self.symbols[name].orders if name in self.symbols else {}
        shown = {row["id"]: row["qty"] for side in SIDES for row in reply[side]}
        for id in {**shown, **{id: 0 for id, order in orders.items() if order.displayed}}:
            open_qty = orders[id].qty if id in orders else 0
            if shown.get(id, 0) != open_qty:
                yield (
                    "quantity",
                    f"{UNCONSERVED}: {id} shows {shown.get(id, 0)} of its open {open_qty}",
                )


def _tokyo_bands(rulebook: str, symbol: _Symbol, price: Decimal, intervals: int) -> Broken:
    """Each edge is allowed to the next tick out, which covers every way of rounding it."""
    instrument = symbol.instrument
    if instrument is None or {"new_listing", "upper_limit", "lower_limit"} & instrument.keys():
        return
    ticks = ERAS[rulebook].ticks_of(instrument)
    base = Decimal(instrument["reference_price"])
    width = look_up(tables.DAILY_LIMITS, base)
    if price not in ticks.around(base - width, base + width):
        yield "bands", f"a trade is outside the daily limits: {price}, on a base price of {base}"
    reaches = {c: intervals * look_up(tables.RENEWAL_INTERVALS, c) for c in symbol.centres}
    if not any(price in ticks.around(c - reach, c + reach) for c, reach in reaches.items()):
        yield (
            "bands",
            f"a trade at {price} is beyond the renewal interval of the last trade or any quote",
        )
