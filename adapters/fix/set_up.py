"""Trying out the set-up before anything is judged: a symbol, an order, a cancel and a trade."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

from itayose.oracle.messages import JsonObject
from itayose.oracle.prices import format_price
from itayose.oracle.timeline import TIMELINE
from itayose.protocol.errors import InputError

from ..gateway import SHOWN, remarks_on
from .clearing import CANCEL_ADVICE, PRICE_CEILING
from .config import BARRIERS, PLAIN
from .desk import Desk, Memory
from .errors import Broken, Late
from .openings import opening
from .scenario import LISTEN_FOR_LATE_REPORTS
from .vocabulary import Tag

UNKNOWN_SYMBOL = {Tag.OrdRejReason: "1", Tag.BusinessRejectReason: "2"}
STOCK = {"product": "stock", "reference_price": "1000", "lot": 100}
FUTURE = {"product": "nikkei225-future", "reference_price": "15000", "lot": 1, "central": True}
BEYOND_THE_RENEWAL_BAND = "1100"
TRIAL_TRADES = 8
KINDS: dict[str, JsonObject] = {
    "market": {"type": "market", "price": None},
    "ioc": {"condition": "ioc"},
    "fok": {"condition": "fok"},
    "market-fok": {"type": "market", "price": None, "condition": "fok"},
    "on-open": {"condition": "on-open"},
    "on-close": {"condition": "on-close"},
    "funari": {"condition": "funari"},
    "market-to-limit": {"type": "market-to-limit", "price": None},
    "gtd": {"valid_until": "2999-01-01"},
    "gtc": {"valid_until": "cancelled"},
    "short-sale": {"side": "sell", "short_sale": True},
    "stop": {"type": "stop"},
    "core-stop": {"type": "stop"},
    "amend": {"op": "amend", "id": "resting"},
}
"""How a plain buy becomes a request of each kind that a feature declares."""
ADVICE = {
    "symbol": "List the gateway's symbols under 'symbols', with their ticks and lots",
    "order": "Add any tags that it needs under [tags.new], and see that the symbol is open",
    "cancel": CANCEL_ADVICE,
    "barrier": "Set 'settle' to the longest that a report can trail, with a wide margin",
    "trade": "Both sides must be reported to the suite. If a member may not trade with itself, "
    "give a [second] session for the sells",
}


class SetUp:
    def __init__(self, desk: Desk, memory: Memory, timeout: float) -> None:
        self._desk, self._memory, self._timeout = desk, memory, timeout
        self._config, self._step = desk.config, "symbol"
        self._seen: set[str] = set()
        self._untried = [kind for kind in KINDS if kind in self._config.features]
        self._has_a_barrier = False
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
        """Try the barrier, an order, a cancel and a trade; and once, each kind of request."""
        start = partial(self._start, {"op": "reset", **reset, "instruments": [instrument]})
        if not self._has_a_barrier:
            self._choose_a_barrier(start, instrument, opens_at)
        self._try_each_kind(start, instrument)
        start()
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

    def _start(self, reset: JsonObject) -> None:
        self._step = "symbol"
        self._desk.reset(reset, self._timeout)
        self._step = "order"

    def _choose_a_barrier(
        self, start: Callable[[], None], instrument: JsonObject, opens_at: str
    ) -> None:
        """Take the first barrier that no report follows, unless the config names one."""
        config, memory, self._has_a_barrier = self._config, self._memory, True
        first = memory.barrier
        tried = dict.fromkeys([first, *BARRIERS])
        sound = next(
            (b for b in tried if self._is_sound(b, start, instrument, opens_at, first)), None
        )
        if sound == first:
            memory.notes += [
                f"The {first} barrier was sound in its trial: 'settle' may not be needed."
            ] * bool(config.settle)
            return
        said = f"reports follow the answer to the {first} barrier"
        if config.settle and (config.barrier or not sound):
            memory.barrier = first
            memory.notes += [f"The {sound} barrier is sound, and needs no 'settle'."] * bool(sound)
        elif sound is None:
            self._step = "barrier"
            raise self._failure(f"{said}, and no other barrier is sound")
        elif config.barrier:
            raise InputError(
                f'{config.path}: {said}, but not the {sound} barrier: set barrier = "{sound}"'
            )
        else:
            memory.notes.append(f"The {sound} barrier ends each reply, since {said}.")

    def _is_sound(
        self,
        barrier: str,
        start: Callable[[], None],
        instrument: JsonObject,
        opens_at: str,
        first: str,
    ) -> bool:
        desk = self._desk
        self._memory.barrier, self._memory.is_on_trial = barrier, True
        try:
            start()
            if opens_at:
                self._ask({"op": "clock", "time": opens_at})
            for number in range(TRIAL_TRADES):
                self._step = "order"
                self._must_accept(_order(f"b{number}", "buy", instrument))
                self._step = "trade"
                events = self._must_accept(_order(f"s{number}", "sell", instrument))
                if desk.scenario.was_late:
                    return False
                if not any(event["event"] == "trade" for event in events):
                    desk.scenario.was_late = True
                    # If no fill comes late either, the next check says that nothing trades.
                    return not desk.scenario.consequences(self._timeout).events
        except (Broken, Late):
            if barrier == first:
                raise
            return False
        finally:
            self._memory.is_on_trial, desk.scenario.was_late = False, None
        return True

    def _try_each_kind(self, start: Callable[[], None], instrument: JsonObject) -> None:
        """The rules may refuse one here. The gateway itself must not."""
        while self._untried:
            kind = self._untried.pop(0)
            start()
            self._must_accept(
                _order("resting", "sell", instrument | {"lot": 2 * instrument["lot"]})
            )
            request = _order("tried", "buy", instrument) | KINDS[kind]
            request |= {"stop_price": request["price"]} if request["type"] == "stop" else {}
            if kind == "amend":
                request = {key: request[key] for key in ("op", "id", "symbol", "qty")}
            if objection := remarks_on(self._desk.order(request, self._timeout)).refused:
                raise InputError(f"{objection}. That was the set-up check's try of '{kind}'")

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
        tag, said = refusal.get(Tag.RefTagID), refusal.get(Tag.Text) or "no reason given"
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
