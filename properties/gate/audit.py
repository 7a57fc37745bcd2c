"""Judging a recorded run with no live engine. The log is read again whenever it is needed, never
held, so memory goes only to the open book."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from itertools import islice, takewhile
from pathlib import Path

from itayose.adapters.engine import Transcript
from itayose.adapters.engine_scope import WHOLE, EngineScope
from itayose.adapters.hello import Hello
from itayose.adapters.interrupts import check_for_interrupt
from itayose.adapters.link import EngineFailure
from itayose.adapters.recording import Entry, read_log
from itayose.oracle.exchange import Oracle
from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import QUERIES, STATELESS, Reply, Request
from itayose.oracle.prices import format_price
from itayose.properties.diagnosis import Finding, drop_refuted_hints, write_up
from itayose.properties.judging import (
    EVERY_READING,
    IMPOSSIBLE,
    Choices,
    Exchange,
    Judge,
    Judgement,
    for_rulebook,
    known_to_us,
    permitted_to,
)
from itayose.properties.scenarios import Scenario
from itayose.protocol.errors import InputError
from itayose.protocol.features import FEATURES, FEEDS, THIRDS, lacking

from .outcome import Outcome

MAX_WITNESSES = 4
MAX_STEPS_SAVED = 20_000
MAX_PASSES = 200
MAX_FAULTS = 10
NOT_TO_BE_ASSUMED = frozenset(
    {*THIRDS, "validation", "limit-widening", "core-stop", "ose-self-trade", "amend-validity"}
)
"""A log shows what was sent, but only its `hello` can say that the engine lacks these."""
STOP = ("new", "stop")
NO_STOPS = "the engine rejects every stop order, and has no hello to say that it takes them"


@dataclass(frozen=True)
class Place:
    entry: Entry
    rulebook: str
    scenario: int
    """The line of the reset that it follows; for an auction, its own."""


class Audit:
    def __init__(
        self,
        path: Path,
        name: str,
        declared: Mapping[str, str],
        scope: EngineScope = WHOLE,
        tolerance: timedelta = timedelta(0),
    ) -> None:
        self._path, self._name, self._line = path, name, 0
        self._unreadable: InputError | None = None
        first = next(read_log(path, name), None)
        greeting = first.reply if first and first.request.get("op") == "hello" else None
        self.hello = Hello.read(greeting) if isinstance(greeting, dict) else None
        self._resumes_after = 0
        """The line of the last fault. Judging goes on with the scenario after it."""
        self._stops_passed_over: set[int] = set()
        self._scope = self.hello.scope | scope if self.hello else scope
        self.hello = self.hello and replace(self.hello, scope=self._scope)
        lacks = lacking(NOT_TO_BE_ASSUMED, self.hello.features) if self.hello else ()
        greeted_with = known_to_us(self.hello.readings if self.hello else {})
        permitted = permitted_to(self.hello, {**greeted_with, **declared})
        feeds = self.hello.features.intersection(FEEDS) if self.hello else ()
        features = frozenset(FEATURES).difference(lacks).union(feeds)
        self._judge = Judge(
            features, permitted, self._scope.avoided_rules, may_intervene=True, tolerance=tolerance
        )

    def run(self) -> tuple[list[Outcome], Judgement]:
        """An outcome for each rulebook, and the judgement of the whole log."""
        whole, findings = Judgement(), dict[str, Finding]()
        for _ in range(MAX_FAULTS):
            try:
                judgement, finding = self._first_failure()
            except (BadRequest, InputError) as error:
                if findings:
                    break  # What was found is still a verdict.
                place = f"{self._name}, line {self._line}: " * isinstance(error, BadRequest)
                raise InputError(f"{place}{error}") from None
            _add(whole, judgement)
            if finding is None:
                break
            findings.setdefault(finding.cause, finding)
            self._resumes_after = finding.line or 0
        else:
            whole.notes[
                f"Judging stopped at line {self._resumes_after}, after {MAX_FAULTS} faults"
            ] = None
        if self._unreadable and not findings:
            raise self._unreadable
        if self._stops_passed_over:
            whole.unjudged[NO_STOPS] = len(self._stops_passed_over)
        return [_outcome(book, whole, [*findings.values()]) for book in whole.fired], whole

    def _entries(self) -> Iterator[Entry]:
        """As far as the log can be read. A wrong reply before that point is still a verdict."""
        try:
            for entry in read_log(self._path, self._name):
                if self._scope.unreported and isinstance(entry.reply, dict):
                    entry = replace(entry, reply=self._scope.as_reported(entry.reply))
                yield entry
        except InputError as error:
            self._unreadable = error

    def _places(self) -> Iterator[Place]:
        """Each request that is to be judged."""
        for place in self._every_place():
            if 0 < place.scenario <= self._resumes_after:
                continue
            self._line = place.entry.line
            if self.hello is None and _is_a_stop(place) and not self._takes_stops:
                self._stops_passed_over.add(place.entry.line)
            else:
                yield place

    @cached_property
    def _takes_stops(self) -> bool:
        """Whether any stop order in the log meets with more than a bare rejection."""
        return not all(_is_rejected(each.entry) for each in self._every_place() if _is_a_stop(each))

    def _every_place(self) -> Iterator[Place]:
        rulebook, scenario = "", 0
        for entry in self._entries():
            op = entry.request.get("op")
            if entry.line % 1000 == 0:
                check_for_interrupt()
            if op == "reset":
                rulebook, scenario = str(entry.request.get("rulebook")), entry.line
            if op in STATELESS:
                yield Place(entry, str(entry.request.get("rulebook")), entry.line)
            elif op != "hello":
                yield Place(entry, rulebook, scenario)

    def _stream(self, rulebook: str | None = None) -> Iterator[Exchange]:
        for place in self._places():
            if rulebook in (None, place.rulebook):
                yield place.entry.request, place.entry.reply

    def _first_failure(self) -> tuple[Judgement, Finding | None]:
        """Each rulebook's readings are searched apart, and only if the defaults do not fit."""
        choices = self._judge.likeliest
        hopeless: set[str] = set()
        while (whole := self._judge.follow(self._stream, choices)).mismatch:
            place = next(islice(self._places(), whole.mismatch.index, None))
            if place.rulebook in hopeless or not any(
                len(self._judge.permitted[key]) > 1
                for key in whole.consulted
                if key.startswith(place.rulebook)
            ):
                is_judged = whole.mismatch.difference.aspect != IMPOSSIBLE
                return whole, self._write_up(place, choices, is_judged)
            best = self._search(place)
            if not best.conclusive:
                raise InputError(
                    f"{self._name}, line {place.entry.line}: no verdict, as too many open points "
                    "bear on this reply; state the engine's readings with --reading"
                )
            if best.mismatch:
                hopeless.add(place.rulebook)
            choices |= best.consulted
        return whole, None

    def _scenario_before(self, place: Place) -> Iterator[Entry]:
        for each in takewhile(lambda each: each.entry.line < place.entry.line, self._places()):
            if each.scenario == place.scenario:
                yield each.entry

    def _search(self, place: Place) -> Judgement:
        # A scenario that fails by itself spares a search of all the others.
        if place.entry.line - place.scenario < MAX_STEPS_SAVED:
            scenario = [(e.request, e.reply) for e in (*self._scenario_before(place), place.entry)]
            alone = self._judge.search(scenario.copy)
            if alone.mismatch and alone.conclusive:
                return replace(alone, consulted={})
        return self._judge.search(lambda: self._stream(place.rulebook), MAX_PASSES)

    def _write_up(self, place: Place, choices: Choices, is_judged: bool) -> Finding:
        stream = self._evidence(place, for_rulebook(choices, place.rulebook), is_judged)
        if is_judged:
            stream = self._with_witnesses(stream, place, choices)
        last = stream[-1][1]
        transcript = Transcript(
            [request for request, _ in stream],
            [reply for _, reply in stream if not isinstance(reply, EngineFailure)],
            last if isinstance(last, EngineFailure) else None,
        )
        finding = write_up(self._judge.judge_under(choices, transcript))

        def earlier() -> Iterator[Exchange]:
            places = takewhile(lambda each: each.entry.line < place.entry.line, self._places())
            own = (each.entry for each in places if each.rulebook == place.rulebook)
            return ((entry.request, entry.reply) for entry in own)

        drop_refuted_hints(finding, self._judge.permitted, lambda hint: [earlier])
        finding.summary = f"line {place.entry.line}: {finding.summary}"
        finding.line = place.entry.line
        return finding

    def _with_witnesses(
        self, case: list[Exchange], place: Place, choices: Choices
    ) -> list[Exchange]:
        """If another reading would excuse the case, after the scenarios that rule that one out."""
        for _ in range(MAX_WITNESSES):
            alone = self._judge.search(case.copy)
            if alone.mismatch:
                break
            others = {**choices, **alone.consulted}
            mismatch = self._judge.follow(self._stream, others).mismatch
            witness = mismatch and next(islice(self._places(), mismatch.index, None))
            if not witness or witness.scenario >= place.scenario:
                break
            case = self._evidence(witness, for_rulebook(others, witness.rulebook), True) + case
        return case

    def _evidence(
        self, place: Place, readings: Mapping[str, str], is_judged: bool
    ) -> list[Exchange]:
        """The scenario as far as the bad line. A very long one is cut down to what bears on it."""
        earlier = self._scenario_before(place)
        last = (place.entry.request, place.entry.reply)
        symbol = place.entry.request.get("symbol")
        if place.entry.line - place.scenario > MAX_STEPS_SAVED and symbol:
            if place.rulebook == "price-time" and is_judged:
                return [*_open_book((entry.request for entry in earlier), symbol, readings), last]
            earlier = (entry for entry in earlier if entry.request["op"] not in QUERIES)
        return [*((entry.request, entry.reply) for entry in earlier), last]


def _is_a_stop(place: Place) -> bool:
    """Whether it is a stop order under `price-time`, where an engine need not have them."""
    request = place.entry.request
    return place.rulebook == "price-time" and (request.get("op"), request.get("type")) == STOP


def _is_rejected(entry: Entry) -> bool:
    match entry.reply:
        case {"events": [{"event": "rejected", "id": id}]}:
            return bool(id == entry.request.get("id"))
    return False


def _add(whole: Judgement, part: Judgement) -> None:
    for rulebook, fired in part.fired.items():
        whole.fired.setdefault(rulebook, Counter()).update(fired)
    whole.checked += part.checked
    whole.orders += part.orders
    whole.unjudged += part.unjudged
    whole.consulted |= part.consulted
    whole.notes |= part.notes
    whole.has_matching |= part.has_matching


def _outcome(rulebook: str, judgement: Judgement, found: list[Finding]) -> Outcome:
    findings = [finding for finding in found if rulebook in finding.rulebooks]
    outcome = Outcome(f"log-{rulebook}", rulebook, "log", findings=findings)
    checked = judgement.checked[rulebook] + len(findings)
    outcome.count(checked, judgement.orders[rulebook], judgement.fired[rulebook])
    outcome.readings = {
        key: [reading]
        for key, reading in judgement.consulted.items()
        if key.startswith(rulebook) and (reading,) != EVERY_READING[key]
    }
    return outcome


def _open_book(
    requests: Iterator[Request], symbol: str, readings: Mapping[str, str]
) -> list[tuple[Request, Reply]]:
    """Orders that build the book which these requests leave."""
    oracle, reset = Oracle(readings), next(requests)
    oracle.answer(reset)
    for request in requests:
        oracle.answer(request)
    rebuilt = [reset]
    for order in oracle.markets[symbol].book.orders() if symbol in oracle.markets else ():
        kind: Request = (
            {"type": "limit", "price": format_price(order.price)}
            if order.price
            else {"type": "market"}
        )
        terms: Request = {"side": order.side, **kind, "qty": order.qty}
        rebuilt.append(
            {"op": "new", "id": order.id, "symbol": symbol, **terms, "member": order.member or "A"}
        )
    return Scenario.of(rebuilt, "price-time", readings).exchanges()
