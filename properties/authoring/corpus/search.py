"""The long search: start from the vectors, and build on whatever reaches something new."""

from collections import Counter
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from itayose.oracle.messages import Request
from itayose.properties.scenarios import (
    Campaign,
    Scenario,
    SeededSource,
    SendConstraints,
    short_swarms,
    swarms_and_seeds,
)
from itayose.protocol.features import FEATURES
from itayose.vectors.library import vectors_of

from .feedback import Reach, Signal, reach_of
from .neighbours import neighbours
from .slips import Slip, shown_by

SENT = frozenset(FEATURES) - {"integer-ids"}
LONGEST, LONGEST_PARENT = 90, 70
SHARE_SPLICED, SHARE_PLAIN, RIVAL_PARENTS = 0.6, 0.3, 3
MAX_SLIPS_IN_A_SCENARIO = 40
TIRING = {True: 1, False: 0.3}
"""How much a try at a slip counts against the next, by whether it showed."""


class Found(NamedTuple):
    requests: list[Request]
    signals: dict[int, tuple[int, ...]]
    """Each by its number, with the requests at which it is reached."""


class Search:
    def __init__(self, campaign: Campaign) -> None:
        self._campaign, self._rng = campaign, Random(campaign.id)
        self.numbers: dict[Signal, int] = {}
        self.times: Counter[int] = Counter()
        """How many scenarios have reached each signal."""
        self.by_vectors: set[int] = set()
        self.found: list[Found] = []
        self._parents: list[Found] = []
        self._tired: dict[tuple[tuple[str, ...], str], float] = {}

    def run(self, budget: int) -> Iterator[int]:
        """Go on for so many requests. Yield the count after each scenario."""
        campaign, rng, spent = self._campaign, self._rng, 0
        self._start()
        for swarm, seed in swarms_and_seeds(f"corpus {campaign.id}", 1, short_swarms):
            # Many engines lack many features, so some scenarios do without.
            is_plain = rng.random() < SHARE_PLAIN
            kept = (f for f in FEATURES if f in SENT and not (is_plain and rng.random() < 0.4))
            constraints = SendConstraints({*kept, *campaign.needs})
            parent = self._some_parent() if rng.random() < SHARE_SPLICED else None
            scenario = campaign.scenario(swarm, SeededSource(seed), constraints, {}, None, parent)
            if 1 < len(scenario.requests) <= LONGEST:
                self.found.append(self._study(scenario))
                yield (spent := spent + len(scenario.requests))
                if spent >= budget:
                    return

    def _start(self) -> None:
        """Study the vectors, the corpus as it stands, and the vectors' neighbours."""
        vectors = [vector.requests for vector in vectors_of(self._campaign.rulebook).values()]
        days = list(filter(None, map(self._if_fit, vectors)))
        for scenario in days:
            self.by_vectors.update(self._study(scenario).signals)
        kept = (entry.requests for entry in self._campaign.corpus)
        for scenario in filter(None, map(self._if_fit, kept)):
            self.found.append(self._study(scenario, 3 * MAX_SLIPS_IN_A_SCENARIO))
        near = (each for scenario in days for each in neighbours(scenario.requests))
        self.found += map(self._study, filter(None, map(self._if_fit, near)))

    def _if_fit(self, requests: list[Request]) -> Scenario | None:
        ops = [request["op"] for request in requests]
        if ops[0] != "reset" or {"reset", "auction", "terms"} & {*ops[1:]} or len(ops) > LONGEST:
            return None
        scenario = Scenario.of(requests, self._campaign.rulebook, {})
        return scenario if scenario.is_fair_to(SENT) else None

    def _some_parent(self) -> list[Request]:
        """Of a few, the one that reaches most that is rare, for its length."""

        def worth(found: Found) -> float:
            return sum(1 / self.times[signal] for signal in found.signals) / len(found.requests)

        return max(self._rng.choices(self._parents, k=RIVAL_PARENTS), key=worth).requests

    def _study(self, scenario: Scenario, most_slips: int = MAX_SLIPS_IN_A_SCENARIO) -> Found:
        reach = reach_of(scenario)
        for step, rules, slip in self._slips_to_try(reach)[:most_slips]:
            at = shown_by(scenario, step, slip)
            for rule in rules:
                key = slip.sort, rule
                self._tired[key] = self._tired.get(key, 0) + TIRING[at is not None]
                if at is not None:
                    reach.signals["slip", *slip.sort, rule] = step, at
                    writer = rule if slip.sort[-1] == "unchanged" else ""
                    for reader in scenario.answers[at].rules[-2:]:
                        reach.signals["slip", *slip.sort, writer, "seen by", reader] = step, at
        numbers = self.numbers
        signals = {numbers.setdefault(s, len(numbers)): at for s, at in reach.signals.items()}
        found = Found(scenario.requests, signals)
        if len(found.requests) <= LONGEST_PARENT and not all(map(self.times.get, signals)):
            self._parents.append(found)
        self.times.update(signals.keys())
        return found

    def _slips_to_try(self, reach: Reach) -> list[tuple[int, list[str], Slip]]:
        """Each try runs the scenario again, so the most go to slips that have had the fewest."""
        chosen: dict[tuple[object, ...], tuple[float, int, list[str], Slip]] = {}
        for step, rules, slip in reach.slips:
            tired = min([self._tired.get((slip.sort, rule), 0) for rule in rules])
            if (luck := self._rng.random() * (1 + tired) ** 2) < 2:
                key = slip.sort, *rules
                if key not in chosen or luck < chosen[key][0]:
                    chosen[key] = luck, step, rules, slip
        ranked = sorted(chosen.values(), key=lambda each: each[0])
        return [each[1:] for each in ranked]
