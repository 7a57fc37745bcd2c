"""Trying out the set-up before anything is judged: a symbol, an order, a cancel and a trade."""

from decimal import Decimal
from typing import Any

from itayose.oracle.messages import JsonObject
from itayose.oracle.prices import format_price
from itayose.oracle.timeline import TIMELINE
from itayose.protocol.errors import InputError

from ..gateway import SHOWN
from .clearing import CANCEL_ADVICE, PRICE_CEILING
from .config import PLAIN
from .desk import Desk, Memory
from .errors import Broken
from .openings import opening
from .scenario import LISTEN_FOR_LATE_REPORTS
from .vocabulary import Tag

UNKNOWN_SYMBOL = {Tag.OrdRejReason: "1", Tag.BusinessRejectReason: "2"}
STOCK = {"product": "stock", "reference_price": "1000", "lot": 100}
FUTURE = {"product": "nikkei225-future", "reference_price": "15000", "lot": 1, "central": True}
BEYOND_THE_RENEWAL_BAND = "1100"
ADVICE = {
    "symbol": "List the gateway's symbols under 'symbols', with their ticks and lots",
    "order": "Add any tags that it needs under [tags.new], and see that the symbol is open",
    "cancel": CANCEL_ADVICE,
    "trade": "Both sides must be reported to the suite. If a member may not trade with itself, "
    "give a [second] session for the sells",
}


class SetUp:
    def __init__(self, desk: Desk, memory: Memory, timeout: float) -> None:
        self._desk, self._memory, self._timeout = desk, memory, timeout
        self._config, self._step = desk.config, "symbol"
        self._seen: set[str] = set()
        self._has_an_average = False

    def try_out(self) -> None:
        config, memory = self._config, self._memory
        try:
            for instrument in self._plain_instruments() if PLAIN in config.rulebooks else ():
                self._try_orders({"rulebook": PLAIN}, instrument)
            for rulebook in {
                rulebook[:3]: rulebook for rulebook in config.rulebooks if rulebook != PLAIN
            }.values():
                if config.has_a_clock:
                    self._try_a_day(rulebook)
                if {"auction", "limit-auction"} & {*config.features}:
                    self._try_an_opening(rulebook)
        except Broken as trouble:
            raise self._failure(self._desk.safe(trouble.detail)) from None
        for tag in sorted(memory.names.not_on_cancels):
            memory.notes.append(f"Tag {tag} of [tags.order] is left off cancels, which refuse it.")
        if not self._has_an_average:
            memory.notes.append("Untested, as the gateway leaves it out or at zero: AvgPx.")
        if config.has_a_clock:
            self._note_what_is_shown()

    def _note_what_is_shown(self) -> None:
        memory, has_quotes = (
            self._memory,
            any("tse" in rulebook for rulebook in self._config.rulebooks),
        )
        memory.shown = self._seen.intersection(SHOWN) | (set() if has_quotes else {"quote"})
        if unseen := [f"{kind}s" for kind in SHOWN if kind not in memory.shown]:
            memory.notes.append(
                f"Untested, as the control does not report them: {', '.join(unseen)}."
            )
        memory.notes.append(
            "Untested over FIX: when a trade or lapse comes within a step of the clock."
        )

    def _plain_instruments(self) -> list[JsonObject]:
        most = self._config.limits.price or PRICE_CEILING
        found: list[JsonObject] = [
            {"symbol": symbol.symbol, "tick": symbol.tick, "lot": symbol.lot}
            | {
                "reference_price": format_price(
                    symbol.centred(min(most, 1000 * Decimal(symbol.tick)))
                )
            }
            for symbol in self._config.symbols
        ]
        fresh = {
            "symbol": "X",
            "tick": "1",
            "lot": 1,
            "reference_price": str(int(min(most, Decimal(100)))),
        }
        return [each | {"product": "generic"} for each in found or [fresh]]

    def _try_a_day(self, rulebook: str) -> None:
        day, instrument = TIMELINE[rulebook].quiet_monday, an_instrument(rulebook)
        reset = {"rulebook": rulebook, "time": f"{day}T08:30:00"}
        self._try_orders(reset, instrument, opens_at=f"{day}T09:00:00")
        if rulebook.startswith("tse"):
            self._ask(_order("press", "buy", instrument) | {"price": BEYOND_THE_RENEWAL_BAND})

    def _try_an_opening(self, rulebook: str) -> None:
        fixed: list[Any] = [
            symbol.instrument for symbol in self._config.symbols if symbol.instrument
        ]
        self._step = "opening"
        for instrument in fixed or [an_instrument(rulebook)]:
            orders = [_order(side, side, instrument) for side in ("buy", "sell")]
            request = {"rulebook": rulebook, "instrument": instrument, "orders": orders}
            if not opening(self._desk, request, self._timeout)["qty"]:
                raise self._failure("a buy and a sell at one price did not trade at the switch")
            self._has_an_average |= bool(self._desk.latest and self._desk.latest.has_an_average)

    def _try_orders(self, reset: JsonObject, instrument: JsonObject, opens_at: str = "") -> None:
        self._step = "symbol"
        self._desk.reset({"op": "reset", **reset, "instruments": [instrument]}, self._timeout)
        self._step = "order"
        self._must_accept(_order("first", "buy", instrument))
        if "cancel" in self._config.features or self._desk.clears_by_cancels:
            self._step = "cancel"
            self._must_accept({"op": "cancel", "id": "first", "symbol": instrument["symbol"]})
            self._step = "order"
            self._must_accept(_order("buy", "buy", instrument))
        self._step = "trade"
        events = self._must_accept(_order("sell", "sell", instrument))
        if opens_at:
            events = self._ask({"op": "clock", "time": opens_at})
        if not any(event["event"] == "trade" for event in events):
            self._desk.scenario.listen(LISTEN_FOR_LATE_REPORTS)
            raise self._failure("a buy and a sell at one price did not trade")

    def _ask(self, request: JsonObject) -> list[JsonObject]:
        send = self._desk.other if request["op"] == "clock" else self._desk.order
        events: list[JsonObject] = send(request, self._timeout)["events"]
        self._seen.update(event["event"] for event in events)
        self._has_an_average |= bool(self._desk.latest and self._desk.latest.has_an_average)
        return events

    def _must_accept(self, request: JsonObject) -> list[JsonObject]:
        events = self._ask(request)
        refusal = self._desk.latest and self._desk.latest.refusal
        if not refusal:
            return events
        if request["op"] == "cancel" and self._desk.scenario.orders.leave_off_cancels(refusal):
            return self._must_accept(request)
        tag = refusal.get(Tag.RefTagID)
        said = refusal.get(Tag.Text) or "no reason given"
        is_coded = any(refusal.get(key) == code for key, code in UNKNOWN_SYMBOL.items())
        if self._step == "order" and (is_coded or tag == "55" or "symbol" in said.lower()):
            self._step = "symbol"
            said += f" ({self._desk.scenario.orders.listing_of(request).symbol})"
        raise self._failure(
            "it was rejected: " + self._desk.safe(said + f" (tag {tag})" * bool(tag))
        )

    def _failure(self, problem: str) -> InputError:
        advice = ADVICE.get(self._step, "The control must open trading with an auction")
        return InputError(
            f"{self._config.path}: the set-up check logged on, but failed at the {self._step}: "
            f"{problem}. {advice}"
        )


def an_instrument(rulebook: str) -> JsonObject:
    """An ordinary one of that venue, with every term that it needs."""
    if rulebook.startswith("ose"):
        return {"symbol": "X", **FUTURE, "limit_base": "15000", "halt_minutes": 10}
    return {"symbol": "X", **STOCK} | ({"tick_table": "C"} if rulebook >= "tse-2027" else {})


def _order(id: str, side: str, instrument: JsonObject) -> JsonObject:
    names = {"op": "new", "id": id, "symbol": instrument["symbol"], "side": side}
    terms = {"type": "limit", "price": instrument["reference_price"], "qty": instrument["lot"]}
    return names | terms | {"member": "A" if side == "buy" else "B"}
