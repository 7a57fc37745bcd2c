"""Finds the other rulebooks under which each shipped vector holds. `deciding` renews the list."""

import json
from collections import defaultdict
from collections.abc import Iterator

from itayose.oracle.fields import BadRequest
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.timeline import TIMELINE, of_its_venue
from itayose.oracle.tse.eras import ERAS
from itayose.properties.judging import disagreement
from itayose.properties.scenarios import Scenario
from itayose.protocol.features import as_stored
from itayose.vectors.carrying import carried
from itayose.vectors.library import DESTINATIONS, collection, shipped, under_every_rulebook
from itayose.vectors.vector import Vector


def destinations() -> dict[str, str]:
    """By id. A case that a rulebook already has is not carried to it again."""
    features: defaultdict[str, set[str]] = defaultdict(set)
    for vector in shipped():
        features[vector.rulebook].update(vector.features)
    found: defaultdict[str, list[str]] = defaultdict(list)
    seen = {json.dumps(vector.requests, sort_keys=True) for vector in shipped()}
    for vector in (vector for vector in shipped() if vector.rulebook in TIMELINE):
        for rulebook in of_its_venue(vector.rulebook):
            if rulebook == vector.rulebook:
                continue
            if holding := carried_to(vector, rulebook):
                place, there, needed = holding
                # A feature that none of a rulebook's own vectors use may mean nothing there.
                if needed.union(vector.features) <= features[rulebook]:
                    case = json.dumps(there.requests, sort_keys=True)
                    if case not in seen or vector.origin == "document":
                        more = sorted(needed.difference(vector.features))
                        found[vector.id].append("+".join([place, *more]))
                    seen.add(case)
    return {id: " ".join(found[id]) for id in sorted(found)}


def carried_to(vector: Vector, rulebook: str) -> tuple[str, Vector, set[str]] | None:
    """The place in a rulebook at which a vector holds, the vector there, and what it needs."""
    is_related = vector.rulebook in TIMELINE and rulebook in of_its_venue(vector.rulebook)
    for place in _places_in(rulebook) if is_related else ():
        there = carried(vector, place)
        if (needed := _features_if_it_holds(there)) is not None:
            return place, there, needed
    return None


def _places_in(rulebook: str) -> Iterator[str]:
    tables = ERAS[rulebook].tick_tables if rulebook in ERAS else ()
    yield from [f"{rulebook}:{table}" for table in tables] or [rulebook]


def _features_if_it_holds(vector: Vector) -> set[str] | None:
    """What it needs, if its rulebook permits its readings and fixes its replies as they stand."""
    rulebook = vector.rulebook
    try:
        scenario = Scenario.of(vector.requests, rulebook, vector.readings)
    except BadRequest:
        return None
    holds = (
        not any(answer.undefined for answer in scenario.answers)
        and not scenario.oracle.trace.unknown_terms
        and all(r in OPEN_POINTS[p].open_readings(rulebook) for p, r in scenario.consulted.items())
        and disagreement(vector, scenario) is None
    )
    return set(as_stored(scenario.features())) if holds else None


def renew() -> None:
    collection.cache_clear()
    DESTINATIONS.write_text(json.dumps(destinations(), indent=0) + "\n", encoding="utf-8")
    under_every_rulebook.cache_clear()
