"""Judging one symbol of a FIX log."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from decimal import Decimal

from itayose.adapters.fix.logs.steps import History, Step
from itayose.oracle import fields
from itayose.oracle.exchange import Oracle
from itayose.oracle.market import Market
from itayose.oracle.messages import Request
from itayose.oracle.prices import SIDES, format_price
from itayose.properties.diagnosis import Finding
from itayose.properties.judging import CheckedRun, Judge, for_rulebook, qualified
from itayose.properties.scenarios import Scenario

from .evidence import Exchanges, as_transcript, finding_for
from .follower import Differs, Follower, Guess, Unfixed
from .search import Halt, Search

MAX_FAULTS = 10
MAX_STEPS_IN_A_CASE = 20_000
MAX_TRIES = 40


@dataclass
class Verdict:
    judged: int = 0
    orders: int = 0
    fired: Counter[str] = field(default_factory=Counter)
    faults: list[tuple[Finding, str]] = field(default_factory=list)
    """Each with its place in the log."""
    stopped: str = ""
    """Why the rest of its steps were not judged."""
    readings: dict[str, str] = field(default_factory=dict)


class SymbolAudit:
    def __init__(
        self, history: History, reset: Request, end: datetime, tolerance: timedelta, judge: Judge
    ) -> None:
        self._history, self._reset, self._judge = history, reset, judge
        self._rulebook = rulebook = reset["rulebook"]
        guess = Guess(for_rulebook(judge.likeliest, rulebook))
        oracle = Oracle(guess.readings)
        oracle.answer(reset)
        prefix = f"{rulebook}:"
        permitted = {
            k.removeprefix(prefix): v for k, v in judge.permitted.items() if k.startswith(prefix)
        }
        self._search = Search(history, Follower(oracle, guess, tolerance), end, permitted)
        self._opening: Exchanges = [(reset, {"events": []})]
        """What leads to the search's first checkpoint."""
        self._first = 0

    def run(self, lacks: str) -> Verdict:
        """`lacks` says what is missing from the log, if anything. Nothing is then blamed."""
        verdict, search = Verdict(), self._search
        halt = search.run()
        while isinstance(halt.cause, Differs):
            place = halt.cause.place or self._place_of(halt)
            why = lacks or self._doubt(halt)
            checked = None if why else self._checked(halt)
            if checked and not checked.failed:
                # It takes several other readings at once.
                readings = for_rulebook(checked.judgement.consulted, self._rulebook)
                if readings.items() <= search.guess.readings.items():
                    why = "its times leave the order of events unclear"
                else:
                    search.guess = replace(
                        search.guess, readings={**search.guess.readings, **readings}
                    )
                    halt = search.run(0)
                    continue
            if why or not (checked and checked.judgement.conclusive):
                why = why or "too many open points bear on it"
                verdict.stopped = f"it differs from the rules at {place}, but {why}"
                break
            verdict.faults.append((finding_for(checked, self._judge), place))
            if len(verdict.faults) == MAX_FAULTS or not self._steps_past(halt):
                verdict.stopped = f"after the fault at {place}, the engine's state is not known"
                break
            halt = search.run(halt.follower.index)
        follower = halt.follower
        verdict.stopped = str(halt.cause) if isinstance(halt.cause, Unfixed) else verdict.stopped
        verdict.judged, verdict.orders, verdict.fired = (
            follower.index,
            follower.orders,
            follower.fired,
        )
        verdict.readings = qualified(follower.oracle.readings.consulted, self._rulebook)
        return verdict

    def _step(self, index: int) -> Step:
        return next(self._history.steps(min(index, self._history.count - 1)))

    def _place_of(self, halt: Halt) -> str:
        return self._step(halt.follower.index).place

    def _doubt(self, halt: Halt) -> str:
        if not self._search.is_exhaustive:
            return (
                "too many orders came within the tolerance of a timer to try each order of events"
            )
        if halt.follower.has_met_a_race:
            return "an earlier timer fell due within the tolerance of a bell or of another timer"
        if "time" in self._reset:
            elapsed = halt.follower.oracle.clock.now - datetime.fromisoformat(self._reset["time"])
            if elapsed > timedelta(hours=20):
                return "the config gives only the first day's base price"
        return ""

    def _checked(self, halt: Halt) -> CheckedRun:
        """The history as far as a difference, judged as a scenario is."""
        search = self._search
        if (
            self._rulebook == "price-time"
            and halt.follower.index - self._first > MAX_STEPS_IN_A_CASE
        ):
            self._start_from(
                search.follow(
                    search.guess, halt.follower.index - 1, halt.follower.index - 1
                ).follower
            )
        again = search.follow(search.guess, 0, records=True)
        cause, exchanges = again.cause, [*self._opening, *(again.follower.exchanges or ())]
        assert isinstance(cause, Differs)
        last = max(i for i, (request, _) in enumerate(exchanges) if request["op"] != "clock")
        is_unasked = not cause.difference.summary
        time = datetime.fromisoformat(cause.request["time"]) if is_unasked else None
        is_prompt = time and (
            "time" not in self._reset
            or time <= again.follower.oracle.clock.now + again.follower.tolerance
        )
        if is_prompt and last == len(exchanges) - 1 and last:
            request, reply = exchanges.pop()
            exchanges.append((request, {"events": reply["events"] + cause.reply["events"]}))
        else:
            exchanges.append((cause.request, cause.reply))
        transcript = as_transcript(exchanges)
        own = self._judge.judge_under(qualified(search.guess.readings, self._rulebook), transcript)
        if len(exchanges) > MAX_STEPS_IN_A_CASE or not own.failed:
            return own
        any_readings = self._judge.judge_afresh(transcript, MAX_TRIES)
        return own if any_readings.failed and any_readings.judgement.conclusive else any_readings

    def _steps_past(self, halt: Halt) -> bool:
        """Go on from the state that the engine's reports show, where they show all of it."""
        search, cause = self._search, halt.cause
        assert isinstance(cause, Differs)
        index = halt.follower.index - (cause.request["op"] == "clock")
        step = self._step(index)
        if cause.request.get("id") == step.request["id"] and not step.is_accepted:
            search.guess = replace(search.guess, skipped=search.guess.skipped | {index})
            return True
        if self._rulebook != "price-time":
            return False
        follower = search.follow(search.guess, index, index).follower
        (market,) = follower.oracle.markets.values()
        if not _impose(market, step):
            return False
        follower.index, follower.pending = index + 1, []
        self._start_from(follower)
        return True

    def _start_from(self, follower: Follower) -> None:
        """Under `price-time`, the open orders are all the history that there is."""
        requests = [
            self._reset,
            *(r for market in follower.oracle.markets.values() for r in _orders_of(market)),
        ]
        self._opening = Scenario.of(requests, self._rulebook, follower.guess.readings).exchanges()
        self._first = follower.index
        self._search.start_from(follower)


def _orders_of(market: Market) -> Iterator[Request]:
    for order in market.book.orders():
        named: Request = {"op": "new", "id": order.id, "symbol": market.symbol, "side": order.side}
        price = format_price(order.price or Decimal(0))
        yield named | {
            "type": "limit",
            "price": price,
            "qty": order.qty,
            "member": order.member or "A",
        }


def _impose(market: Market, step: Step) -> bool:
    """Do to a book what the engine says that it did. Return whether a sound book is left."""
    request = step.request
    order = market.live.pop(request["id"], None)
    if order:
        market.take_out(order)
    if request["op"] == "amend" and order:
        order = fields.amendment(request, False).applied_to(order)
    order = fields.order(request) if request["op"] == "new" else order
    if order and request["op"] != "cancel":
        order.arrival = order.turn = market.take_arrival_number()
        market.live[order.id] = order
        market.book.add(order)
    for event in (each.event for each in step.after):
        for id in [event[side] for side in SIDES] if event["event"] == "trade" else [event["id"]]:
            if (party := market.live.get(id)) is None:
                return False
            party.qty -= event["qty"]
            if party.qty <= 0:
                market.take_out(market.live.pop(id))
    bid, offer = (market.book.best_price(side) for side in SIDES)
    is_plain = all(
        o.type == "limit" and not o.condition and market.ticks.holds(o.price or Decimal(0))
        for o in market.live.values()
    )
    return is_plain and not (bid and offer and bid >= offer)
