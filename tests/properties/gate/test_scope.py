"""No pass on what went untested, and a verdict that says what it covers."""

import re
from dataclasses import replace
from functools import partial

import pytest
from support import (
    MINIMAL,
    altered,
    gate,
    report_of,
    with_fault,
)

from itayose.adapters.examples import minimal
from itayose.adapters.oracle_engine import OracleEngine
from itayose.properties.diagnosis.diagnoser import Diagnoser
from itayose.properties.diagnosis.undecided_readings import Undecided
from itayose.properties.gate import options
from itayose.properties.judging import judge
from itayose.runner.reports import html, summary

AUCTION_ONLY = altered(OracleEngine, hello={"features": ["auction", "stop"]})


def test_an_engine_with_no_trading_day_is_said_to_pass_on_its_auction_alone():
    run = gate(AUCTION_ONLY, rulebooks=["tse-2024"], scenarios=5)
    assert run.verdict == "pass"
    assert re.match(
        r"6 of \d\d rules of tse-2024 passed; less fuzzing than the minimum;", summary.headline(run)
    )
    assert "<h1>Conforms on 6 of " in html.render(run)
    assert "Declared, but used by nothing in this run: stop." in summary.summary_lines(run)


def test_a_declared_rulebook_that_gets_no_request_is_named_with_the_feature_that_it_lacks():
    engine = altered(minimal.Engine, hello={"rulebooks": ["price-time", "tse-2025"]})
    run = gate(engine, scenarios=2)
    assert (run.verdict, "; tse-2025 declared but untested;" in summary.headline(run)) == (
        "pass",
        True,
    )
    (line,) = (line for line in summary.summary_lines(run) if "tse-2025" in line)
    assert line == "Declared but untested, as the engine does not declare session: tse-2025."
    assert "declared but" not in summary.headline(
        gate(engine, rulebooks=["price-time"], scenarios=2)
    )


@pytest.mark.parametrize("fail_fast", [False, True])
def test_a_run_that_stopped_early_does_not_list_what_it_never_reached(fail_fast):
    engine = with_fault("incoming-price")
    run = gate(engine, rulebooks=["price-time"], only="fuzz", scenarios=3, fail_fast=fail_fast)
    assert run.verdict == "fail"
    assert any(line.startswith("Never fired") for line in summary.summary_lines(run)) != fail_fast


@pytest.mark.parametrize(
    ("name", "error"),
    [
        ("tse-2024", "tse-2024 is required, but the engine does not declare limit, session"),
        ("stop", "stop is required, but nothing used it"),
        ("auction", None),
        ("itayose.member-rounds", None),
    ],
)
def test_what_is_required_must_be_tested(name, error):
    run = gate(AUCTION_ONLY, rulebooks=["tse-2024"], required=[name], only="fuzz", scenarios=5)
    assert run.error == error


def test_no_time_to_fuzz_is_no_verdict_on_fuzzing_alone_and_a_thin_pass_with_vectors():
    alone = report_of("test", "--engine", MINIMAL, "--only", "fuzz", "--time", "0")
    assert alone["error"] == "nothing to test: the fuzzing budget is zero"
    both = report_of("test", "--engine", MINIMAL, "--time", "0")
    assert (both["verdict"], both["thin"], "less fuzzing than the minimum" in both["scope"]) == (
        "pass",
        True,
        True,
    )


def test_with_no_budget_given_fuzzing_goes_on_to_the_floor(monkeypatch):
    monkeypatch.setattr(options, "DEFAULT_TIME", 0.001)
    run = gate(minimal.Engine, only="fuzz", scenarios=None)
    assert (run.verdict, run.requests >= 10_000, summary.is_thin(run)) == ("pass", True, False)
    assert summary.is_thin(gate(minimal.Engine, only="fuzz", scenarios=None, time=0.001))


def test_a_wrong_scenario_that_the_search_gives_up_on_is_shrunk_until_it_is_decided(monkeypatch):
    monkeypatch.setattr(judge, "USUAL_TRIES", 1)
    engine = altered(
        with_fault("renewal-every-five-minutes"), hello={"features": ["limit", "session"]}
    )
    run = gate(engine, only="fuzz", fail_fast=True)
    assert (run.verdict, sum(outcome.undecided for outcome in run.outcomes)) == ("fail", 0)


def test_a_scenario_that_stays_undecided_is_no_pass(monkeypatch):
    def give_up(*arguments):
        raise Undecided

    monkeypatch.setattr(Diagnoser, "diagnose", give_up)
    run = gate(with_fault("incoming-price"), only="fuzz", scenarios=5)
    assert run.error.startswith("no verdict on ")


def test_workers_that_see_opposite_readings_fail_together():
    run, other = (
        gate(partial(OracleEngine, {"amend-reduction": each}, ["price-time"]), only="vectors")
        for each in ("keeps", "loses")
    )
    assert (run.verdict, other.verdict) == ("pass", "pass")
    for outcome in other.outcomes:
        run.add(replace(outcome))
    assert (run.verdict, list(run.findings)) == ("fail", ["protocol.one-reading/amend-reduction"])
