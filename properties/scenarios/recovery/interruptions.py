"""Putting restarts and kills into a scenario. They change no reply, so any can have them."""

from collections.abc import Collection
from copy import copy

from itayose.oracle.exchange import Oracle
from itayose.oracle.messages import INTERRUPTIONS, QUERIES, STATELESS, Op
from itayose.oracle.trace import Answer

from ..choices.random_source import RandomSource
from ..constraints.send_constraints import SendConstraints
from ..scenario import Scenario
from .state import State, state_of, written

MAX_WATCHED = 400


def places_by_piece(scenario: Scenario) -> dict[tuple[str, str], list[int]]:
    """Return, for each piece of state and each op that writes it, the requests that do."""
    oracle, places = Oracle(scenario.oracle.readings.chosen), dict[tuple[str, str], list[int]]()
    before: State = {}
    for index, request in enumerate(scenario.requests[:MAX_WATCHED]):
        oracle.answer(request)
        if request["op"] not in (*QUERIES, *STATELESS):
            changed = written(before, before := state_of(oracle))
            for piece in sorted(map(str, changed)) if request["op"] != "reset" else ["reset"]:
                places.setdefault((piece, request["op"]), []).append(index)
    return places


def aimed_places(scenario: Scenario, rng: RandomSource, count: int) -> list[int]:
    """Choose requests to interrupt after. Every piece is as likely, so the rare get their turn."""
    distinct = list(dict.fromkeys(map(tuple, places_by_piece(scenario).values())))
    return [rng.pick(rng.pick(distinct)) for _ in range(count)] if distinct else []


def every_place(scenario: Scenario) -> list[int]:
    passive = (*QUERIES, *STATELESS)
    return [index for index, each in enumerate(scenario.requests) if each["op"] not in passive]


def some_places(scenario: Scenario, rng: RandomSource, is_cheap: bool) -> list[int]:
    """A few, so that a journal grows long; or if interrupting is cheap, often many."""
    if is_cheap and len(scenario.requests) < MAX_WATCHED and rng.chance(0.5):
        share = rng.pick((1, 0.5, 0.2))
        places = [place for place in every_place(scenario) if rng.chance(share)]
    else:
        places = aimed_places(scenario, rng, rng.between(1, 4))
        late = every_place(scenario)[-8:]
        places += [rng.pick(late)] if late and rng.chance(0.3) else []
    # Two in a row find what the first recovery failed to save.
    return places + [place for place in places if rng.chance(0.2)]


def interrupted(scenario: Scenario, places: Collection[tuple[int, Op]]) -> Scenario:
    """Return the scenario with each op put in after the request at its index."""
    changed = copy(scenario)
    changed.requests, changed.answers = list(scenario.requests), list(scenario.answers)
    for index, op in sorted(places, key=lambda place: place[0])[::-1]:
        changed.requests.insert(index + 1, {"op": op})
        changed.answers.insert(index + 1, Answer({"events": []}, []))
    return changed


def without_triggers(scenario: Scenario, constraints: SendConstraints) -> Scenario:
    """Take out of a scenario each interruption that would meet a known fault."""
    met = constraints.triggers_in(scenario.requests, scenario.oracle.readings.chosen)
    for index, names in reversed(list(met)):
        if scenario.requests[index]["op"] in INTERRUPTIONS:
            scenario.avoided = [*scenario.avoided, (names, [])]
            del scenario.requests[index], scenario.answers[index]
    return scenario
