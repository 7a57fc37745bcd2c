"""Situations: what a scenario has put the engine through, counted more finely than by rules.

order KIND HISTORY STATE FATE   such an order, last changed so, lived through that state,
                                and then had its place contested, or lapsed
op OP STATE                     that request came in that state
timers STATE STATE              two symbols had those timers running at once
across STATE EDGE               that timer was running at a bell, or at midnight
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import combinations, combinations_with_replacement, product

from itayose.oracle.book import Order
from itayose.oracle.exchange import Oracle
from itayose.oracle.market import Market
from itayose.oracle.messages import QUERIES, Cross, Request, Trade
from itayose.oracle.prices import SIDES, Price
from itayose.oracle.trace import Answer

from .states import OUT_OF_RANGE_CLOSES, STATES, TIMERS, ZARABA, begun_by, state_of

Situation = tuple[str, ...]

# Each word of a situation that calls on features, with those.
KINDS = {
    "limit": "", "market": "market", "ioc": "ioc", "fok": "fok", "on-open": "on-open",
    "on-close": "on-close", "funari": "funari", "stop": "stop", "plain-stop": "core-stop",
    "market-to-limit": "market-to-limit", "dated": "gtd", "gtc": "gtc", "short": "short-sale",
    "stp": "self-trade",
}  # fmt: skip
CHANGES = {
    "reduce": "amend", "increase": "amend", "reprice": "amend", "retype": "amend amend-type",
}  # fmt: skip
HISTORIES = CHANGES | {"fresh": "", "part-fill": "", "reuse-id": "validation"}
HISTORIES |= {"refuse": "amend validation"}
OPS = KINDS | CHANGES | {op: op for op in ("cancel", *QUERIES, "mass-cancel")}
OPS |= {"halt": "halt", "disclose": "halt", "settle": "multi-day", "jnet": "j-net"}
NEEDS = OPS | HISTORIES | {"timers": "multi-symbol", "holiday": "holidays"}
NEEDS |= {"halted": "halt", "halt-ending": "halt"}
MAX_RIVALS = 4


def needs_of(situation: Situation, rulebook: str) -> set[str]:
    needs = {feature for word in situation for feature in NEEDS.get(word, "").split()}
    # With no clock, nothing else makes a resting order lapse.
    is_prevented = rulebook == "price-time" and situation[1] == "limit" and "lapses" in situation
    return needs | {"self-trade"} if is_prevented else needs


def conceivable(rulebook: str) -> Iterator[Situation]:
    """Most cannot arise."""
    states = STATES.get(rulebook) or STATES[rulebook.partition("-")[0]]
    timers = sorted(state for state in states if state in TIMERS)
    yield from product(["order"], KINDS, HISTORIES, states, ("contested", "lapses"))
    ops = [op for op in OPS if op != "settle" or rulebook.startswith("ose")]
    yield from product(["op"], ops, [state for state in states if state not in OUT_OF_RANGE_CLOSES])
    yield from (("timers", *pair) for pair in combinations_with_replacement(timers, 2))
    yield from product(["across"], timers, ("bell", "midnight"))


def kind_of(order: Request, has_a_clock: bool) -> str:
    if order["type"] in ("stop", "market-to-limit"):
        return order["type"] if has_a_clock else "plain-stop"
    if "valid_until" in order:
        return "gtc" if order["valid_until"] == "cancelled" else "dated"
    if order.get("short_sale") or "stp" in order:
        return "stp" if "stp" in order else "short"
    if order["type"] == "market" and order.get("condition") == "ioc":
        return "market"
    return order.get("condition") or order["type"]


@dataclass(slots=True)
class _Life:
    order: Order
    symbol: str
    kind: str
    history: str
    since: int
    """How many states its market had been in before its last change."""


class Tracker:
    """Follows one scenario. `look` comes before each request, and `note` after one that is kept."""

    def __init__(self) -> None:
        self.reached: set[Situation] = set()
        self._lives: dict[str, _Life] = {}
        self._used: set[str] = set()
        self._states: dict[str, list[str]] = {}
        self._change, self._then = "", datetime.min

    def query(self, oracle: Oracle, request: Request) -> None:
        self._then = oracle.clock.now
        if request["op"] == "amend":
            order = oracle.markets[request["symbol"]].live.get(request["id"])
            self._change = _change_made(request, order) if order else ""

    def note(self, oracle: Oracle, request: Request, answer: Answer) -> None:
        op, market = request["op"], oracle.markets.get(request.get("symbol", ""))
        events = answer.expect.get("events", [])
        if op == "clock":
            self._note_timers(oracle)
            closes = [close for close in OUT_OF_RANGE_CLOSES if f"tse.{close}" in answer.rules]
            for states in self._states.values() if len(self._states) == 1 else ():
                states += closes
        elif op != "reset":
            symbol = market.symbol if market else next(iter(self._states))
            name = self._change if op == "amend" else op
            name = (
                kind_of(request, oracle.readings.rulebook != "price-time") if op == "new" else name
            )
            self.reached.add(("op", name, self._states[symbol][-1]))
            if market and op in ("new", "amend"):
                self._follow(market, request, name, events[0]["event"] == "accepted")
        for event in events:
            if event["event"] == "phase" and "time" in event and event["phase"] != "halted":
                at = datetime.fromisoformat(event["time"])
                self._states[event["symbol"]].append(begun_by(event["phase"], at))
            elif event["event"] == "expired":
                self._note_fate(event["id"], "lapses")
        if trades := [e for e in events if e["event"] == "trade" or e["event"] == "cross"]:
            self._note_contests(oracle, trades, request.get("id"))
        for candidate in oracle.markets.values():
            states, state = self._states.setdefault(candidate.symbol, []), state_of(candidate)
            if not states or states[-1] != state:
                states.append(state)

    def _follow(self, market: Market, request: Request, name: str, is_accepted: bool) -> None:
        id, since = request["id"], len(self._states[market.symbol]) - 1
        order, life = market.live.get(id), self._lives.get(id)
        if request["op"] == "new" and is_accepted:
            history = "reuse-id" if id in self._used else "fresh"
            self._used.add(id)
            self._lives.pop(id, None)
            if order:
                self._lives[id] = _Life(order, market.symbol, name, history, since)
        elif request["op"] == "amend" and order and life:
            history = (name or life.history) if is_accepted else "refuse"
            self._lives[id] = _Life(order, market.symbol, life.kind, history, since)

    def _note_fate(self, id: str, fate: str) -> None:
        if life := self._lives.get(id):
            for state in set(self._states[life.symbol][life.since :]) - {ZARABA} or [ZARABA]:
                self.reached.add(("order", life.kind, life.history, state, fate))

    def _note_contests(
        self, oracle: Oracle, trades: list[Trade | Cross], incoming: str | None
    ) -> None:
        """A place is contested if the replies would differ had it been another."""
        for side in SIDES:
            levels: dict[tuple[str, Price | None], dict[str, None]] = {}
            for trade in trades:
                for id in trade[side] if trade["event"] == "cross" else [trade[side]]:
                    if id != incoming and (life := self._lives.get(id)):
                        levels.setdefault((life.symbol, life.order.price), {})[id] = None
            for (symbol, price), traded in levels.items():
                market = oracle.markets[symbol]
                left = [o.id for o in market.book.queues[side][:MAX_RIVALS] if o.price == price]
                rivals = traded | dict.fromkeys(left)
                if len(rivals) > 1 and (left or trades[-1]["event"] == "trade"):
                    for id in rivals:
                        self._note_fate(id, "contested")
                for id in traded.keys() & left:
                    life = self._lives[id]
                    life.history, life.since = "part-fill", len(self._states[symbol]) - 1

    def _note_timers(self, oracle: Oracle) -> None:
        running = [(s, states[-1]) for s, states in self._states.items() if states[-1] in TIMERS]
        for (one, first), (other, second) in combinations(running, 2):
            if oracle.markets[one] not in getattr(oracle.markets[other], "family", ()):
                self.reached.add(("timers", *sorted((first, second))))
        for symbol, state in running:
            if state_of(oracle.markets[symbol]) == state and oracle.clock.now.day != self._then.day:
                self.reached.add(("across", state, "midnight"))
            bell = oracle.markets[symbol].schedule.last.time
            if bell > self._then and (bell - self._then).total_seconds() <= 10:
                self.reached.add(("across", state, "bell"))


def _change_made(request: Request, order: Order) -> str:
    if "type" in request or "condition" in request:
        return "retype"
    if "price" in request and Price(request["price"]) != order.price:
        return "reprice"
    qty = request.get("qty", order.qty)
    return "reduce" if qty < order.qty else "increase" if qty > order.qty else ""
