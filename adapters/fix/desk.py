"""The protocol's requests, shared out: orders go by FIX, and the rest to the control."""

from dataclasses import dataclass, field

from itayose.oracle.messages import QUERIES, JsonObject
from itayose.oracle.prices import SIDES
from itayose.protocol.errors import InputError, printable

from ..gateway import SHOWN, RemarkedReply, Remarks
from .clearing import Clearer, Span, Unjudged, span_of
from .config import BARRIERS, PLAIN, Config
from .control import Control
from .log import Log
from .orders import Names, Orders
from .refusals import advice_on, reason_in
from .reply import Reply
from .scenario import Scenario
from .session import Session

REFUSED = "Between scenarios, the gateway refused to cancel an open order:"


@dataclass
class Memory:
    """What outlasts a logon."""

    names: Names = field(default_factory=Names)
    uncleared: tuple[Orders, dict[str, Span]] | None = None
    """The last scenario on listed symbols, and the prices at which to sweep each."""
    last_reset: JsonObject | None = None
    """As the control got it, if orders may have been left since."""
    known_empty: set[str] = field(default_factory=set)
    shown: set[str] = field(default_factory=lambda: set(SHOWN))
    """What the control reports."""
    notes: list[str] = field(default_factory=list)
    is_tried_out: bool = False
    barrier: str = BARRIERS[0]
    is_on_trial: bool = False
    """Whether the set-up check is finding out if that barrier is sound."""


class Desk:
    def __init__(
        self,
        config: Config,
        memory: Memory,
        sessions: list[Session],
        control: Control | None,
        log: Log,
    ) -> None:
        self.config, self._memory, self._control, self._log = config, memory, control, log
        self.sessions, self.safe = sessions, log.safe
        self.scenario = self._scenario(Orders(config, memory.names, []), is_plain=True)
        self.latest: Reply | None = None
        self._time: str | None = None

    def reset(self, request: JsonObject, timeout: float) -> JsonObject:
        config, memory, rulebook = self.config, self._memory, request["rulebook"]
        if rulebook not in config.rulebooks:
            raise InputError(f"{config.path}: 'rulebooks' does not hold '{printable(rulebook)}'")
        left_over = self.clear(timeout)
        orders = Orders(config, memory.names, request["instruments"])
        is_plain = rulebook == PLAIN and "core-stop" not in config.features
        self.scenario, self._time = self._scenario(orders, is_plain), request.get("time")
        if self._control:
            listed = [
                instrument | {"symbol": self._theirs(instrument)}
                for instrument in request["instruments"]
            ]
            memory.last_reset = request | {"instruments": listed}
            self._reset_control(timeout)
        if rulebook == PLAIN and self.clears_by_cancels:
            memory.uncleared = (
                orders,
                {symbol: span_of(config, symbol) for symbol in orders.symbols},
            )
            self.see_that_it_is_empty(timeout)
        return {"events": left_over}

    @property
    def clears_by_cancels(self) -> bool:
        """A control with a clock empties the books itself: they may be closed to cancels."""
        return bool(self.config.symbols) and not self.config.has_a_clock

    def will_clear(self, span: Span) -> None:
        orders = self.scenario.orders
        self._memory.uncleared = orders, dict.fromkeys(orders.symbols, span)

    def see_that_it_is_empty(self, timeout: float) -> None:
        """The first time that each symbol is used. After that, clearing it has shown as much."""
        memory = self._memory
        if memory.uncleared and not memory.known_empty.issuperset(spans := memory.uncleared[1]):
            self.clear(timeout, keep=True)
            memory.known_empty.update(spans)

    def clear(self, timeout: float, keep: bool = False) -> list[JsonObject]:
        """Gives a trade for each order that was still there, though reported gone. With `keep`,
        the symbols will be cleared again."""
        memory = self._memory
        if memory.uncleared is None:
            return []
        orders, spans = held = memory.uncleared
        clearer = Clearer(self.config, self._scenario(orders, is_plain=False), self._log, timeout)
        clearer.cancel_all()
        try:
            left_over = list(clearer.sweep(spans))
        except InputError:
            # Another sweep would fail too, and might trade with a stranger again.
            memory.uncleared = None
            raise
        memory.uncleared = held if keep else None
        if clearer.refusal and not any(note.startswith(REFUSED) for note in memory.notes):
            memory.notes.append(f"{REFUSED} {clearer.refusal}. The order was traded away instead.")
        return left_over

    def leave_nothing_behind(self, timeout: float) -> None:
        self.clear(timeout)
        if self.config.symbols and self.config.has_a_clock and self._memory.last_reset:
            self._reset_control(timeout)
            self._memory.last_reset = None

    def order(self, request: JsonObject, timeout: float) -> JsonObject:
        reply = self.latest = self.scenario.ask(request, timeout)
        shown = []
        if self._time and self._memory.shown:
            # A step of no length fetches what the order has changed.
            polled = self.tell({"op": "clock", "time": self._time}, timeout)
            shown = self._shown_in(polled)
        return self._remarked(reply, reply.events + shown)

    def other(self, request: JsonObject, timeout: float) -> JsonObject:
        op = request["op"]
        if op not in QUERIES:
            self.scenario.listen(0)
        named = {"symbol": self._theirs(request)} if "symbol" in request else {}
        said = self.tell(request | named, timeout)
        if op in QUERIES:
            return self._with_our_ids(said) if op == "book" else said
        reply = self.latest = self.scenario.consequences(timeout)
        if op != "clock":
            return self._remarked(reply, reply.events + self._shown_in(said))
        self._time = request["time"]
        events = [event | {"time": self._time} for event in reply.events]
        return self._remarked(reply, events + self._shown_in(said), "time")

    def use(self, sessions: list[Session]) -> None:
        """Go on with the same orders over other sessions."""
        self.sessions[:] = sessions

    def after_a_restart(self, timeout: float) -> JsonObject:
        reply = self.latest = self.scenario.consequences(timeout)
        return self._remarked(reply, reply.events)

    def tell(self, request: JsonObject, timeout: float) -> JsonObject:
        if self._control is None:
            op = printable(request["op"])
            raise InputError(f"{self.config.path}: FIX has no '{op}', so it needs a 'control'")
        return self._control.ask(request, self.sessions, timeout)

    def _reset_control(self, timeout: float) -> None:
        """It may report the orders that it drops."""
        assert self._memory.last_reset is not None
        self.tell(self._memory.last_reset, timeout)
        if self.scenario.orders.listings:
            self.scenario.gather(Unjudged(), timeout)

    def _scenario(self, orders: Orders, is_plain: bool) -> Scenario:
        memory = self._memory
        scenario = Scenario(self.config, self.sessions, self._log, orders, is_plain, memory.barrier)
        scenario.was_late = False if memory.is_on_trial else None
        return scenario

    def _theirs(self, part: JsonObject) -> str:
        return self.scenario.orders.listing_of(part).symbol

    def _shown_in(self, said: JsonObject) -> list[JsonObject]:
        """Trades and lapses are taken from FIX alone."""
        ours = self.scenario.orders.symbols
        return [
            event | {"symbol": ours[event["symbol"]]}
            for event in said.get("events", ())
            if str(event.get("event")) in self._memory.shown and str(event.get("symbol")) in ours
        ]

    def _with_our_ids(self, book: JsonObject) -> JsonObject:
        """The control names an order by any ClOrdID that it has had."""
        known = self.scenario.orders.by_cl_ord_id
        for side in SIDES:
            for row in book[side] if isinstance(book.get(side), list) else ():
                if isinstance(row, dict) and (order := known.get(str(row.get("id")))):
                    row["id"] = order.id
        return book

    def _remarked(self, reply: Reply, events: list[JsonObject], *unseen: str) -> JsonObject:
        if self._time:
            unseen += tuple(kind for kind in SHOWN if kind not in self._memory.shown)
        remarks = Remarks(self._objection(reply), dict(reply.misreports), [*unseen])
        return RemarkedReply({"events": events}, remarks)

    def _objection(self, reply: Reply) -> str:
        """If the gateway itself rejected our message."""
        advice = reply.refusal and advice_on(reply.refusal, has_price_limits=bool(self._time))
        if not (reply.refusal and advice):
            return ""
        return (
            f"{self.config.path}: the gateway itself rejects a message of ours: "
            f"{self._log.safe(reason_in(reply.refusal))}. "
            f"That says nothing of its matching. {advice}"
        )
