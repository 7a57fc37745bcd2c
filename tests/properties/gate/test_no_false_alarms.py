import random

import pytest
from support import fuzz, report_of, with_fault

from itayose.adapters.examples import exchange, minimal
from itayose.adapters.oracle_engine import OracleEngine
from itayose.oracle.open_points import OPEN_POINTS
from itayose.properties.scenarios.campaigns import CAMPAIGNS

EVERY_CAMPAIGN = pytest.mark.parametrize("each", CAMPAIGNS, ids=lambda each: each.id)


def some_readings(seed, rulebook=None):
    """A reading that is open in an old rulebook may be a departure in a newer one."""
    rng = random.Random(seed)
    choices = {
        id: point.open_readings(rulebook if rulebook in point.rulebooks else point.rulebooks[-1])
        for id, point in OPEN_POINTS.items()
    }
    return {
        id: rng.choice(options[seed == 0 :]) for id, options in choices.items() if len(options) > 1
    }


@EVERY_CAMPAIGN
def test_the_independent_engine_passes(each):
    outcome = fuzz(exchange.Engine, each.rulebook, 80 if each.kind != "auction" else 15, each.kind)
    assert (outcome.findings, outcome.requests > 200) == ([], True)


def test_the_independent_engine_passes_every_vector():
    report = report_of(
        "test", "--engine", "python:itayose.adapters.examples.exchange:Engine", "--only", "vectors"
    )
    assert {case["status"] for case in report["cases"]} == {"passed"}


def test_the_minimal_engine_passes():
    outcome = fuzz(minimal.Engine, "price-time", 200)
    assert (outcome.findings, outcome.requests > 10_000) == ([], True)


@EVERY_CAMPAIGN
def test_any_permitted_readings_pass_undeclared(each):
    readings = some_readings(CAMPAIGNS.index(each) % 3, each.rulebook)
    count = 15 if each.kind == "auction" else 60
    outcome = fuzz(lambda: OracleEngine(readings), each.rulebook, count, each.kind)
    assert (outcome.findings, outcome.requests > 200) == ([], True)


def test_an_engine_is_held_to_the_reading_that_it_declares():
    def declaring_the_wrong_one():
        engine = OracleEngine({"amend-reduction": "loses"})
        return lambda request: engine.handle(request) | {"readings": {"amend-reduction": "keeps"}}

    (finding,) = fuzz(declaring_the_wrong_one, "price-time", 200, fail_fast=True).findings
    assert finding.id == "core.amend-reduce/time-order"


def test_an_engine_that_follows_two_readings_fails_with_a_case_that_shows_both():
    fault = with_fault("reduction-loses-priority-sells-only")
    (finding,) = fuzz(fault, "price-time", 200, fail_fast=True, seed=2).findings
    assert "No one reading of amend-" in finding.summary
    assert [step["request"]["op"] for step in finding.vector["steps"]].count("reset") == 2
