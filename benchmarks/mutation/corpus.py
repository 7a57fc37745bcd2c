"""The killers: every shipped vector, and a fixed corpus of the fuzzer's scenarios."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, zip_longest

import orjson

from itayose.adapters.oracle_engine import OracleEngine
from itayose.oracle.messages import Request
from itayose.oracle.open_points import OPEN_POINTS
from itayose.properties.judging import disagreement
from itayose.properties.scenarios import CAMPAIGNS, Campaign, Scenario, SendConstraints
from itayose.protocol.features import FEATURES
from itayose.vectors.library import collection, shipped

from . import reach
from .mutants import Mutant

REQUESTS_A_RULEBOOK = 60_000
"""Under all the sets of readings together. An auction counts once for each of its orders."""

Readings = Mapping[str, str]
NamedCase = tuple[str, str, Readings, list[Request]]
"""Its name, its rulebook, the readings that the engine declares, and the requests."""


def _nth_readings(*nths: int) -> dict[str, str]:
    return {
        id: list(point.readings)[nths[number % len(nths)]]
        for number, (id, point) in enumerate(OPEN_POINTS.items())
    }


READINGS: dict[str, tuple[Readings, float]] = {
    "default": ({}, 0.4),
    "second": (_nth_readings(1), 0.2),
    "odd": (_nth_readings(0, -1), 0.2),
    "even": (_nth_readings(-1, 0), 0.2),
}
"""Each set, with its share of the fuzzing. Between them they take every reading."""


@dataclass(frozen=True)
class Case:
    """Kept as bytes, so that a fork has few pages to copy."""

    name: str
    rulebook: str
    readings: Readings
    size: int
    requests: bytes
    replies: bytes
    """The unmutated oracle's, one a line."""


class Killers:
    """Cases, and for each statement of the oracle, the ones that run it."""

    def __init__(self, scenarios: Iterable[NamedCase]) -> None:
        self.cases: list[Case] = []
        self._runs: dict[reach.Place, int] = {}
        oracle, self._at_import = reach.marked_oracle()
        for name, rulebook, readings, requests in scenarios:
            reach.reached.clear()
            engine = OracleEngine(readings, make_oracle=oracle)
            replies = b"\n".join(orjson.dumps(engine.handle(request)) for request in requests)
            bit = 1 << len(self.cases)
            for place in reach.reached:
                self._runs[place] = self._runs.get(place, 0) | bit
            packed = orjson.dumps(requests)
            self.cases.append(Case(name, rulebook, readings, _size(requests), packed, replies))

    def reaching(self, mutant: Mutant) -> list[Case]:
        """What is run at import, such as a table, may bear on any case of its venue."""
        place = (mutant.file, mutant.statement)
        if place in self._at_import:
            venue = mutant.file.rpartition("/")[0]
            return [case for case in self.cases if case.rulebook.startswith(venue)]
        bits = f"{self._runs.get(place, 0):b}"[::-1]
        return [case for case, bit in zip(self.cases, bits, strict=False) if bit == "1"]


def _size(requests: list[Request]) -> int:
    return sum(len(request.get("orders", ())) or 1 for request in requests)


def vectors() -> Iterator[NamedCase]:
    """As in `itayose test`, an engine with other readings is sent a vector too, and judged by the
    oracle under those readings. To save time that is tried only where the readings matter to the
    oracle, and for the regression vectors, where they may matter to a mutant alone."""
    regression = {vector.id for vector in collection("regression")}
    for vector in sorted(shipped(), key=lambda vector: _size(vector.requests)):
        scenario = Scenario.of(vector.requests, vector.rulebook, vector.readings)
        if difference := disagreement(vector, scenario):
            raise SystemExit(f"the oracle fails {vector.id}: {difference}")
        yield vector.id, vector.rulebook, vector.readings, vector.requests
        taken = [scenario.consulted]
        for name, (readings, _) in READINGS.items():
            other = Scenario.of(vector.requests, vector.rulebook, readings)
            is_new = other.consulted not in taken or (vector.id in regression and bool(readings))
            if is_new and not any(answer.undefined for answer in other.answers):
                taken.append(other.consulted)
                yield f"{vector.id} {name}", vector.rulebook, readings, vector.requests


def fuzzing() -> Iterator[NamedCase]:
    """The campaigns take turns, so that any first part of the corpus is a fair sample of it."""
    # Each is made whole, since only one rulebook's corpus is held at a time.
    streams = [list(_stream(campaign, name)) for name in READINGS for campaign in CAMPAIGNS]
    return filter(None, chain.from_iterable(zip_longest(*streams)))


def _stream(campaign: Campaign, name: str) -> Iterator[NamedCase]:
    readings, share = READINGS[name]
    weights = sum(each.weight for each in CAMPAIGNS if each.rulebook == campaign.rulebook)
    left = REQUESTS_A_RULEBOOK * share * campaign.weight / weights
    scenarios = campaign.scenarios(f"mutation {name}", SendConstraints(FEATURES), readings)
    for number, scenario in enumerate(scenarios):
        left -= _size(scenario.requests)
        if left < 0:
            return
        if scenario.requests:
            yield f"{campaign.id} {name} {number}", campaign.rulebook, readings, scenario.requests
