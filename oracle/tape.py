"""What the oracle says in answer to a request, and the rules and readings it relied on."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import TypeVar, cast

from .business_days import Calendar
from .ladder import Decision
from .messages import Event, Reply
from .open_points import OPEN_POINTS
from .prices import Price, text

Split = Mapping[tuple[str, Price | None, datetime | None], int]
"""How much each order traded at a price and time, by an engine's account."""

T = TypeVar("T")


@dataclass(slots=True)
class Answer:
    expect: Reply
    """The reply, in the form that vectors store: an auction's trades are one `cross` event."""
    rules: list[str]
    """The ledger's rules that were applied, in order."""
    needs: tuple[str, ...] = ()
    """Features that the request turned out to call on."""
    compared: bool = True
    """False when the text does not fix this reply, though it leaves the market unchanged."""
    undefined: str | None = None
    """Why the text fixes nothing from here to the end of the scenario."""
    notes: tuple[str, ...] = ()
    """What a reader of the reply should know, such as a term that no source gives."""
    decision: Decision | None = None
    """The last Itayose that was tried."""


def _ignore(decision: Decision) -> None:
    pass


@dataclass
class Tape:
    rulebook: str
    readings: Mapping[str, str]
    consulted: dict[str, str] = field(default_factory=dict)
    """Each open point that has mattered so far, with the reading taken."""
    now: datetime = datetime.min
    calendar: Calendar = field(default_factory=Calendar)
    clock_is_moving: bool = False
    unknown_terms: dict[str, str] = field(default_factory=dict)
    """Each field that this scenario lacks and no source fills in, with a note on it."""
    split: Split = field(default_factory=dict)
    answer: Answer = field(default_factory=lambda: Answer({"events": []}, []))
    on_itayose: Callable[[Decision], object] = _ignore
    """Told of each that is tried. One step of the clock can try too many to keep."""

    def cite(self, rule: str) -> None:
        self.answer.rules.append(rule)

    def need(self, feature: str) -> None:
        self.answer.needs += (feature,)

    def note(self, sentence: str) -> None:
        self.answer.notes += (sentence,)

    def lack(self, symbol: str, term: str) -> None:
        said = f"{symbol}: {term} is neither known nor given"
        self.unknown_terms.setdefault(term, said)
        self.note(f"{said}, so replies that turn on it are not to be relied on")

    def leave_uncompared(self) -> None:
        self.answer.compared = False

    def leave_undefined(self, reason: str) -> None:
        self.answer.undefined = reason

    def reading(self, point: str) -> str:
        """The reading in force. Outside the point's own rulebooks there is no choice."""
        if self.rulebook not in OPEN_POINTS[point].rulebooks:
            return OPEN_POINTS[point].elsewhere or OPEN_POINTS[point].default
        reading = self.consulted[point] = self.readings.get(point, OPEN_POINTS[point].default)
        return reading

    def choose(self, point: str, outcomes: Mapping[str, T]) -> T:
        """The outcome under the reading in force. No reading is needed where all agree."""
        first, *others = outcomes.values()
        if all(other == first for other in others):
            return first
        return outcomes[self.reading(point)]

    def emit(self, event: Event) -> None:
        if self.clock_is_moving:
            event["time"] = self.now.isoformat()
        self.answer.expect["events"].append(event)

    def accept(self, id: str) -> None:
        self.emit({"event": "accepted", "id": id})

    def reject(self, id: str, rule: str) -> None:
        self.cite(rule)
        self.emit({"event": "rejected", "id": id, "reason": rule})

    def trade(
        self, kind: str, symbol: str, price: Price, qty: int, parties: Mapping[str, object]
    ) -> None:
        event = {"event": kind, "symbol": symbol, "price": text(price), "qty": qty, **parties}
        self.emit(cast(Event, event))

    def record(self, decision: Decision) -> Decision:
        self.answer.decision = decision
        self.on_itayose(decision)
        for narrowing in decision.telling_narrowings:
            self.cite(narrowing.rule)
        return decision
