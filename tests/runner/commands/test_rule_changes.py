"""Rulebooks side by side: what differs, and how a run's time is shared among them."""

import json
from pathlib import Path

import pytest
from support import itayose, report_of

import itayose as library
from itayose.adapters.hello import Hello
from itayose.adapters.oracle_engine import OracleEngine
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.oracle.timeline import TIMELINE, of_its_venue
from itayose.properties.gate.campaign_shares import sendable
from itayose.properties.gate.options import Options
from itayose.properties.scenarios import Scenario, first_change

CHANGE = ("--rulebook", "tse-2027", "--changed-from", "tse-2025")


def still_on(rulebook):
    def factory():
        engine = OracleEngine()
        return lambda r: engine.handle(r | {"rulebook": rulebook} if "rulebook" in r else r)

    return factory


def test_an_engine_of_2025_fails_2027_with_a_small_case_for_each_change():
    report = library.check(still_on("tse-2025"), rulebooks=["tse-2027"], seed=1, scenarios=1)
    sizes = {failure.rules[0]: len(failure.requests) for failure in report.failures}
    assert sizes["tse.tick-by-liquidity"] <= 2
    assert sizes["tse.random-close"] <= 3
    assert "tse-2027 as announced" in report.scope


def test_rules_shows_the_clauses_and_the_terms_that_differ(monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")
    said = " ".join(itayose("rules", *CHANGE).stdout.split())
    assert "new tse.random-close" in said
    assert "gone tse.fund-tick" in said
    assert "as announced" in said
    assert "tse.hours" not in said
    said = " ".join(itayose("rules", "--changed-from", "ose-2024").stdout.split())
    assert "nikkei225-option ticks 1 to 100; then 5 1 to 300; then 5" in said
    assert "nikkei225-future ticks" not in said


def test_a_run_keeps_to_the_cases_that_differ():
    report = report_of("test", "--engine", "oracle", *CHANGE, "--scenarios", "5", "--seed", "1")
    ran = {case["id"] for case in report["cases"] if case["status"] == "passed"}
    assert (report["verdict"], "only what changed from tse-2025" in report["scope"]) == (
        "pass",
        True,
    )
    assert "fuzz-tse-2027-session" in ran
    assert any("random-close" in id for id in ran)
    assert not any(id.startswith("solver-") for id in ran)


def test_where_nothing_differs_there_is_no_verdict():
    flags = ("--rulebook", "tse-2024", "--changed-from", "tse-2025", "--case", "fuzz-*-auction")
    assert "goes otherwise" in report_of("test", "--engine", "oracle", *flags)["error"]


@pytest.mark.slow
def test_each_generated_vector_differs():
    assert itayose("generate", *CHANGE, "--count", "6", "--seed", "1", "--out", "v").returncode == 0
    vectors = [json.loads(path.read_text()) for path in Path("v").iterdir()]
    assert len(vectors) == 6
    for vector in vectors:
        scenario = Scenario.of([step["request"] for step in vector["steps"]], "tse-2027", {})
        assert first_change(scenario, "tse-2025") is not None
        assert "as announced" in vector["notes"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--rulebook", "ose-2026", "--changed-from", "tse-2025"), "not ose-2026"),
        (("--changed-from", "tse-2027"), "no rulebook is later"),
    ],
)
def test_rulebooks_that_cannot_be_compared_are_refused(flags, cause):
    result = itayose("rules", *flags)
    assert (result.returncode, cause in result.stderr) == (2, True)


def shares(declared, named=()):
    hello = Hello.read(OracleEngine(rulebooks=declared).handle({"op": "hello"}))
    campaigns = sendable(Options(engine="", rulebooks=list(named)), hello).values()
    return {c.rulebook: (c.weight, c.compared_with) for c in campaigns if c.kind == "session"}


def test_the_time_goes_to_the_newest_rulebook_declared_unless_some_are_named():
    declared = ["tse-2025", "tse-2019", "tse-pre2019", "ose-2014"]
    assert shares(declared) == {
        "tse-2025": (8, None),
        "tse-2019": (1.6, "tse-2025"),
        "tse-pre2019": (1.6, "tse-2019"),
        "ose-2014": (8, None),
    }
    assert set(shares(declared, declared).values()) == {(8, None)}


def test_the_readme_gives_each_rulebook_and_its_first_day():
    readme = (Path(__file__).parents[3] / "README.md").read_text()
    rows = {
        row.split("`")[1]: row for row in readme.splitlines() if row.startswith(("| `", "| **"))
    }
    assert rows.keys() == RULEBOOKS.keys()
    for id, period in TIMELINE.items():
        line = of_its_venue(id)
        assert str(period.first_day or TIMELINE[line[-2]].first_day) in rows[id]
