"""Making the probes: for each open point, short scenarios that tell its readings apart.

Run as `python -m itayose.properties.authoring.probes FOLDER` after adding an open point. It writes
the probes that FOLDER lacks.
"""

import json
import re
import sys
from collections.abc import Collection, Iterator
from datetime import date, datetime, timedelta
from itertools import combinations, islice
from pathlib import Path
from typing import cast

from itayose.adapters.fix.set_up import an_instrument
from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import QUERIES, Instrument, Request
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.timeline import TIMELINE, of_its_venue
from itayose.properties.diagnosis import Requests, Shrinker
from itayose.properties.judging import Judge, qualified
from itayose.properties.scenarios import CAMPAIGNS, Scenario, SendConstraints, under_rulebook
from itayose.protocol.features import FEATURES, UNUSUAL
from itayose.vectors.library import FOLDER
from itayose.vectors.rules import LEDGER
from itayose.vectors.vector import Vector, read_vector

BASICS = frozenset({"limit", "session", "auction"})
EVERYTHING = frozenset(FEATURES) - {*QUERIES, "validation", "integer-ids"}
UNUSUAL_NEEDS = {"off-tick-centre": "off-tick-base", "dcb-ticks": "product-terms"}
BY_DATE = ("widening-scheme", "listing-funari")
DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
SCENARIOS_TO_SEARCH = 6000
SCENARIOS_TO_SPARE_A_FEATURE = 150


def telling_apart(
    requests: Requests, rulebook: str, point: str, pair: tuple[str, str], features: Collection[str]
) -> Requests | None:
    """The requests as far as the first whose reply differs between the two readings."""
    try:
        scenario = Scenario.of(requests, rulebook, {point: pair[0]})
    except BadRequest:
        return None
    if point not in scenario.consulted or not scenario.is_fair_to(features):
        return None
    other = qualified({point: pair[1]}, rulebook)
    mismatch = Judge(features).follow(scenario.exchanges, other).mismatch
    return requests[: mismatch.index + 1] if mismatch else None


def search(
    rulebook: str, point: str, pair: tuple[str, str], features: Collection[str], scenarios: int
) -> Requests | None:
    def check(requests: Requests) -> Requests | None:
        return telling_apart(requests, rulebook, point, pair, features)

    campaigns = [campaign for campaign in CAMPAIGNS if campaign.rulebook == rulebook]
    campaign = campaigns[0 if point in ("off-tick-centre", "auction-candidates") else -1]
    for scenario in islice(
        campaign.scenarios("probe", SendConstraints(features), {point: pair[0]}), scenarios
    ):
        tried = [scenario.requests] if point in scenario.consulted else []
        if rulebook == "tse-2019" and point in BY_DATE:
            tried.append([late_in_the_era(request) for request in scenario.requests])
        if found := next(filter(None, map(check, tried)), None):
            return Shrinker(found, check).shrink()
    return None


def late_in_the_era(request: Request) -> Request:
    """From the fuzzer's week in 2019 to one in 2023 that had no holiday either."""
    if "time" not in request:
        return request
    later = datetime.fromisoformat(request["time"]) + timedelta(weeks=209)
    return request | {"time": later.isoformat()}


def carried_over(rulebook: str, point: str) -> Requests:
    """The probe of the rulebook before, moved to this one's dates. It spares a search."""
    line = of_its_venue(rulebook) if rulebook in TIMELINE else (rulebook,)
    before = next(iter(line[line.index(rulebook) + 1 :]), None)
    path = FOLDER / "probes" / f"probe-{before}-{point}.json"
    if before is None or not path.exists():
        return []
    shift = TIMELINE[rulebook].quiet_monday - TIMELINE[before].quiet_monday
    written = json.dumps(under_rulebook(read_vector(path).requests, rulebook))
    moved: Requests = json.loads(DATE.sub(lambda m: str(date.fromisoformat(m[0]) + shift), written))
    return moved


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


def plainest(rulebook: str, point: str, pair: tuple[str, str]) -> Requests:
    """With as few features as will do, so that the most engines can be sent it."""
    features = EVERYTHING - (UNUSUAL - {UNUSUAL_NEEDS.get(point)})
    found = search(rulebook, point, pair, features, SCENARIOS_TO_SEARCH)
    if found is None:
        raise LookupError(f"no scenario tells {pair} of {point} apart under {rulebook}")
    for feature in sorted(Scenario.of(found, rulebook, {}).features() - BASICS):
        fewer = features - {feature}
        if plainer := search(rulebook, point, pair, fewer, SCENARIOS_TO_SPARE_A_FEATURE):
            found, features = plainer, fewer
    return found


def probe(rulebook: str, point: str) -> Vector:
    scenarios: list[Requests] = []
    earlier = carried_over(rulebook, point)
    if point == "amend-to-zero":
        scenarios = [amended_to_nothing(rulebook, qty) for qty in (0, -1)]
    for pair in () if scenarios else combinations(OPEN_POINTS[point].readings, 2):
        if not any(
            telling_apart(scenario, rulebook, point, pair, EVERYTHING) for scenario in scenarios
        ):
            found = earlier and telling_apart(earlier, rulebook, point, pair, EVERYTHING)
            scenarios.append(found or plainest(rulebook, point, pair))
    scenario = Scenario.of(
        [request for scenario in scenarios for request in scenario], rulebook, {}
    )
    rules = [id for id in scenario.fired() if point in LEDGER[id].open_points] or [
        *scenario.fired()
    ][-1:]
    notes = "Generated: the expectations are the oracle's, under the default readings."
    return scenario.as_vector(
        f"probe-{rulebook}-{point}", OPEN_POINTS[point].question, "generated", rules, notes
    )


def wanted() -> Iterator[tuple[str, str]]:
    return (
        (rulebook, id) for id, point in OPEN_POINTS.items() for rulebook in point.rulebooks[::-1]
    )


if __name__ == "__main__":
    for names in wanted():
        path = Path(sys.argv[1], "probe-{}-{}.json".format(*names))
        if not path.exists():
            try:
                path.write_text(probe(*names).to_text(), encoding="utf-8")
            except LookupError as error:
                print(error, flush=True)
