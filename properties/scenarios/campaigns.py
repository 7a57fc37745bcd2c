"""The campaigns: one for each rulebook's orders, and one for its auction."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from itayose.oracle.rulebooks import RULEBOOKS

from .choices.random_source import RandomSource, SeededSource
from .choices.swarm import PLAINEST, Draw, SwarmConfig, derive_seed, draw_swarms, swarms_and_seeds
from .constraints.send_constraints import SendConstraints
from .coverage.situations import Situation, Tracker
from .coverage.targets import Coverage, reachable
from .generators.aiming import Aimer
from .generators.auctions import AuctionGenerator
from .generators.base import Brief, ScenarioEnds
from .generators.continuous import ContinuousGenerator
from .generators.large_book import play_large_book
from .generators.osaka.day import OsakaGenerator
from .generators.tokyo.day import TokyoGenerator
from .recovery.interruptions import interrupted, some_places, without_triggers
from .rule_changes import changed_part
from .scenario import Scenario

NO_BRIEF = Brief()
EXPANSIONS_OF_A_SHAPE = 6
FLOOR = 10_000
PART_FOR_CHANGES = 5
"""A campaign that keeps to what changed has one part in so many of the time and the floor."""
MAX_PASSED_OVER = 3
MAX_DRAWS_FOR_A_CHANGE = 20


@dataclass(frozen=True)
class Campaign:
    rulebook: str
    kind: str
    needs: tuple[str, ...]
    weight: float
    """Its share of the time."""
    gen: type[ContinuousGenerator | TokyoGenerator | OsakaGenerator | AuctionGenerator]
    compared_with: str | None = None
    """A rulebook. Scenarios that go the same way under it are passed over."""
    only_changes: bool = False
    """Otherwise some of those are still sent."""

    def narrowed(self, compared_with: str, only_changes: bool) -> "Campaign":
        weight = self.weight / PART_FOR_CHANGES
        return replace(self, weight=weight, compared_with=compared_with, only_changes=only_changes)

    @property
    def id(self) -> str:
        return f"fuzz-{self.rulebook}-{self.kind}"

    @property
    def floor(self) -> int:
        """The minimum of replies that it must check. A run with fewer is *thin*, and says so."""
        whole = FLOOR // 10 if self.kind == "auction" else FLOOR
        return whole // PART_FOR_CHANGES if self.compared_with else whole

    def scenarios(
        self,
        stream: str,
        constraints: SendConstraints,
        readings: Mapping[str, str],
        draw: Draw = draw_swarms,
        situations: list[Situation] | None = None,
    ) -> Iterator[Scenario]:
        """Endless, and the same for the same arguments. The first go right up to each limit.

        They aim at `situations`: by default, all that can be reached.
        """
        edges, misses = list(constraints.limits.to_json()), 0
        max_misses = MAX_DRAWS_FOR_A_CHANGE if self.only_changes else MAX_PASSED_OVER
        name = f"{stream} {self.id}"
        situations = self.situations(constraints.features) if situations is None else situations
        coverage = Coverage(situations, derive_seed(name))
        for swarm, seed in swarms_and_seeds(name, EXPANSIONS_OF_A_SHAPE, draw):
            edge = edges.pop(0) if edges else None
            aims = [] if edge else coverage.next_aims()
            brief = Brief(edge, aims, Tracker() if coverage.is_worth_tracking(aims) else None)
            scenario = self.scenario(swarm, SeededSource(seed), constraints, readings, brief)
            coverage.put_off(aims[max(scenario.aims_tried, 1) :])
            if self.compared_with and (self.only_changes or not edge):
                if changed := changed_part(scenario, self.compared_with):
                    scenario = changed
                elif (misses := misses + 1) <= max_misses:
                    continue
                elif self.only_changes:
                    scenario = Scenario(self.rulebook, readings)  # so that the caller can give up
            misses = 0
            coverage.note(scenario.situations)
            yield scenario

    def situations(self, features: Collection[str]) -> list[Situation]:
        """Those that it can reach with these features."""
        return [] if self.kind == "auction" else reachable(self.rulebook, features)

    def scenario(
        self,
        swarm: SwarmConfig,
        rng: RandomSource,
        constraints: SendConstraints,
        readings: Mapping[str, str],
        brief: Brief = NO_BRIEF,
    ) -> Scenario:
        scenario = Scenario(self.rulebook, readings)
        swarm = replace(swarm, long=False) if brief.aims else swarm
        with suppress(ScenarioEnds):
            gen = self.gen(scenario, swarm, rng, constraints, brief)
            gen.begin()
            for aim in brief.aims:
                scenario.aims_tried += 1
                gen.attempt(partial(Aimer(gen).aim_at, aim))
            gen.play()
        if brief.tracker:
            scenario.situations = brief.tracker.reached
        if ops := constraints.interruptions:
            is_cheap = ops == ("restart",) and not constraints.gateway
            places = [(index, rng.pick(ops)) for index in some_places(scenario, rng, is_cheap)]
            return without_triggers(interrupted(scenario, places), constraints)
        return scenario

    def large_book(
        self, size: int, stream: str, constraints: SendConstraints, readings: Mapping[str, str]
    ) -> Scenario:
        scenario, rng = Scenario(self.rulebook, readings), SeededSource(derive_seed(stream, size))
        with suppress(ScenarioEnds):
            gen = self.gen(scenario, PLAINEST, rng, constraints, Brief(aims=[("large-book",)]))
            gen.queries_often = False
            gen.begin()
            play_large_book(gen, size)
        return scenario


def _campaigns() -> Iterator[Campaign]:
    for id, rulebook in RULEBOOKS.items():
        if rulebook.itayose:
            yield Campaign(id, "auction", ("auction",), 1, AuctionGenerator)
        if id == "price-time":
            yield Campaign(id, "orders", ("limit",), 12, ContinuousGenerator)
        elif rulebook.venue:
            gen = TokyoGenerator if id.startswith("tse") else OsakaGenerator
            yield Campaign(id, "session", ("limit", "session"), 8, gen)


CAMPAIGNS = tuple(_campaigns())
