"""Making the probes: for each open point, short scenarios that tell its readings apart.

Run as `python -m itayose.properties.authoring.probes FOLDER [POINT...]` after adding an open point.
It writes the probes that FOLDER lacks.
"""

import sys
from collections.abc import Collection, Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial
from itertools import chain, combinations, islice, pairwise
from pathlib import Path
from random import Random
from typing import NamedTuple, cast

from itayose.adapters.fix.set_up import an_instrument
from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import QUERIES, Instrument, Request
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.prices import OPPOSITE, format_price
from itayose.oracle.timeline import TIMELINE
from itayose.properties.diagnosis import Requests, Shrinker
from itayose.properties.judging import Judge, qualified
from itayose.properties.scenarios import CAMPAIGNS, Scenario, SendConstraints
from itayose.protocol.features import FEATURES, THIRDS, UNUSUAL
from itayose.vectors.carrying import carried
from itayose.vectors.library import collection, shipped
from itayose.vectors.rules import LEDGER
from itayose.vectors.vector import Vector, read_vector

BASICS = frozenset({"limit", "session", "auction"})
EVERYTHING = frozenset(FEATURES) - {*QUERIES, *THIRDS, "validation", "integer-ids"}
UNUSUAL_NEEDS = {"off-tick-centre": "off-tick-base", "dcb-ticks": "product-terms"}
BY_DATE = ("widening-scheme", "listing-funari")
SCENARIOS = 6000
SCENARIOS_IF_MASKED = 500
"""Fewer, since another reading often leaves a point nothing to decide."""
NEIGHBOURS_A_SCENARIO, MAX_VARIED = 4, 40
MADE: list[Vector] = []
SCENARIOS_TO_SPARE_A_FEATURE = 150


class Question(NamedTuple):
    """Two readings to be told apart, for an engine that takes `others` on other points."""

    rulebook: str
    point: str
    pair: tuple[str, str]
    others: Mapping[str, str]

    @property
    def readings(self) -> dict[str, str]:
        return {**self.others, self.point: self.pair[0]}

    def settled_by(self, requests: Requests, features: Collection[str]) -> Requests | None:
        """The requests as far as the first whose reply differs between the two readings."""
        try:
            scenario = Scenario.of(requests, self.rulebook, self.readings)
        except BadRequest:
            return None
        if self.point not in scenario.consulted or not scenario.is_fair_to(features):
            return None
        other = qualified({**self.others, self.point: self.pair[1]}, self.rulebook)
        mismatch = Judge(features).follow(scenario.exchanges, other).mismatch
        return requests[: mismatch.index + 1] if mismatch else None


def search(question: Question, features: Collection[str], scenarios: int) -> Requests | None:
    """Look among the venue's shipped vectors and their neighbours, then among fresh scenarios."""
    rulebook, point = question.rulebook, question.point
    campaigns = [campaign for campaign in CAMPAIGNS if campaign.rulebook == rulebook]
    campaign = campaigns[0 if point in ("off-tick-centre", "auction-candidates") else -1]
    fresh = campaign.scenarios("probe", SendConstraints(features), question.readings)
    likely = (run.requests for run in islice(fresh, scenarios) if point in run.consulted)
    if rulebook == "tse-2019" and point in BY_DATE:
        likely = (list(map(late_in_the_era, requests)) for requests in likely)
    check = partial(question.settled_by, features=features)
    earlier = list(earlier_cases(rulebook, point))
    near = islice(neighbours(earlier), NEIGHBOURS_A_SCENARIO * scenarios)
    found = next(filter(None, map(check, chain(earlier, near, likely))), None)
    return found and Shrinker(found, check).shrink()


def neighbours(cases: list[Requests]) -> Iterator[Requests]:
    """Endless small variations on the shorter cases: a request dropped, or repeated elsewhere,
    or with its price moved, its side turned or its time put off."""
    rng, short = Random(0), [case for case in cases if len(case) <= MAX_VARIED]
    while short:
        case = list(rng.choice(short))
        prices = sorted({Decimal(r["price"]) for r in case if r.get("price")})
        step = min((high - low for low, high in pairwise(prices)), default=Decimal(1))
        for number in range(rng.randint(1, 4) if len(case) > 1 else 0):
            place = rng.randrange(1, len(case) + 1)
            request = case[rng.randrange(1, len(case))].copy()
            if request["op"] == "clock":
                delay = timedelta(minutes=rng.choice((1, 5, 15)))
                later = [
                    r | {"time": _put_off(r["time"], delay)} if "time" in r else r for r in case
                ]
                case[place:] = later[place:]
            elif request["op"] == "new":
                request["id"] = f"v{number}"
                if rng.random() < 0.3:
                    request["side"] = OPPOSITE[request["side"]]
                if "price" in request:
                    request["price"] = format_price(rng.choice(prices) + step * rng.randint(-3, 3))
                case[place : place + rng.randint(0, 1)] = [request]
        yield case


def _put_off(time: str, delay: timedelta) -> str:
    return (datetime.fromisoformat(time) + delay).isoformat()


def late_in_the_era(request: Request) -> Request:
    """From the fuzzer's week in 2019 to one in 2023 that had no holiday either."""
    if "time" not in request:
        return request
    return request | {"time": _put_off(request["time"], timedelta(weeks=209))}


def earlier_cases(rulebook: str, point: str) -> Iterator[Requests]:
    """The vectors that name the point, moved to this rulebook's dates. They spare a search."""
    if point == "amend-to-zero":
        yield from (amended_to_nothing(rulebook, qty) for qty in (0, -1))
    for vector in (*shipped(), *MADE):
        if point in vector.readings and vector.rulebook[:3] == rulebook[:3]:
            yield (
                vector.requests
                if vector.rulebook == rulebook
                else carried(vector, rulebook).requests
            )


def amended_to_nothing(rulebook: str, qty: int) -> Requests:
    """Too rare to be searched for."""
    reset: Request = {"op": "reset", "rulebook": rulebook}
    instrument: Instrument = {
        "product": "generic",
        "reference_price": "1000",
        "lot": 1,
        "tick": "1",
    }
    if rulebook in TIMELINE:
        reset["time"] = f"{TIMELINE[rulebook].quiet_monday}T10:00:00"
        instrument = cast(Instrument, an_instrument(rulebook))
    lot, price = instrument["lot"], instrument["reference_price"]
    order: Request = {"op": "new", "symbol": "X", "type": "limit", "price": price, "member": "A"}
    return [
        reset | {"instruments": [instrument | {"symbol": "X"}]},
        order | {"id": "o1", "side": "sell", "qty": 2 * lot},
        order | {"id": "o2", "side": "buy", "qty": lot},
        {"op": "amend", "id": "o1", "symbol": "X", "qty": qty * lot},
    ]


def plainest(question: Question) -> Requests | None:
    """Find a case with as few features as will do, so that the most engines can be sent it."""
    features = EVERYTHING - (UNUSUAL - {UNUSUAL_NEEDS.get(question.point)})
    found = search(question, features, SCENARIOS_IF_MASKED if question.others else SCENARIOS)
    needed = Scenario.of(found or [], question.rulebook, question.readings).features()
    for feature in sorted(needed - BASICS):
        if plainer := search(question, features - {feature}, SCENARIOS_TO_SPARE_A_FEATURE):
            found, features = plainer, features - {feature}
    return found


def probe(id: str, rulebook: str, point: str, others: Mapping[str, str]) -> Vector | None:
    """Make a probe for each pair of readings that the point's earlier probes do not tell apart."""
    mine = [
        v for v in (*collection("probes"), *MADE) if v.id.startswith(f"probe-{rulebook}-{point}")
    ]
    known, cases = [vector.requests for vector in mine], list[Requests]()
    readings = OPEN_POINTS[point].open_readings(rulebook) if others else OPEN_POINTS[point].readings
    for pair in combinations(readings, 2):
        question = Question(rulebook, point, pair, others)
        if not any(question.settled_by(case, EVERYTHING) for case in (*known, *cases)):
            cases += filter(None, [plainest(question)])
    if not cases:
        return None
    scenario = Scenario.of(chain(*cases), rulebook, others)
    if not scenario.is_fair_to(EVERYTHING):
        return None
    fired = list(scenario.fired())
    rules = [rule for rule in fired if point in LEDGER[rule].open_points] or fired[-1:]
    notes = "Generated: the expectations are the oracle's, under the readings named."
    return scenario.as_vector(id, OPEN_POINTS[point].question, "generated", rules, notes)


def write_probes(folder: Path, rulebook: str, point: str) -> None:
    """Write the point's probe, and one more for each other reading under which that is blind."""

    def write(suffix: str, others: Mapping[str, str]) -> None:
        id = f"probe-{rulebook}-{point}{suffix}"
        if not (folder / f"{id}.json").exists() and (vector := probe(id, rulebook, point, others)):
            (folder / f"{id}.json").write_text(vector.to_text(), encoding="utf-8")
            MADE.append(vector)

    write("", {})
    if not (path := folder / f"probe-{rulebook}-{point}.json").exists():
        return print(f"no scenario tells the readings of {point} apart under {rulebook}")
    for other in read_vector(path).readings.keys() - {point}:
        for reading in OPEN_POINTS[other].open_readings(rulebook)[1:]:
            write(f".with-{other}-{reading}", {other: reading})


if __name__ == "__main__":
    for id in sys.argv[2:] or OPEN_POINTS:
        for rulebook in OPEN_POINTS[id].rulebooks[::-1]:
            write_probes(Path(sys.argv[1]), rulebook, id)
