"""An Osaka contract through its day: order types, stops and bells."""

from typing import Protocol

from ..book import Order
from ..market import RefusedError
from ..stops import Stop, Stops, Watched
from ..tape import Message, Tape
from ..timetable import MINUTE
from .matching import Matcher
from .terms import Terms

_NO_CANCEL_BELLS = (("continuous", "day"), ("continuous", "night"), ("closed", "night"))


class Watcher(Protocol):
    """What a central contract tells its circuit breaker."""

    def see_trade(self, price: int) -> None: ...

    def see_book(self) -> None: ...

    def stand_down(self) -> None: ...


class Contract(Matcher):
    def __init__(self, tape: Tape, terms: Terms) -> None:
        super().__init__(tape, terms)
        if terms.era.year < 2024:
            self.types = (*self.types, "market-to-limit", "stop")
        self.has_accounts = terms.era.year >= 2024
        self.breaker: Watcher | None = None  # only on a central contract
        self._stops = Stops()

    # Orders

    def new(self, request: Message) -> None:
        order, kind = self.read_order(request), request["type"]
        if self.phase != "continuous" and (order.condition == "fok" or kind == "market-to-limit"):
            raise RefusedError("only taken in Zaraba")
        if order.price is None and kind != "market-to-limit":
            if self.terms.is_dividend:
                raise RefusedError("dividend futures take no market order")
            if order.condition is None:
                raise RefusedError("a market order must be FAK or FOK")
        if kind == "stop":
            self._stops[order] = self._read_stop(request)

        self.tape.accept(order.id)
        self.live[order.id] = order
        if kind == "market-to-limit":
            # With nothing opposite it stays unpriced, and lapses as a market order does.
            order.price = self.opposite(order.side).best()
        if kind != "stop":
            self.enter(order)
        self.book_changed()

    def _read_stop(self, request: Message) -> Stop:
        trigger = request.get("trigger", "last")
        if "stop_price" not in request or trigger not in ("last", "bid", "offer"):
            raise RefusedError("a stop order needs a stop price and a known trigger")
        return Stop(self.valid_price(request["stop_price"]), trigger)

    def changeable(self, id_: str) -> Order:
        bell = self.next_bell
        if self.terms.has_no_cancel_minutes and bell.time - self.tape.now <= MINUTE:
            if (bell.phase, bell.session) in _NO_CANCEL_BELLS:
                raise RefusedError("no-cancel period")
        return super().changeable(id_)

    def amend(self, request: Message) -> None:
        if self.live.get(request["id"]) in self._stops:
            raise RefusedError("a stop order cannot be amended")
        super().amend(request)

    def drop(self, order: Order) -> None:
        self._stops.pop(order, None)
        super().drop(order)

    def enter(self, order: Order) -> None:
        if self.phase == "continuous":
            self.zaraba(order)
        elif order.condition == "fok":
            self.lapse(order)  # a stop that was queued when trading halted
        else:
            order.side.add(order)

    def traded(self, price: int) -> None:
        super().traded(price)
        if self.breaker is not None:
            self.breaker.see_trade(price)

    def book_changed(self) -> None:
        """Let the reference, the circuit breaker and the stops react, in that order."""
        self._react()
        if not self._stops:
            return
        for order in self._stops.release(self._watched):
            order.arrival = next(self.tape.arrivals)
            self.enter(order)
            self._react()

    def _react(self) -> None:
        if self.terms.midpoint:
            self.follow_midpoint()
        if self.breaker is not None:
            self.breaker.see_book()

    def _watched(self) -> Watched:
        if self.phase != "continuous":
            return {}
        return {"last": self.last, "bid": self.buys.best(), "offer": self.sells.best()}

    # The clock

    def on_timer(self) -> None:
        if self.open():
            self.book_changed()
        elif self.breaker is not None:
            self.breaker.see_book()

    def on_bell(self) -> None:
        phase, session = self.bell.phase, self.bell.session
        if phase == "continuous":
            self.on_timer()
            return
        self.end_halt()
        if self.breaker is not None:
            self.breaker.stand_down()
        if phase == "pre-open":
            self.lapse_after_holiday()
        elif phase == "closed":
            self.close()
            if session != "morning":
                self.lapse_session_orders()
            if session == "day" and not self.on_holiday():  # a holiday ends no trading day
                self.begin_trading_day(self.base)

    # Snapshots

    def save(self) -> Message:
        return super().save() | {"stops": self._stops.save()}

    def load(self, state: Message) -> None:
        super().load(state)
        self._stops.load(state["stops"], self.live)
