"""The oracle, following one symbol's steps in real time, under one guess at what the log omits."""

from collections import Counter
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import cast

from itayose.adapters.fix.logs.steps import Happening, Step
from itayose.oracle.exchange import Oracle
from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import Accepted, Event, Reply, Request
from itayose.oracle.ose.contract import Contract
from itayose.oracle.trace import Answer
from itayose.oracle.tse.stock import Stock
from itayose.properties.judging import AtAnyTime, Comparer, Difference, split_in
from itayose.protocol.replies import read_reply

KINDS = ("accepted", "rejected", "trade", "expired")
INSTANT = timedelta(microseconds=1)


@dataclass(frozen=True)
class Guess:
    """What the log cannot say."""

    readings: Mapping[str, str]
    rung_before: Mapping[datetime, int] = field(default_factory=dict)
    """For a timer or a bell, the first step that came after it, if not as the times have it."""
    shifts: Mapping[int, timedelta] = field(default_factory=dict)
    """How far a step's true time was from the one logged."""
    skipped: frozenset[int] = frozenset()
    """Steps whose fault has been reported, and that changed nothing."""


class Differs(Exception):
    def __init__(self, request: Request, reply: Reply, difference: Difference, place: str) -> None:
        self.request, self.reply, self.difference, self.place = request, reply, difference, place


class Unfixed(Exception):
    """With why the rules say nothing from here on."""


@dataclass
class Follower:
    oracle: Oracle
    guess: Guess
    tolerance: timedelta
    index: int = 0
    """Of the next step."""
    fired: Counter[str] = field(default_factory=Counter)
    orders: int = 0
    close_calls: dict[datetime, int] = field(default_factory=dict)
    """Each timer that a step came within the tolerance of, with the first such step."""
    has_met_a_race: bool = False
    """Whether a timer that a step started fell due within the tolerance of a bell or timer."""
    pending: list[Happening] = field(default_factory=list)
    """What the log has that the oracle has yet to account for."""
    exchanges: list[tuple[Request, Reply]] | None = None
    """If wanted, all that the oracle has been asked, with the engine's replies."""

    def fork(self, guess: Guess) -> "Follower":
        twin = deepcopy(self, {id(self.guess): guess})
        twin.oracle.readings.chosen = guess.readings
        return twin

    def follow(self, step: Step) -> None:
        """Raises `Differs` or `Unfixed`."""
        self.run_until(step.time + self.guess.shifts.get(self.index, timedelta(0)))
        self.pending = list(step.after)
        if self.index not in self.guess.skipped:
            said = {
                "event": "accepted" if step.is_accepted else "rejected",
                "id": step.request["id"],
            }
            self._ask(cast(Request, step.request), [cast(Event, said)], self.pending, step.place)
            self.orders += step.request["op"] == "new"
        self.index += 1

    def run_until(self, time: datetime, is_the_end: bool = False) -> None:
        """Ring what is due before the next step, and account for what the log has by then."""
        oracle, tolerance = self.oracle, self.tolerance
        clockwork = oracle.venue and oracle.venue.clockwork
        while clockwork:
            due = min(map(clockwork.next_due, oracle.markets.values()))
            if due > time + tolerance:
                break
            if abs(due - time) <= tolerance and not is_the_end:
                self.close_calls.setdefault(due, self.index)
                if due in self.guess.rung_before:
                    if self.index < self.guess.rung_before[due]:
                        break
                elif due > time and not self.pending:
                    break
            elif is_the_end and due > time - tolerance and not self.pending:
                break
            for market in oracle.markets.values() if tolerance else ():
                racing = [each for each in _due_in(market) if each <= due + tolerance]
                # A time on a whole second goes by a bell, and so is exact.
                self.has_met_a_race |= len(racing) > 1 and any(t.microsecond for t in racing)
            self._cancel_before(due - tolerance)
            near = [each for each in self.pending if abs(each.time - due) <= tolerance]
            self._ask({"op": "clock", "time": due.isoformat()}, [], near, "")
        self._cancel_before(datetime.max)
        for first in self.pending[:1]:
            self._differs_unasked(first)
        if clockwork and (now := min(time, due - INSTANT)) > oracle.clock.now:
            oracle.clock.now = now
            if self.exchanges is not None:
                self.exchanges.append(({"op": "clock", "time": now.isoformat()}, {"events": []}))

    def _cancel_before(self, time: datetime) -> None:
        """Take a cancel that nothing asked for or explains to be an operator's."""
        while self.pending and self.pending[0].may_be_a_cancel and self.pending[0].time < time:
            first, (symbol,) = self.pending.pop(0), self.oracle.markets
            said: Accepted = {"event": "accepted", "id": first.event["id"]}
            self._ask(
                {"op": "cancel", "id": said["id"], "symbol": symbol},
                [said],
                self.pending,
                first.place,
            )

    def _ask(
        self, request: Request, said: list[Event], offered: list[Happening], place: str
    ) -> None:
        events = [cast(Event, each.event) for each in offered]
        try:
            answer = self.oracle.answer(
                request, AtAnyTime(split_in({"events": events}) if events else {})
            )
        except BadRequest as error:
            raise Unfixed(f"{place} is no request of the protocol's: {error}") from None
        if answer.undefined:
            raise Unfixed(
                f"no source fixes what follows {place or 'a timer'}, where {answer.undefined}"
            )
        due: list[Event] = [
            event for event in answer.expect["events"] if event["event"] not in ("phase", "quote")
        ]
        taken = _accounted_for(due, offered) if offered else []
        if request["op"] == "clock":
            said = [cast(Event, {**each.event, "time": request["time"]}) for each in taken]
            said += self._unreported_lapses(answer, said)
        else:
            said += [cast(Event, each.event) for each in taken]
        if said != due and answer.compared:
            self._compare(request, due, said, taken[0].place if taken and not place else place)
        if taken:
            used = set(map(id, taken))
            self.pending = [each for each in self.pending if id(each) not in used]
        self.fired.update(answer.rules)
        if self.exchanges is not None:
            self.exchanges.append((request, {"events": said}))

    def _unreported_lapses(self, answer: Answer, said: list[Event]) -> list[Event]:
        """Many gateways do not report the orders that lapse at a close."""
        events = answer.expect["events"]
        closes = any(event.get("phase") == "closed" for event in events)
        is_silent = closes and all(event["event"] != "expired" for event in said)
        return [event for event in events if event["event"] == "expired"] if is_silent else []

    def _compare(self, request: Request, due: list[Event], said: list[Event], place: str) -> None:
        comparer, reply = Comparer(), read_reply(request["op"], {"events": said})
        comparer.know({symbol: market.lot for symbol, market in self.oracle.markets.items()})
        if difference := comparer.compare(request, {"events": due}, reply, KINDS):
            raise Differs(
                request, reply, difference, place or next((each.place for each in self.pending), "")
            )

    def _differs_unasked(self, first: Happening) -> None:
        """Raise for a trade or a lapse that neither a request nor a timer accounts for."""
        events = [
            cast(Event, each.event)
            for each in self.pending
            if each.time <= first.time + self.tolerance
        ]
        request: Request = {
            "op": "clock",
            "time": max(first.time, self.oracle.clock.now).isoformat(),
        }
        reply = read_reply("clock", {"events": [{**e, "time": request["time"]} for e in events]})
        aspect = "volume" if events[0]["event"] == "trade" else "expiry"
        raise Differs(request, reply, Difference(aspect, ""), first.place)


def _due_in(market: Stock | Contract) -> list[datetime]:
    """Return the times of its next bell and of each timer that is running."""
    if isinstance(market, Stock):
        timers = [market.today.quote.due if market.today.quote else None]
    else:
        timers = [countdown.until for countdown in market.countdowns.values()]
    timers.append(market.halt.until if market.halt else None)
    return [market.schedule.next.time, *filter(None, timers)]


def _accounted_for(due: list[Event], offered: list[Happening]) -> list[Happening]:
    """Return the first trades that make up the volume due, and the lapses that are due."""
    volume = sum(e["qty"] for e in due if e["event"] == "trade" or e["event"] == "cross")
    lapsing = {event["id"] for event in due if event["event"] == "expired"}
    taken = []
    for each in offered:
        if each.event["event"] == "trade" and volume > 0:
            volume -= each.event["qty"]
        elif each.event.get("id") not in lapsing:
            continue
        taken.append(each)
    return taken
