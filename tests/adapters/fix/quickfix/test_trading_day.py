"""Tokyo and Osaka behind QuickFIX, with the trading day driven by a control."""

import pytest
from support.fix_mock.control import ClockControl
from support.fix_mock.habits import Habits
from support.fix_mock.markets import EXCHANGE, MEMBERS, WHOLE_DAY, faulty
from support.fix_mock.terms import TRIGGER
from support.fix_mock.venue import Venue

STOPS = {f"stop-on-{watched}": {TRIGGER: watched} for watched in ("bid", "offer")}


def run_day(front, make_engine, rulebook, *flags, version="FIX.4.4"):
    venue = Venue(make_engine, Habits(version))
    keys = {"rulebooks": [rulebook], "features": WHOLE_DAY, "tags": MEMBERS, "conditions": STOPS}
    if version == "FIX.4.2":
        keys["features"] = [name for name in WHOLE_DAY if name != "market-to-limit"]
    with front(venue) as site:
        return site.test(*flags, control=ClockControl(venue), **keys)


@pytest.mark.parametrize(
    ("rulebook", "version"),
    [
        ("tse-2025", "FIX.4.2"),
        ("tse-2025", "FIX.4.4"),
        ("ose-2026", "FIX.5.0SP2"),
        ("ose-2014", "FIX.4.4"),
    ],
)
def test_the_example_exchange_passes(front, rulebook, version):
    result = run_day(front, EXCHANGE, rulebook, "--scenarios", 200, version=version)
    assert result.status == 0, result.said
    ran = {case["kind"] for case in result.report["cases"] if case["status"] == "passed"}
    assert ran >= {"vector", "fuzz"}


def test_listed_symbols_are_left_empty_by_the_last_reset(front):
    listed = [{"symbol": name, "tick": "1", "lot": 1} for name in ("A", "B", "C")]
    venue = Venue(EXCHANGE, Habits(listed=listed, ends_replaced_with="5"))
    keys = {"rulebooks": ["tse-2025", "ose-2026"], "features": WHOLE_DAY, "tags": MEMBERS}
    keys["second"] = {"sender_comp_id": "SECOND"}
    with front(venue) as site:
        result = site.test("--only", "fuzz", "--scenarios", 30, control=ClockControl(venue), **keys)
    assert result.status == 0, result.said
    assert venue.resting() == []


@pytest.mark.parametrize(
    ("fault", "rulebook", "rule"),
    [
        ("renewal-a-second-late", "tse-2025", "quote"),
        ("members-ranked-by-time", "tse-2025", "member-rounds"),
        ("dcb-edge-excluded", "ose-2026", "dcb"),
    ],
)
def test_a_seeded_fault_fails_and_is_shrunk(front, fault, rulebook, rule):
    flags = ["--only", "fuzz", "--scenarios", 300, "--fail-fast"]
    result = run_day(front, faulty(fault), rulebook, *flags)
    assert result.status == 1, result.said
    [failure] = result.report["failures"]
    assert rule in failure["id"]
    assert failure["requests"] <= 8
