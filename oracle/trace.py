"""The record of an answer: the reply, and the rules that led to it. No rule reads it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import cast

from .clock import Clock
from .ladder import Decision
from .messages import Event, Reply
from .prices import Price, format_price

CITED_AT_EVERY_CLOSE = ("tse.closing-range", "ose.closing-band")


@dataclass(slots=True)
class Answer:
    expect: Reply
    """The reply, in the form that vectors store: an auction's trades are one `cross` event."""
    rules: list[str]
    """The ledger's rules that acted, in order."""
    checks: list[tuple[str, bool]] = field(default_factory=list)
    """Each rule whose condition was tested, and whether it was met."""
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

    @property
    def at_work(self) -> set[str]:
        """The rules that the reply may turn on: each that acted, or whose condition was met."""
        met = (rule for rule, is_met in self.checks if is_met)
        return set(self.rules).difference(CITED_AT_EVERY_CLOSE).union(met)


@dataclass
class Trace:
    clock: Clock
    answer: Answer = field(default_factory=lambda: Answer({"events": []}, []))
    unknown_terms: dict[str, str] = field(default_factory=dict)
    """Each field that this scenario lacks and no source fills in, with a note on it."""
    on_itayose: Callable[[Decision], object] | None = None
    """A listener for each Itayose tried. One step of the clock can try too many to keep."""

    def __getstate__(self) -> dict[str, object]:
        """What a copy takes: all but the last answer and the listener."""
        return vars(Trace(self.clock, unknown_terms=self.unknown_terms))

    def cite(self, *rules: str) -> None:
        """Record that these rules act."""
        self.answer.rules += rules

    def check(self, rule: str, is_met: bool) -> bool:
        """Record that a rule's condition was tested, and return whether it is met."""
        self.answer.checks.append((rule, is_met))
        return is_met

    def cite_if(self, rule: str, is_met: bool) -> bool:
        """Check a rule, and cite it if its condition is met."""
        if is_met := self.check(rule, is_met):
            self.answer.rules.append(rule)
        return is_met

    def refusal(self, rule: str, is_broken: bool) -> str | None:
        """Check a rule that refuses a request, and return the rule if the request breaks it."""
        return rule if self.check(rule, is_broken) else None

    def require_feature(self, feature: str) -> None:
        self.answer.needs += (feature,)

    def note(self, sentence: str) -> None:
        self.answer.notes += (sentence,)

    def missing_term(self, symbol: str, term: str) -> None:
        said = f"{symbol}: {term} is neither known nor given"
        self.unknown_terms.setdefault(term, said)
        self.note(f"{said}, so replies that turn on it are not to be relied on")

    def mark_uncompared(self) -> None:
        self.answer.compared = False

    def mark_undefined(self, reason: str) -> None:
        self.answer.undefined = reason

    def emit(self, event: Event) -> None:
        if self.clock.is_moving:
            event["time"] = self.clock.now.isoformat()
        self.answer.expect["events"].append(event)

    def accept(self, id: str) -> None:
        self.answer.expect["events"].append({"event": "accepted", "id": id})

    def reject(self, id: str, rule: str) -> None:
        self.cite(rule)
        self.emit({"event": "rejected", "id": id, "reason": rule})

    def trade(
        self, kind: str, symbol: str, price: Price, qty: int, parties: Mapping[str, object]
    ) -> None:
        shown = format_price(price)
        self.emit(
            cast(Event, {"event": kind, "symbol": symbol, "price": shown, "qty": qty, **parties})
        )

    def record(self, decision: Decision) -> Price | None:
        """Record an Itayose that was tried, and return its price."""
        self.answer.decision = decision
        if self.on_itayose:
            self.on_itayose(decision)
        self.answer.checks += [(step.rule, bool(step.removed)) for step in decision.steps]
        self.answer.rules += [step.rule for step in decision.decisive_steps]
        return decision.price
