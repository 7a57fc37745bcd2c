import pytest
from support import fuzz, report_of, some_readings, with_fault

from itayose.adapters.examples import exchange, minimal
from itayose.adapters.oracle_engine import OracleEngine
from itayose.properties.scenarios.campaigns import CAMPAIGNS

IN_CI = ("price-time", "tse-2025", "tse-pre2019", "ose-2026", "ose-2011")
EVERY_CAMPAIGN = pytest.mark.parametrize(
    "campaign",
    [
        pytest.param(c, id=c.id, marks=() if c.rulebook in IN_CI else pytest.mark.slow)
        for c in CAMPAIGNS
    ],
)


@EVERY_CAMPAIGN
def test_the_independent_engine_passes(campaign):
    outcome = fuzz(exchange.Engine, campaign.rulebook, 150, campaign.kind)
    assert (outcome.findings, outcome.requests > 1000) == ([], True)


def test_the_independent_engine_passes_every_vector():
    report = report_of(
        "test", "--engine", "python:itayose.adapters.examples.exchange:Engine", "--only", "vectors"
    )
    vectors = [case for case in report["cases"] if not case["id"].startswith("terms-")]
    assert {case["status"] for case in vectors} == {"passed"}


def test_the_minimal_engine_passes():
    outcome = fuzz(minimal.Engine, "price-time", 350)
    assert (outcome.findings, outcome.requests > 10_000) == ([], True)


@EVERY_CAMPAIGN
@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2))])
def test_any_permitted_readings_pass_undeclared(campaign, seed):
    readings = some_readings((CAMPAIGNS.index(campaign) + seed) % 3, campaign.rulebook)
    outcome = fuzz(lambda: OracleEngine(readings), campaign.rulebook, 70, campaign.kind)
    assert (outcome.findings, outcome.requests > 1000) == ([], True)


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
