"""Finds the other rulebooks under which each shipped vector holds. Run it to renew the list."""

import json
from collections import defaultdict
from collections.abc import Iterator

from itayose.oracle.fields import BadRequest
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.timeline import TIMELINE, of_its_venue
from itayose.oracle.tse.eras import ERAS
from itayose.properties.judging import disagreement
from itayose.properties.scenarios import Scenario
from itayose.vectors.carrying import carried
from itayose.vectors.library import DESTINATIONS, shipped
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
            for place in _places_in(rulebook):
                there = carried(vector, place)
                needed = _features_if_it_holds(there)
                # A feature that none of a rulebook's own vectors use may mean nothing there.
                if needed is not None and needed.union(vector.features) <= features[rulebook]:
                    case = json.dumps(there.requests, sort_keys=True)
                    if case not in seen or vector.origin == "document":
                        found[vector.id].append(
                            "+".join([place, *sorted(needed - {*vector.features})])
                        )
                    seen.add(case)
                    break
    return {id: " ".join(found[id]) for id in sorted(found)}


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
    return scenario.features() if holds else None


if __name__ == "__main__":
    DESTINATIONS.write_text(json.dumps(destinations(), indent=0) + "\n", encoding="utf-8")
