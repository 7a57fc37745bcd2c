"""Regression vectors: scenarios chosen because they cover rules and kill seeded faults."""

import heapq
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import cycle, islice, pairwise

from itayose.adapters.engine import Transcript
from itayose.adapters.oracle_engine import as_reply
from itayose.properties.faults import FAULTS, faulty_oracle
from itayose.properties.judging import Judge, qualified
from itayose.properties.scenarios import (
    CAMPAIGNS,
    Scenario,
    SendConstraints,
    first_change,
    short_swarms,
)
from itayose.protocol.errors import InputError
from itayose.protocol.features import FEATURES, interruptions_of, lacking
from itayose.protocol.progress import tell
from itayose.vectors.rules import LEDGER
from itayose.vectors.vector import Vector

MAX_STEPS = 60
BASIC = frozenset(
    {"limit", "market", "ioc", "fok", "cancel", "amend", "book", "session", "auction"}
)
NO_ENGINE = frozenset(FEATURES) - {"integer-ids"}
ONE_RICH_IN = 4
"""One vector in so many may use any feature."""
SMALLEST_POOL = 200
DRAWS_PER_CANDIDATE = 10
TRIES_AT_HOME, TRIES_AWAY = 100, 10
"""How many scenarios are tried on a seeded fault of this rulebook, and of another."""
WORTH = {"fault": 30.0, "rule": 10.0, "pair": 1.0}
RULES_FIRST = WORTH | {"rule": 100.0}
"""Few vectors may use every feature, and some rules can fire only in those."""


@dataclass(frozen=True)
class GenerationSpec:
    rulebook: str
    count: int
    seed: int
    rules: frozenset[str] = frozenset()
    """Each vector fires one of these."""
    features: frozenset[str] = frozenset()
    """Each vector uses one of these."""
    without: frozenset[str] = frozenset()
    changed_from: str | None = None
    """Each vector goes otherwise under this rulebook."""
    constraints: SendConstraints = field(default_factory=lambda: SendConstraints(NO_ENGINE))
    """Those of the engine that the vectors are for."""
    readings: Mapping[str, str] = field(default_factory=dict)
    fit: Callable[[Scenario], Scenario | None] = lambda scenario: scenario
    """Gives a scenario under the engine's readings of any other points that it turns on."""

    @property
    def allowed(self) -> SendConstraints:
        """A kill is slow, and a user's own loop must carry it out, so it has to be asked for."""
        asked = self.features if self.constraints.features is NO_ENGINE else ()
        features = frozenset(self.constraints.features).union(asked) - self.without
        ops = interruptions_of(features - ({"durable"} - self.features))
        return replace(self.constraints, features=features, interruptions=ops)


@dataclass
class Candidate:
    scenario: Scenario
    covers: list[tuple[str, str]] = field(default_factory=list)
    """Faults killed, rules fired, and pairs of rules fired one after the other."""


def generate(spec: GenerationSpec) -> list[Vector]:
    """Unless an engine or what to look for is named, most need only the basic features."""
    every = frozenset(spec.allowed.features) - {"integer-ids"}
    is_aimed = bool(spec.rules or spec.features or spec.changed_from)
    all_rich = is_aimed or spec.constraints.features is not NO_ENGINE
    is_rich = [all_rich or number % ONE_RICH_IN == 0 for number in range(1, spec.count + 1)]
    chosen = {
        rich: _chosen(spec, every if rich else every & BASIC, is_rich.count(rich), is_aimed)
        for rich in set(is_rich)
    }
    return [_vector(next(chosen[rich]), spec, n) for n, rich in enumerate(is_rich, 1)]


def _chosen(
    spec: GenerationSpec, allowed: frozenset[str], count: int, is_aimed: bool
) -> Iterator[Candidate]:
    size = max(0 if is_aimed else SMALLEST_POOL, count * 5 // 4 + 10)
    draws = max(size, SMALLEST_POOL) * DRAWS_PER_CANDIDATE
    drawn = candidates(spec, replace(spec.allowed, features=allowed), draws, MAX_STEPS)
    fitted = filter(None, map(spec.fit, drawn))
    pool = [Candidate(scenario, [*coverage_of(scenario)]) for scenario in islice(fitted, size)]
    if len(pool) < count:
        raise InputError(
            f"only {len(pool)} scenarios of {spec.rulebook} were found that fit; "
            "ask for fewer, or for other rules, features or rulebooks"
        )
    _note_kills(pool, spec.rulebook)
    return best_first(pool, RULES_FIRST)


def candidates(
    spec: GenerationSpec, constraints: SendConstraints, draws: int, most_steps: int
) -> Iterator[Scenario]:
    """Yield fresh scenarios that are as the spec asks, from so many draws."""
    streams = {
        campaign.kind: campaign.scenarios(
            f"generate {spec.seed}", constraints, spec.readings, short_swarms, splices=False
        )
        for campaign in CAMPAIGNS
        if campaign.rulebook == spec.rulebook and not lacking(campaign.needs, constraints.features)
    }
    turns = [kind for kind in streams for _ in range(1 if kind == "auction" else 4)]
    for number, kind in enumerate(islice(cycle(turns), draws)):
        tell(f"generating: {number:,} scenarios tried")
        scenario = next(streams[kind])
        fires = [
            i
            for i, answer in enumerate(scenario.answers)
            if not spec.rules.isdisjoint(answer.rules)
        ]
        if not scenario.requests or (spec.rules and not fires):
            continue
        first = fires[0] if fires else 0
        if spec.changed_from and not (kind == "auction" and fires):
            first = max(first, first_change(scenario, spec.changed_from) or 0)
        span = slice(first, first + 1) if kind == "auction" else slice(max(most_steps, first + 5))
        if len(scenario.requests[span]) < len(scenario.requests):
            scenario = Scenario.of(scenario.requests[span], scenario.rulebook, spec.readings)
        if spec.changed_from and first_change(scenario, spec.changed_from) is None:
            continue
        if not spec.features or spec.features & scenario.features():
            yield scenario


def coverage_of(scenario: Scenario) -> Iterator[tuple[str, str]]:
    fired = [rule for answer in scenario.answers for rule in answer.rules[-1:]]
    yield from (("rule", rule) for rule in scenario.fired())
    yield from dict.fromkeys(("pair", f"{a} {b}") for a, b in pairwise(fired))


def _note_kills(pool: list[Candidate], rulebook: str) -> None:
    for name, fault in FAULTS.items():
        if fault.rulebook[:3] == rulebook[:3] and fault.needs < MAX_STEPS:
            home = fault.rulebook == rulebook
            for candidate in pool[: TRIES_AT_HOME if home else TRIES_AWAY]:
                if _kills(candidate.scenario, name):
                    candidate.covers.append(("fault", name))
                    break


def _kills(scenario: Scenario, fault: str) -> bool:
    readings = scenario.oracle.readings.chosen
    oracle = faulty_oracle(fault, readings)
    try:
        expects = [oracle.answer(request).expect for request in scenario.requests]
    except Exception:  # A fault may well make the oracle's copy crash.
        return True
    if expects == [answer.expect for answer in scenario.answers]:
        return False
    return (
        Judge(FEATURES)
        .judge_under(
            qualified(readings, scenario.rulebook),
            Transcript(scenario.requests, [*map(as_reply, expects)]),
        )
        .failed
    )


def best_first(pool: list[Candidate], values: Mapping[str, float] = WORTH) -> Iterator[Candidate]:
    """Greedy cover, in which a thing is worth less each time that it has been covered."""
    times: Counter[tuple[str, str]] = Counter()

    def worth(index: int) -> float:
        return sum(values[thing[0]] / (1 + times[thing]) ** 3 for thing in pool[index].covers)

    queue = sorted((-worth(index), index) for index in range(len(pool)))
    while queue:
        stale, index = heapq.heappop(queue)
        if worth(index) < -stale * 0.9:
            heapq.heappush(queue, (-worth(index), index))
        else:
            times.update(pool[index].covers)
            yield pool[index]


def _vector(candidate: Candidate, spec: GenerationSpec, number: int) -> Vector:
    scenario = candidate.scenario
    fired = scenario.fired()
    rules = sorted(fired, key=lambda id: (id not in spec.rules, LEDGER[id].general, fired[id], id))
    kills = [name for kind, name in candidate.covers if kind == "fault"]
    notes = f"Generated with seed {spec.seed}: the expectations are the oracle's."
    if spec.changed_from:
        notes += f" It goes otherwise under {spec.changed_from}."
    if kills:
        notes += f" It catches the seeded faults {', '.join(kills)}."
    id = f"generated-{spec.rulebook}-{spec.seed}-{number:05}"
    return scenario.as_vector(id, f"Generated scenario {number}", "generated", rules, notes)
