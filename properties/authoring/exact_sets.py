"""Exact scenarios: few that decide many rules, each with replies that the oracle has passed."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from itayose.adapters.exact import Tap, Wire, differing_keys
from itayose.adapters.oracle_engine import as_reply
from itayose.oracle.terms import WITH_TABLES
from itayose.properties.gate.outcome import Outcome
from itayose.properties.gate.triage import Triage
from itayose.properties.scenarios import Scenario, every_row, first_change
from itayose.protocol.progress import tell
from itayose.vectors.deciding import deciding_ids
from itayose.vectors.library import vectors_of

from .deciding import MakeOracle, mistakes_in, rules_in
from .regression_vectors import (
    DRAWS_PER_CANDIDATE,
    Candidate,
    GenerationSpec,
    best_first,
    candidates,
    coverage_of,
)

POOL_FOR_ONE, MAX_POOL, MAX_STEPS = 6, 300, 200
FRESH_FIRST = 0.3
"""The share of a set that is chosen for coverage, before the mistakes left over are hunted."""
TRIES_FOR_A_MISTAKE = 30
SECONDS_BETWEEN_RUNS = 1.1
"""So that a timestamp in whole seconds is seen to change."""
MEANINGFUL = frozenset({
    "events", "event", "id", "symbol", "price", "qty", "buy", "sell", "kind", "side", "phase",
    "fills", "feed", "action",
})  # fmt: skip
"""Keys that cannot be left out. If one does not repeat, its scenario is of no use."""


class WrongReply(Exception):
    """The engine failed a scenario. Its finding has been reported."""


@dataclass(eq=False)
class Mistake:
    rule: str
    oracle: MakeOracle
    is_shown: bool = False

    def shows_in(self, scenario: Scenario) -> bool:
        """Whether an engine with this mistake would give another reply than the right one."""
        tell(f"looking for a scenario that decides {self.rule}")
        oracle = self.oracle(scenario.oracle.readings.chosen)
        try:
            return any(
                _unreasoned(oracle.answer(request).expect) != _unreasoned(answer.expect)
                for request, answer in zip(scenario.requests, scenario.answers, strict=True)
            )
        except Exception:  # A mistake can leave the oracle in any state.
            return True


def _unreasoned(expect: object) -> object:
    match expect:
        case {"events": [{"event": "rejected"}]}:
            return "rejected"
    return as_reply(expect)  # type: ignore[arg-type]


@dataclass
class ExactScenario:
    scenario: Scenario
    wire: Wire
    shows: list[Mistake]


@dataclass
class ExactSet:
    scenarios: list[ExactScenario] = field(default_factory=list)
    ignored: dict[str, set[str]] = field(default_factory=dict)
    """By op, the keys that do not repeat."""
    unrepeatable: int = 0
    """How many scenarios were dropped, since the engine's answer to them changes."""

    @property
    def decided(self) -> set[str]:
        return {mistake.rule for each in self.scenarios for mistake in each.shows}


class ExactSetMaker:
    def __init__(self, spec: GenerationSpec, triage: Triage, outcome: Outcome) -> None:
        self._spec, self._triage, self._outcome = spec, triage, outcome
        self._under_test, self._set = triage.under_test, ExactSet()
        self._tap = self._under_test.engine.recorder = Tap()
        rules = sorted(spec.rules) or rules_in(spec.rulebook)
        self._mistakes = [Mistake(rule, each) for rule in rules for each in mistakes_in(rule)]
        self._tried: set[Scenario] = set()
        self._met: dict[Scenario, set[str]] = {}

    def make(self) -> ExactSet:
        """Raises `WrongReply`."""
        spec = self._spec
        size = max(min(POOL_FOR_ONE * spec.count, MAX_POOL), 2 * spec.count)
        drawn = candidates(spec, spec.allowed, size * DRAWS_PER_CANDIDATE, MAX_STEPS)
        pool = [Candidate(each, [*coverage_of(each)]) for each in islice(drawn, size)]
        fresh = [candidate.scenario for candidate in best_first(pool)]
        if spec.rulebook in WITH_TABLES and "terms" in spec.allowed.features and not spec.rules:
            self._take(every_row(spec.rulebook, spec.allowed, spec.readings))
        self._take_until(int(spec.count * FRESH_FIRST), iter(fresh))
        self._take_until(spec.count, self._hunt(dict(self._shipped()), fresh))
        self._take_until(spec.count, iter(fresh))
        self._find_what_does_not_repeat()
        return self._set

    def _shipped(self) -> Iterator[tuple[str, Scenario]]:
        """The deciding vectors that fit the engine and the spec."""
        spec, vectors = self._spec, vectors_of(self._spec.rulebook)
        for id in sorted(deciding_ids(rules_in(spec.rulebook), [spec.rulebook])):
            requests = vectors[id].requests
            if spec.allowed.admit(requests, spec.readings):
                scenario = Scenario.of(requests, spec.rulebook, spec.readings)
                if not spec.features or spec.features & scenario.features():
                    if (
                        not spec.changed_from
                        or first_change(scenario, spec.changed_from) is not None
                    ):
                        yield id, scenario

    def _could_show(self, mistake: Mistake, scenario: Scenario) -> bool:
        if scenario not in self._met:
            checked = {rule for answer in scenario.answers for rule, _ in answer.checks}
            self._met[scenario] = checked.union(scenario.fired())
        return not mistake.is_shown and mistake.rule in self._met[scenario]

    def _hunt(self, shipped: dict[str, Scenario], fresh: list[Scenario]) -> Iterator[Scenario]:
        """Yield in turn the scenario that shows most of the mistakes which are left."""
        shows: dict[Scenario, list[Mistake]] = {}
        others = [*shipped.values(), *(each for each in fresh if each not in self._tried)]
        for mistake in self._mistakes:
            own = sorted(deciding_ids([mistake.rule], [self._spec.rulebook]) & shipped.keys())
            pool = dict.fromkeys([*(shipped[id] for id in own), *others])
            likely = (scenario for scenario in pool if self._could_show(mistake, scenario))
            for scenario in filter(mistake.shows_in, islice(likely, TRIES_FOR_A_MISTAKE)):
                shows.setdefault(scenario, []).append(mistake)

        def worth(scenario: Scenario) -> float:
            """A mistake in a rule that nothing decides yet counts for more."""
            return sum(2 - (m.rule in decided) for m in shows[scenario] if not m.is_shown)

        while shows:
            decided = self._set.decided
            if not worth(best := max(shows, key=worth)):
                return
            del shows[best]
            yield best

    def _take_until(self, count: int, scenarios: Iterator[Scenario]) -> None:
        while len(self._set.scenarios) < count and (scenario := next(scenarios, None)):
            if scenario not in self._tried:
                self._tried.add(scenario)
                self._take(scenario)

    def _take(self, drawn: Scenario) -> None:
        """Keep a scenario if the rules fix its every reply, as this engine plays it."""
        if not drawn.requests or not (fitted := self._spec.fit(drawn)):
            return
        fixed = [r for r, a in zip(fitted.requests, fitted.answers, strict=True) if a.compared]
        scenario = self._under_test.fitted(
            Scenario.of(fixed, fitted.rulebook, fitted.oracle.readings.chosen)
        )
        if wire := self._passed(scenario):
            likely = (each for each in self._mistakes if self._could_show(each, scenario))
            shows = [mistake for mistake in likely if mistake.shows_in(scenario)]
            for mistake in shows:
                mistake.is_shown = True
            self._set.scenarios.append(ExactScenario(scenario, wire, shows))

    def _passed(self, scenario: Scenario) -> Wire | None:
        self._tap.wire = []
        checked = self._under_test.checked(scenario.requests)
        wire = [(request, line) for request, line in self._tap.wire if request["op"] != "hello"]
        failed = self._triage.check(checked, self._outcome)
        if self._outcome.findings:
            raise WrongReply
        return None if failed or checked.failed or checked.judgement.unjudged else wire

    def _find_what_does_not_repeat(self) -> None:
        """Send each again: later, to a fresh engine, and in another order."""
        self._under_test.engine.stop()
        time.sleep(SECONDS_BETWEEN_RUNS)
        for each in self._set.scenarios[::-1]:
            again = self._passed(each.scenario)
            differing = differing_keys(each.wire, again) if again else {}
            is_timed = "time" in differing.get("clock", ())
            if not again or is_timed or any(keys & MEANINGFUL for keys in differing.values()):
                self._set.scenarios.remove(each)
                self._set.unrepeatable += 1
                continue
            for op, keys in differing.items():
                self._set.ignored.setdefault(op, set()).update(keys)
