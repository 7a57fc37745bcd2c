"""The engine under test, with what a run has learnt of it."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator

from itayose.adapters.engine import Engine, Transcript
from itayose.adapters.gateway import UNREPORTED_FILL
from itayose.oracle.allocation import SPLIT
from itayose.oracle.messages import Request
from itayose.properties.judging import (
    ENGINE_FAILURES,
    ORDER_STATE,
    Allowed,
    CheckedRun,
    Judge,
    for_rulebook,
    readable_replies,
    violations,
)
from itayose.properties.scenarios import (
    Campaign,
    Scenario,
    SendConstraints,
    Trigger,
    Workers,
    on_listed_symbols,
)
from itayose.protocol.errors import InputError, printable
from itayose.protocol.features import THIRDS, UNUSUAL, lacking
from itayose.vectors.library import collection

from .member_split import under_each_split

SLOW_BREAKDOWNS = frozenset({"hang", "extra-reply"})
MAX_PROVOCATION = 300
MAX_MADE_AHEAD = 8
BOOK_SIZES = (260, 2_080, 16_640)


class _Upcoming:
    def __init__(self, scenarios: Iterator[Scenario]) -> None:
        self._scenarios = scenarios
        self._made: deque[Scenario] = deque()

    def take(self) -> Scenario:
        return self._made.popleft() if self._made else next(self._scenarios)

    def make_while(self, is_busy: Callable[[], bool]) -> None:
        while len(self._made) < MAX_MADE_AHEAD and is_busy():
            self._made.append(next(self._scenarios))


class EngineUnderTest:
    def __init__(self, engine: Engine, permitted: Allowed, workers: Workers | None = None) -> None:
        self.engine, self.hello, self._workers = engine, engine.hello, workers
        self._habits: dict[str, str] = {}
        self.judge = Judge(self.hello.features, permitted, self.hello.scope.avoided_rules)
        self.constraints = SendConstraints(
            self.hello.features - (set() if engine.can_be_killed else {"durable"}),
            self.hello.limits,
            gateway=self.hello.gateway,
            scope=self.hello.scope,
        )
        self.breaks: dict[str, frozenset[str]] = {}
        """For each trigger, the invariants that its fault breaks, and how it breaks down."""
        self.restarts_each_scenario = False
        self.history: list[list[Request]] = []
        """What the engine had been sent before the latest scenario."""
        self._probed: set[str] = set()

    def avoid(self, name: str, trigger: Trigger, breaks: frozenset[str]) -> None:
        self.constraints.triggers[name], self.breaks[name] = trigger, breaks

    def passes_over(self, id: str) -> bool:
        """If a finding is a misstated order, judge on without its rule. Return if that is new."""
        rule, _, aspect = id.partition("/")
        is_new = rule.startswith("fix.") and rule not in (
            UNREPORTED_FILL,
            *self.judge.known_misreports,
        )
        if is_new := is_new and aspect == ORDER_STATE:
            self.judge.known_misreports.add(rule)
        return is_new

    def triggers_in(self, requests: list[Request]) -> list[tuple[int, list[str]]]:
        if not self.constraints.triggers:
            return []
        return list(self.constraints.triggers_in(requests, self.judge.readings_for(requests)))

    def breaks_met_in(self, requests: list[Request]) -> set[str]:
        met = {name for _, names in self.triggers_in(requests) for name in names}
        return {each for name in met for each in self.breaks[name]}

    def reason_not_to_send(self, scenario: Scenario, stated: Iterable[str] = ()) -> str | None:
        """`stated` holds the features that a vector says it needs. It may call on more."""
        requests, needed = scenario.requests, scenario.features() - UNUSUAL
        needed |= set(stated) - ({"validation"} if needed & THIRDS else set())
        if missing := lacking(needed, self.hello.features, requests):
            return f"the engine does not declare {', '.join(missing)}"
        if "durable" in needed and not self.engine.can_be_killed:
            return "only an exec: engine can be killed"
        if outside := self.constraints.out_of_scope(scenario):
            return outside
        if limit := self.constraints.limit_passed_in(requests, scenario.oracle.readings.chosen):
            return f"it goes past the engine's limit on {limit}"
        if any(SLOW_BREAKDOWNS & breaks for breaks in self.breaks.values()):
            if SLOW_BREAKDOWNS & self.breaks_met_in(requests):
                return "it would meet a hang or a stray reply that has already been found"
        return None

    def send_known_failing(self, scenario: Scenario) -> CheckedRun | None:
        """Send a triggering request after all. It is judged only if it breaks an invariant."""
        names, requests = scenario.provocation or ([], [])
        exempt = {each for name in names for each in self.breaks[name]}
        if not 0 < len(requests) <= MAX_PROVOCATION or exempt.intersection(ENGINE_FAILURES):
            return None
        transcript = self.ask_exactly(requests)
        replies = readable_replies(transcript)
        if len(replies) == len(requests) and all(
            v.invariant in exempt for v in violations(replies)
        ):
            return None
        return self.checked_run_of(transcript)

    def ask(self, requests: list[Request], timeout: float | None = None) -> Transcript:
        self._begin(requests)
        return self.engine.finish(requests, timeout)

    def ask_exactly(self, requests: list[Request]) -> Transcript:
        """With a breakdown pinned on the request that caused it."""
        transcript = self.ask(requests)
        return self.engine.ask_one_by_one(requests) if transcript.engine_failure else transcript

    def _begin(self, requests: list[Request]) -> None:
        if self.restarts_each_scenario:
            self.engine.stop()
        self.history = list(self.engine.history)
        self.engine.begin(requests)

    def checked(self, requests: list[Request]) -> CheckedRun:
        return self.checked_run_of(self.ask(requests))

    def checked_run_of(self, transcript: Transcript) -> CheckedRun:
        if self.triggers_in(transcript.requests):
            # A known fault can pass for a reading, so nothing is learnt from such a scenario.
            return self.judge.judge_afresh(transcript, most_tries=20)
        checked = self.judge.judge(transcript)
        if not checked.failed:
            self.judge.learn(checked)
        elif checked.aspect == "acceptance" and checked.remarks.refused:
            # The rules take the request, so what the session layer objects to is our message.
            raise InputError(printable(checked.remarks.refused, 1000))
        return checked

    def fitted(self, scenario: Scenario) -> Scenario:
        """In the terms of a gateway's listed symbols, if it still says the same there."""
        gateway, readings = self.hello.gateway, scenario.oracle.readings.chosen
        if not (gateway and gateway.symbols):
            return scenario
        moved = Scenario.of(
            on_listed_symbols(scenario.requests, gateway), scenario.rulebook, readings
        )
        return moved if moved.fired() == scenario.fired() else scenario

    def probe(self, rulebook: str) -> Iterator[CheckedRun]:
        """Find out, once, which readings the engine follows, to steer scenarios by them."""
        if rulebook in self._probed:
            return
        self._probed.add(rulebook)
        for vector in collection("probes"):
            if vector.rulebook == rulebook and not self.triggers_in(vector.requests):
                scenario = self.fitted(Scenario.of(vector.requests, rulebook, vector.readings))
                if not self.reason_not_to_send(scenario, vector.features):
                    yield self.checked(scenario.requests)
        if rulebook.startswith("tse") and not self._habits:
            self._learn_the_split(rulebook)

    def _learn_the_split(self, rulebook: str) -> None:
        tries = under_each_split(rulebook, for_rulebook(self.judge.likeliest, rulebook))
        plain = tries["oldest"]
        if not (self.reason_not_to_send(plain) or self.triggers_in(plain.requests)):
            transcript = self.ask(plain.requests)
            fitting = (name for name, each in tries.items() if self.judge.agrees(each, transcript))
            self._habits[SPLIT] = next(fitting, "oldest")

    def readings_under(self, rulebook: str) -> dict[str, str]:
        """Those to steer scenarios by."""
        return for_rulebook(self.judge.likeliest, rulebook) | self._habits

    def play(
        self, campaign: Campaign, stream: str, sends_corpus: bool
    ) -> Iterator[tuple[Scenario, Transcript]]:
        """Endless. The next scenarios are made while the engine works on this one."""
        scenarios = campaign.scenarios(
            stream,
            self.constraints,
            self.readings_under(campaign.rulebook),
            sends_corpus=sends_corpus,
            make_each=self._workers.make_each if self._workers else None,
        )
        upcoming = _Upcoming(scenarios)
        while True:
            scenario = upcoming.take()
            if not scenario.requests:
                yield scenario, Transcript([])
                continue
            self._begin(scenario.requests)
            upcoming.make_while(self.engine.is_busy)
            yield scenario, self.engine.finish(scenario.requests)

    def large_books(
        self, campaign: Campaign, stream: str, seconds: float
    ) -> Iterator[tuple[Scenario, Transcript]]:
        """Each eight times the last, for as long as the next looks like taking no longer than
        that to make and send, nor a reply longer than the timeout."""
        readings, before = for_rulebook(self.judge.likeliest, campaign.rulebook), 0.0
        for size in BOOK_SIZES:
            begun = time.monotonic()
            scenario = campaign.large_book(size, stream, self.constraints, readings)
            if not scenario.most_resting:
                return
            started = time.monotonic()
            # An engine whose work is quadratic is slow, not hung.
            transcript = self.ask(scenario.requests, self.engine.timeout + 200 * before)
            took = time.monotonic() - started
            yield scenario, transcript
            growth = min(max(took / (before or took), 8), 64)
            making, sending = (started - begun) * 8, took * growth
            is_too_slow = making + sending > seconds or sending > self.engine.timeout
            if (is_too_slow and seconds < math.inf) or transcript.engine_failure:
                return
            before = took
