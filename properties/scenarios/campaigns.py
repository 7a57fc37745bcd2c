"""The campaigns: one for each rulebook's orders, and one for its auction."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

from itayose.oracle.messages import Request
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.protocol.features import lacking

from .choices.random_source import RandomSource, SeededSource
from .choices.swarm import PLAINEST, Draw, SwarmConfig, derive_seed, draw_swarms, swarms_and_seeds
from .constraints.send_constraints import SendConstraints
from .constraints.triggers import Trigger
from .corpus import Entry, corpus_of
from .generators.actions import Swarm
from .generators.auctions import AuctionGenerator
from .generators.base import Generator, ScenarioEnds
from .generators.continuous import ContinuousGenerator
from .generators.large_book import play_large_book
from .generators.osaka.day import OsakaGenerator
from .generators.tokyo.day import TokyoGenerator
from .recovery.interruptions import interrupted, some_places, without_triggers
from .rule_changes import changed_part
from .scenario import Scenario, unpacked

EXPANSIONS_OF_A_SHAPE = 6
FLOOR = 10_000
SHARE_SPLICED = 0.5
PART_FOR_CHANGES = 5
"""A campaign that keeps to what changed has one part in so many of the time and the floor."""
MAX_PASSED_OVER = 3
MAX_DRAWS_FOR_A_CHANGE = 20


class Recipe(NamedTuple):
    """All that decides one scenario, so that any process can make it."""

    swarm: SwarmConfig
    seed: int
    edge: str | None = None
    """The engine's limit that it must reach."""
    entry: int | None = None
    """The entry of the corpus that it is."""
    may_splice: bool = False


Made = tuple[Scenario, Scenario | None]
"""A scenario, and if another rulebook is compared, the part of it that goes otherwise there."""
Maker = Callable[
    [Callable[[Recipe], Made], Iterator[Recipe], Mapping[str, Trigger]], Iterator[Made]
]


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

    @property
    def corpus(self) -> list[Entry]:
        return [] if self.kind == "auction" else corpus_of(self.rulebook)

    def situations(self, features: Collection[str]) -> list[str]:
        """Those of the corpus that an engine with these features can be put through."""
        return [entry.situation for entry in self.corpus if not lacking(entry.features, features)]

    def scenarios(
        self,
        stream: str,
        constraints: SendConstraints,
        readings: Mapping[str, str],
        draw: Draw = draw_swarms,
        *,
        sends_corpus: bool = False,
        splices: bool = True,
        make_each: Maker | None = None,
    ) -> Iterator[Scenario]:
        """Endless, and the same for the same arguments.

        The first go right up to each limit. Then comes the corpus, and then fresh scenarios.
        """
        drawn = swarms_and_seeds(f"{stream} {self.id}", EXPANSIONS_OF_A_SHAPE, draw)
        edges = [Recipe(*next(drawn), edge) for edge in constraints.limits.to_json()]
        entries = (Recipe(PLAINEST, n, entry=n) for n in range(len(self.corpus) * sends_corpus))
        fresh = (Recipe(*each, may_splice=splices) for each in drawn)
        make, recipes = partial(self.make, constraints, readings), chain(edges, entries, fresh)
        made = make_each(make, recipes, constraints.triggers) if make_each else map(make, recipes)
        if not self.only_changes:
            yield from (scenario for scenario, _ in islice(made, len(edges)))
        misses, max_misses = 0, MAX_DRAWS_FOR_A_CHANGE if self.only_changes else MAX_PASSED_OVER
        for scenario, changed in made:
            if scenario.is_of_the_corpus and not scenario.requests[1:]:
                continue
            if self.compared_with and not changed:
                if (misses := misses + (not scenario.is_of_the_corpus)) <= max_misses:
                    continue
                if self.only_changes:
                    scenario = Scenario(self.rulebook, readings)  # so that the caller can give up
            misses = 0
            yield changed or scenario

    def make(
        self, constraints: SendConstraints, readings: Mapping[str, str], recipe: Recipe
    ) -> Made:
        rng, corpus = SeededSource(recipe.seed), self.corpus if recipe.may_splice else ()
        if recipe.entry is not None:
            scenario = self._replayed(self.corpus[recipe.entry], rng, constraints, readings)
        else:
            parent = rng.pick(corpus).requests if corpus and rng.chance(SHARE_SPLICED) else None
            scenario = self.scenario(recipe.swarm, rng, constraints, readings, recipe.edge, parent)
            if parent and not scenario.requests:
                scenario = self.scenario(recipe.swarm, rng, constraints, readings)
        return scenario, changed_part(scenario, self.compared_with) if self.compared_with else None

    def scenario(
        self,
        swarm: SwarmConfig,
        rng: RandomSource,
        constraints: SendConstraints,
        readings: Mapping[str, str],
        edge: str | None = None,
        parent: list[Request] | None = None,
    ) -> Scenario:
        """With a `parent`, its actions are spliced into that scenario."""
        scenario = Scenario(self.rulebook, readings)
        with suppress(ScenarioEnds):
            gen = self.gen(scenario, swarm, rng, constraints, edge)
            if self.kind == "auction":
                gen.begin()
            else:
                _play(gen, parent)
        if ops := constraints.interruptions:
            is_cheap = ops == ("restart",) and not constraints.gateway
            places = [(index, rng.pick(ops)) for index in some_places(scenario, rng, is_cheap)]
            return without_triggers(interrupted(scenario, places), constraints)
        return scenario

    def _replayed(
        self,
        entry: Entry,
        rng: RandomSource,
        constraints: SendConstraints,
        readings: Mapping[str, str],
    ) -> Scenario:
        """As much of it as the engine may be sent."""
        scenario = Scenario(self.rulebook, readings)
        scenario.is_of_the_corpus, lacks = True, lacking(entry.features, constraints.features)
        scenario.situation = None if lacks else entry.situation
        with suppress(ScenarioEnds):
            gen = self.gen(scenario, PLAINEST, rng, constraints)
            gen.choose_habits()
            gen.follow(entry.requests, checks_features=bool(lacks))
        return scenario

    def large_book(
        self, size: int, stream: str, constraints: SendConstraints, readings: Mapping[str, str]
    ) -> Scenario:
        corpus_of.cache_clear()  # This sets the run's peak of memory.
        scenario, rng = Scenario(self.rulebook, readings), SeededSource(derive_seed(stream, size))
        with suppress(ScenarioEnds):
            gen = self.gen(scenario, PLAINEST, rng, constraints)
            gen.settings, gen.queries_often = ["large-book"], False
            gen.choose_habits()
            gen.accounts = ""
            gen.begin()
            play_large_book(gen, size)
        return unpacked(*scenario.packed())  # The oracle's book is not to be held as well.


def _play(gen: Generator[Any], parent: list[Request] | None) -> None:
    swarm = Swarm(gen)
    gen.choose_habits()
    if parent is None:
        gen.begin()
        swarm.play(gen.some_length())
        return gen.finish()
    cut = gen.between(1, len(parent))
    gen.keep_clear_of(parent)
    gen.follow(parent[:cut])
    if gen.chance(0.5):
        swarm.play(gen.between(1, 4))
        gen.follow(parent[cut:])
        swarm.play(gen.between(0, 3))
    else:
        swarm.play(gen.between(3, 20))
    gen.finish()


def _campaigns() -> Iterator[Campaign]:
    for id, rulebook in RULEBOOKS.items():
        if id == "price-time":
            yield Campaign(id, "orders", ("limit",), 12, ContinuousGenerator)
        elif rulebook.venue:
            gen = TokyoGenerator if id.startswith("tse") else OsakaGenerator
            yield Campaign(id, "session", ("limit", "session"), 8, gen)
        if rulebook.itayose:
            yield Campaign(id, "auction", ("auction",), 1, AuctionGenerator)


CAMPAIGNS = tuple(_campaigns())
