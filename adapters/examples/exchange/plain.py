"""The `price-time` rulebook: the core, with stop orders on the last price."""

from .book import Order
from .market import Amendment, Market, RefusedError
from .prices import Ladder, format_optional, parse_optional, parse_price
from .stops import Stop, Stops
from .tape import Message, Tape


class PlainMarket(Market):
    types = ("limit", "market", "stop")
    has_accounts = True

    def __init__(self, tape: Tape, spec: Message) -> None:
        ladder = Ladder.uniform(parse_price(spec["tick"]))
        super().__init__(tape, spec["symbol"], spec["lot"], ladder)
        self._stops = Stops()
        self._last: int | None = None

    def new(self, request: Message) -> None:
        if request["type"] != "stop":
            super().new(request)
            return
        order = self.read_order(request)
        if "stop_price" not in request:
            raise RefusedError("a stop order needs a stop price")
        self._stops[order] = Stop(self.valid_price(request["stop_price"]), "last")
        self.tape.accept(order.id)
        self.live[order.id] = order
        self.book_changed()

    def check_amendment(self, order: Order, amended: Amendment) -> None:
        if order in self._stops:
            raise RefusedError("a stop order cannot be amended")
        super().check_amendment(order, amended)

    def drop(self, order: Order) -> None:
        self._stops.pop(order, None)
        super().drop(order)

    def traded(self, price: int) -> None:
        self._last = price

    def book_changed(self) -> None:
        if self._stops:
            for order in self._stops.release(lambda: {"last": self._last}):
                self.enter(order)

    def save(self) -> Message:
        return super().save() | {"stops": self._stops.save(), "last": format_optional(self._last)}

    def load(self, state: Message) -> None:
        super().load(state)
        self._stops.load(state["stops"], self.live)
        self._last = parse_optional(state["last"])
