"""Works out which vectors decide each rule. Run it after any change to the oracle or vectors.

A *mistake* is the oracle with one rule wrong: its check never met, its check always met, or a
seeded fault in it. A vector shows a mistake if that oracle fails it under every permitted reading.
Where no vector shows a rule's first mistake without the help of another part, one is generated.
"""

import json
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import click

from itayose.adapters.engine import Transcript
from itayose.adapters.engine_scope import EngineScope
from itayose.adapters.gateway import SHOWN
from itayose.adapters.oracle_engine import as_reply
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.properties.diagnosis import Requests, Shrinker, instruments_in
from itayose.properties.faults import FAULTS, faulty_oracle
from itayose.properties.faults.switching import switched_oracle
from itayose.properties.judging import Judge
from itayose.properties.scenarios import CAMPAIGNS, Scenario, SendConstraints
from itayose.protocol.features import FEATURES, THIRDS
from itayose.vectors import library
from itayose.vectors.deciding import TABLE
from itayose.vectors.parts import PART_OF, PARTS
from itayose.vectors.rules import LEDGER
from itayose.vectors.vector import Vector

from . import destinations

OPTIONAL_PARTS = {id: EngineScope((id,)).avoided_rules for id, p in PARTS.items() if p.optional}
"""With the rules that an engine which omits each cannot be sent."""
BASICS = frozenset({"limit", "session", "auction"})
MAX_DECIDERS = 5
SCENARIOS_TO_SEARCH = 150

MakeOracle = Callable[[Mapping[str, str]], Any]


@dataclass(frozen=True)
class Case:
    id: str
    scenario: Scenario
    met: frozenset[str]
    """The rules that it cites or checks."""
    needs: frozenset[str]
    """The features, optional parts and products that an engine must have to pass it."""
    rules: int

    @staticmethod
    def of(id: str, scenario: Scenario) -> "Case":
        at_work = scenario.at_work()
        checked = {rule for answer in scenario.answers for rule, _ in answer.checks}
        needs = scenario.features() | {
            id for id, rules in OPTIONAL_PARTS.items() if rules & at_work
        }
        needs |= {f"={terms['product']}" for terms in instruments_in(scenario.requests)}
        met = frozenset(checked.union(scenario.fired()))
        return Case(id, scenario, met, frozenset(needs), len(at_work))

    @property
    def cost(self) -> tuple[int, int, int, int, str]:
        parts = len(self.needs.intersection(OPTIONAL_PARTS))
        return parts, len(self.needs), self.rules, len(self.scenario.requests), self.id


def mistakes_in(rule: str) -> Iterator[MakeOracle]:
    yield partial(switched_oracle, rule, lambda number, is_met: False)
    yield from (partial(faulty_oracle, name) for name, f in FAULTS.items() if f.rule == rule)
    yield partial(switched_oracle, rule, lambda number, is_met: True)


def events_that_show(mistake: MakeOracle, scenario: Scenario) -> tuple[str, ...] | None:
    """None if a scenario does not show a mistake; else the kinds of event that it needs to."""
    oracle, replies, right = mistake(scenario.oracle.readings.chosen), [], scenario.replies()
    try:
        for request in scenario.requests:
            replies.append(as_reply(oracle.answer(request).expect))
    except Exception:
        # It has gone wrong at this request, if the rules fix the reply.
        return () if scenario.answers[len(replies)].compared else None

    def fails(*unreported: str) -> bool:
        seen = list(map(EngineScope(unreported=unreported).as_reported, replies))
        checked = Judge(FEATURES).judge_afresh(Transcript(scenario.requests, seen), most_tries=200)
        return checked.failed and checked.judgement.conclusive

    if replies == right or not fails():
        return None
    return () if fails(*SHOWN) else tuple(kind for kind in SHOWN if not fails(kind)) or SHOWN


def holds_under_other_readings(mistake: MakeOracle, scenario: Scenario) -> bool:
    """An engine with another reading may take another path, and never come to the rule."""
    rulebook, chosen = scenario.rulebook, scenario.oracle.readings.chosen
    others = (
        Scenario.of(scenario.requests, rulebook, {**chosen, point: reading})
        for point, taken in scenario.consulted.items()
        for reading in OPEN_POINTS[point].open_readings(rulebook)
        if reading != taken
    )
    changed = (other for other in others if other.replies() != scenario.replies())
    return all(events_that_show(mistake, other) is not None for other in changed)


def deciders(
    mistake: MakeOracle, cases: list[Case], for_any_reading: bool = True
) -> list[tuple[Case, tuple[str, ...]]]:
    """The plainest cases that show a mistake, each for an engine that could run no earlier one."""
    found: list[tuple[Case, tuple[str, ...]]] = []
    for case in cases:
        rivals = [seen for other, seen in found if other.needs <= case.needs]
        if () not in rivals and len(found) < MAX_DECIDERS:
            seen = events_that_show(mistake, case.scenario)
            if seen is not None and not any(set(rival) <= set(seen) for rival in rivals):
                if not for_any_reading or holds_under_other_readings(mistake, case.scenario):
                    found.append((case, seen))
    return found


def cases_of(rulebook: str) -> list[Case]:
    vectors = (vector for vector in library.under_every_rulebook() if vector.rulebook == rulebook)
    cases = (Case.of(v.id, Scenario.of(v.requests, rulebook, v.readings)) for v in vectors)
    fair = (case for case in cases if not case.scenario.oracle.trace.unknown_terms)
    return sorted(fair, key=lambda case: case.cost)


def rules_in(rulebook: str) -> list[str]:
    return [id for id, rule in LEDGER.items() if rulebook in rule.rulebooks]


def entries_for(rule: str, cases: list[Case]) -> list[list[str]]:
    """A rule that is itself largely an open point can be decided only under one reading."""
    relevant = [case for case in cases if rule in case.met]
    for for_any_reading in (True, False):
        shown = (deciders(mistake, relevant, for_any_reading) for mistake in mistakes_in(rule))
        entries = (tuple(" ".join((case.id, *seen)) for case, seen in found) for found in shown)
        if distinct := [list(ids) for ids in dict.fromkeys(entries) if ids]:
            return distinct
    return []


def table_of(rulebook: str) -> dict[str, list[list[str]]]:
    cases = cases_of(rulebook)
    return {rule: entries_for(rule, cases) for rule in rules_in(rulebook)}


def search(
    rulebook: str, rule: str, mistake: MakeOracle, constraints: SendConstraints
) -> Vector | None:
    """Generate a vector that shows a mistake within these constraints, and shrink it."""

    def check(requests: Requests) -> Requests | None:
        if not constraints.admit(requests, {}):
            return None
        scenario = Scenario.of(requests, rulebook, {})
        case = Case.of("", scenario)
        return requests if rule in case.met and deciders(mistake, [case]) else None

    for campaign in (campaign for campaign in CAMPAIGNS if campaign.rulebook == rulebook):
        if set(campaign.needs).issubset(constraints.features):
            count = SCENARIOS_TO_SEARCH // (10 if campaign.kind == "auction" else 1)
            for scenario in islice(campaign.scenarios(rule, constraints, {}), count):
                if 0 < len(scenario.requests) < 200 and check(scenario.requests):
                    small = Scenario.of(Shrinker(scenario.requests, check).shrink(), rulebook, {})
                    id, title = f"minimal-{rulebook}-{rule}", LEDGER[rule].statement
                    return small.as_vector(id, title, "generated", [rule], NOTES)
    return None


NOTES = "Generated: the expectations are the oracle's. It decides its rule with few others."


def minimal_vector(rulebook: str, rule: str, cases: list[Case]) -> Vector | None:
    """Generate a vector for a rule's first mistake, if one can need less than the shipped do."""
    relevant, own = [case for case in cases if rule in case.met], PART_OF[rule].id
    features = BASICS.union(LEDGER[rule].needs, THIRDS & {*LEDGER[rule].needs})
    carried_by = {id for id in OPTIONAL_PARTS if rule in PARTS[id].takes_with}
    others = tuple(id for id in OPTIONAL_PARTS if id not in (own, *carried_by))
    for mistake in mistakes_in(rule):
        if not (found := [case for case, _ in deciders(mistake, relevant)]):
            continue
        needs_another_part = all(case.needs.intersection(others) for case in found)
        extras = min((case.needs & {*FEATURES} - features for case in found), key=len)
        for omits, more in ((others, frozenset[str]()), (others, extras | {"cancel"})):
            if needs_another_part or not extras <= more:
                constraints = SendConstraints(features | more, scope=EngineScope(omits))
                if vector := search(rulebook, rule, mistake, constraints):
                    return vector
        return None
    wide = SendConstraints(frozenset(FEATURES) - {"integer-ids"})
    return next(filter(None, (search(rulebook, rule, m, wide) for m in mistakes_in(rule))), None)


def write_minimal_vectors(rulebooks: list[str]) -> None:
    """Write what each rulebook lacks. What holds in the later ones is carried there first."""
    for rulebook in rulebooks:
        library.collection.cache_clear()
        cases = cases_of(rulebook)
        for earlier in library.collection("minimal"):
            if there := destinations.carried_to(earlier, rulebook):
                _, moved, _ = there
                cases.append(
                    Case.of(moved.id, Scenario.of(moved.requests, rulebook, moved.readings))
                )
        cases.sort(key=lambda case: case.cost)
        for rule in rules_in(rulebook):
            path = library.FOLDER / "minimal" / f"minimal-{rulebook}-{rule}.json"
            if not path.exists() and (vector := minimal_vector(rulebook, rule, cases)):
                path.write_text(vector.to_text(), encoding="utf-8")
                print(f"wrote {vector.id}", flush=True)


def table() -> dict[str, dict[str, list[list[str]]]]:
    with ProcessPoolExecutor() as pool:
        return dict(zip(RULEBOOKS, pool.map(table_of, RULEBOOKS), strict=True))


def renew_table() -> None:
    lines = []
    for rulebook, rules in table().items():
        rows = ",\n".join(f"{json.dumps(rule)}: {json.dumps(ids)}" for rule, ids in rules.items())
        lines.append(f"{json.dumps(rulebook)}: {{\n{rows}\n}}")
        if undecided := [rule for rule, ids in rules.items() if not ids]:
            print(
                f"nothing decides these in {rulebook}; seed a fault in each: {' '.join(undecided)}"
            )
    TABLE.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


@click.command()
@click.option(
    "--generate", is_flag=True, help="First search for plainer vectors. It takes minutes."
)
def main(generate: bool) -> None:
    """Renew the lists of where each vector holds, and of the rules that it decides."""
    if generate:
        todays_first = sorted(RULEBOOKS, key=lambda id: id not in ("tse-2025", "ose-2026"))
        venues = [[id for id in todays_first if id[:3] == venue] for venue in ("tse", "ose", "pri")]
        with ProcessPoolExecutor() as pool:
            list(pool.map(write_minimal_vectors, venues))
    destinations.renew()
    renew_table()


if __name__ == "__main__":
    main()
