"""A set of markets: routes each request to its symbol, and runs the clock."""

from typing import Generic, TypeVar

from .market import Market, RefusedError
from .scheduled import ScheduledMarket
from .tape import Message, Tape
from .timetable import NEVER, format_time, parse_time

M = TypeVar("M", bound=Market)
S = TypeVar("S", bound=ScheduledMarket)


class Venue(Generic[M]):
    def __init__(self, tape: Tape) -> None:
        self.tape = tape
        self.markets: dict[str, M] = {}

    def handle(self, op: str, request: Message) -> Message:
        self.tape.events = []
        try:
            if op == "new":
                self.market(request["symbol"]).new(request)
            elif op == "cancel":
                self.market(request["symbol"]).cancel(request)
            elif op == "amend":
                self.market(request["symbol"]).amend(request)
            elif op == "book":
                return self.markets[request["symbol"]].queues()
            elif op == "depth":
                return self.markets[request["symbol"]].level_totals()
            elif (reply := self.other_op(op, request)) is not None:
                return reply
        except RefusedError as refusal:
            self.tape.reject(request["id"], str(refusal))
        return self.tape.reply()

    def market(self, symbol: str) -> M:
        market = self.markets.get(symbol)
        if market is None:
            raise RefusedError("no such symbol")
        return market

    def other_op(self, op: str, request: Message) -> Message | None:
        """Return the reply, or None where the reply is the events on the tape."""
        raise ValueError(f"no op {op} under this rulebook")

    def save(self) -> Message:
        return {
            "tape": self.tape.save(),
            "markets": {symbol: market.save() for symbol, market in self.markets.items()},
        }

    def load(self, state: Message) -> None:
        self.tape.load(state["tape"])
        for symbol, market in self.markets.items():
            market.load(state["markets"][symbol])


class ScheduledVenue(Venue[S]):
    def other_op(self, op: str, request: Message) -> Message | None:
        if op != "clock":
            return super().other_op(op, request)
        tape, target = self.tape, parse_time(request["time"])
        if target < tape.now:
            raise ValueError("the clock cannot go back")
        while (due := self.due()) <= target:
            tape.now, start = due, len(tape.events)
            self.wake()
            stamp = format_time(due)
            for event in tape.events[start:]:
                event["time"] = stamp
        tape.now = target
        return None

    def due(self) -> int:
        return min((market.due() for market in self.markets.values()), default=NEVER)

    def wake(self) -> None:
        for market in reversed(self.markets.values()):
            market.wake()
