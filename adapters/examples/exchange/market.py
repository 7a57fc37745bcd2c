"""One instrument under plain price-time rules: the core that both venues extend."""

from collections.abc import Iterable
from typing import NamedTuple

from .book import Fill, Order, Side
from .feed import Publisher
from .prices import UNBOUNDED, Ladder, format_optional, format_price, parse_price
from .saved_book import load_levels, load_order, save_levels, save_order
from .tape import Message, Tape


class RefusedError(Exception):
    """The request is rejected. Raised only while nothing has changed."""


class Amendment(NamedTuple):
    """An order's terms as an `amend` would leave them."""

    price: int | None
    qty: int
    condition: str | None
    last_day: int | None


class Market:
    conditions: tuple[str | None, ...] = (None, "ioc", "fok")
    types: tuple[str, ...] = ("limit", "market")
    has_accounts = False  # whether orders may name one, for self-trade prevention

    def __init__(self, tape: Tape, symbol: str, lot: int, ladder: Ladder) -> None:
        self.tape = tape
        self.symbol = symbol
        self.lot = lot
        self.ladder = ladder
        self.lower, self.upper = ladder.smallest, UNBOUNDED  # the prices an order may carry
        self.buys, self.sells = Side(1), Side(-1)
        if tape.feed is not None:
            for side in (self.buys, self.sells):
                side.publisher = Publisher(tape.feed, symbol, side.name)
        self.live: dict[str, Order] = {}

    # Requests

    def new(self, request: Message) -> None:
        order = self.read_order(request)
        self.tape.accept(order.id)
        self.live[order.id] = order
        self.enter(order)
        self.book_changed()

    def cancel(self, request: Message) -> None:
        order = self.changeable(request["id"])
        self.tape.accept(order.id)
        self.drop(order)
        self.book_changed()

    def amend(self, request: Message) -> None:
        order = self.changeable(request["id"])
        amended = self.read_amendment(order, request)
        if amended == (order.price, order.qty, order.condition, order.last_day):
            raise RefusedError("nothing to change")  # amend-no-change=rejected
        self.check_amendment(order, amended)
        self.tape.accept(order.id)
        if self.keeps_place(order, amended):
            order.side.reduce(order, order.qty - amended.qty)
            order.condition, order.last_day = amended.condition, amended.last_day
        else:
            order.side.remove(order)
            order.price, order.qty, order.condition, order.last_day = amended
            order.arrival = next(self.tape.arrivals)
            self.enter(order)
        self.book_changed()

    def queues(self) -> Message:
        return {
            side.name: [
                {"id": order.id, "price": format_optional(order.price), "qty": order.qty}
                for order in side
            ]
            for side in (self.buys, self.sells)
        }

    def level_totals(self) -> Message:
        """The running totals that matching relies on, not a fresh count of the orders."""
        return {
            side.name: [
                {
                    "price": None if rank == UNBOUNDED else format_price(rank * side.sign),
                    "qty": side.qty_at(rank),
                }
                for rank in reversed(side.ranks)
            ]
            for side in (self.buys, self.sells)
        }

    # Validation

    def read_order(self, request: Message) -> Order:
        id_, kind, condition = request["id"], request["type"], request.get("condition")
        if id_ in self.live:
            raise RefusedError("duplicate id")
        if kind not in self.types or condition not in self.conditions:
            raise RefusedError("no such order type or condition here")
        text = request.get("price")
        if kind != "stop" and (kind == "limit") == (text is None):
            raise RefusedError("a limit order, and only a limit order, has a price")
        order = Order(
            id_,
            self.buys if request["side"] == "buy" else self.sells,
            None if text is None else self.valid_price(text),
            self.valid_qty(request["qty"]),
            request.get("member"),
            condition,
            next(self.tape.arrivals),
        )
        if "stp_account" in request and self.has_accounts:
            order.account, order.stp = request["stp_account"], request.get("stp")
            if order.stp not in (None, "cancel-old", "cancel-new"):
                raise RefusedError("no such kind of self-trade prevention")
        return order

    def read_amendment(self, order: Order, request: Message) -> Amendment:
        kind, text = request.get("type"), request.get("price")
        price = order.price if text is None else self.valid_price(text)
        if kind == "market" and text is None:
            price = None
        elif kind is not None and (kind != "limit" or price is None):
            raise RefusedError("an amended order is a limit order with a price, or a market order")
        qty = self.valid_qty(request.get("qty", order.qty))
        return Amendment(price, qty, request.get("condition", order.condition), order.last_day)

    def check_amendment(self, order: Order, amended: Amendment) -> None:
        """Refuse a change that the venue does not allow."""
        if (amended.price is None) != (order.price is None):
            raise RefusedError("an order's type cannot be changed")
        if amended.condition != order.condition:
            raise RefusedError("an order's condition cannot be changed")

    def keeps_place(self, order: Order, amended: Amendment) -> bool:
        return amended.price == order.price and amended.qty <= order.qty

    def valid_price(self, text: str) -> int:
        try:
            price = parse_price(text)
        except ValueError as error:
            raise RefusedError(str(error)) from None
        if price % self.ladder.tick_at(price):
            raise RefusedError("price is off the tick")
        if not self.lower <= price <= self.upper:
            raise RefusedError("price is beyond the limits")
        return price

    def valid_qty(self, qty: int) -> int:
        if qty <= 0 or qty % self.lot:
            raise RefusedError("quantity is not a positive number of lots")
        return qty

    def changeable(self, id_: str) -> Order:
        order = self.live.get(id_)
        if order is None:
            raise RefusedError("no such live order")
        return order

    # Matching

    def enter(self, order: Order) -> None:
        """Deal with an order that is new, or as good as new."""
        if order.condition != "fok" or self.can_fill(order, -UNBOUNDED, UNBOUNDED):
            while self.next_price(order) is not None:
                self.hit(order)
        self.rest_or_lapse(order)

    def book_changed(self) -> None:
        """Called after every request that took effect."""

    def traded(self, price: int) -> None:
        """Called for each price at which an order or an auction trades."""

    def side_named(self, name: str) -> Side:
        return self.buys if name == "buy" else self.sells

    def opposite(self, side: Side) -> Side:
        return self.sells if side is self.buys else self.buys

    def next_price(self, order: Order) -> int | None:
        """Where an incoming order would trade next, if anywhere."""
        other = self.sells if order.side is self.buys else self.buys
        if order.qty and other.ranks and order.rank + other.ranks[-1] >= 0:
            return other.ranks[-1] * other.sign
        return None

    def can_fill(self, order: Order, low: int, high: int) -> bool:
        """Whether an incoming order would fill whole before its trades leave a range."""
        other, needed = self.opposite(order.side), order.qty
        for rank in reversed(other.ranks):
            if order.rank + rank < 0 or not low <= rank * other.sign <= high:
                break
            level = other.levels[rank]
            qty = min(needed, level.qty)
            if order.stp is not None and level.ahead_of(order.account, qty) < qty:
                break  # fok-self-trade=lapses
            needed -= qty
            if not needed:
                return True
        return False

    def hit(self, order: Order) -> bool:
        """Trade an incoming order with the best opposite level, unless it meets its own account."""
        other = self.opposite(order.side)
        rank = other.ranks[-1]
        level = other.levels[rank]
        price, qty = rank * other.sign, min(order.qty, level.qty)
        if order.stp is not None and not (qty := level.ahead_of(order.account, qty)):
            self._prevent_self_trade(order, next(iter(level.queue)))
            return False
        order.qty -= qty
        for resting, filled in other.take(qty):
            if other is self.sells:
                self.report(price, filled, order, resting)
            else:
                self.report(price, filled, resting, order)
            if not resting.qty:
                del self.live[resting.id]
        if not order.qty:
            del self.live[order.id]
        self.traded(price)
        return True

    def _prevent_self_trade(self, order: Order, resting: Order) -> None:
        if order.stp == "cancel-old":
            self.lapse(resting)
        else:
            self.lapse(order)
            order.qty = 0  # so that its sweep ends, with nothing to rest

    def cross(self, price: int, bought: list[Fill], sold: list[Fill]) -> None:
        """Report an auction. No rule says who meets whom, so the sells are taken last first."""
        for order, _ in (*bought, *sold):
            if not order.qty:
                del self.live[order.id]
        offered = 0
        for buy, wanted in bought:
            while wanted:
                if not offered:
                    sell, offered = sold.pop()
                qty = min(wanted, offered)
                self.report(price, qty, buy, sell)
                wanted -= qty
                offered -= qty
        self.traded(price)

    def report(self, price: int, qty: int, buy: Order, sell: Order) -> None:
        self.tape.events.append(
            {
                "event": "trade",
                "symbol": self.symbol,
                "price": format_price(price),
                "qty": qty,
                "buy": buy.id,
                "sell": sell.id,
            }
        )

    def rest_or_lapse(self, order: Order) -> None:
        if not order.qty:
            return
        if order.price is None or order.condition is not None:
            self.lapse(order)
        else:
            order.side.add(order)

    def drop(self, order: Order) -> None:
        order.side.remove(order)
        del self.live[order.id]

    def lapse(self, order: Order) -> None:
        self.drop(order)
        self.tape.events.append({"event": "expired", "id": order.id, "qty": order.qty})

    def lapse_all(self, orders: Iterable[Order]) -> None:
        for order in reversed(list(orders)):
            self.lapse(order)

    # Snapshots

    def save(self) -> Message:
        """All that has changed since the reset, as plain data."""
        return {
            "orders": [save_order(order) for order in self.live.values()],
            "buy": save_levels(self.buys),
            "sell": save_levels(self.sells),
            "lower": format_price(self.lower),
            "upper": format_price(self.upper),
        }

    def load(self, state: Message) -> None:
        for row in state["orders"]:
            self.live[row["id"]] = load_order(row, self.side_named(row["side"]))
        for side in (self.buys, self.sells):
            load_levels(state[side.name], side, self.live, self.lot)
        self.lower, self.upper = parse_price(state["lower"]), parse_price(state["upper"])
