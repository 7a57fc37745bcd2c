"""Code that has ticks and limits alone."""

from decimal import Decimal

import pytest
from support import answers, gate

from itayose.adapters.examples.tables import Tables
from itayose.oracle.terms import WITH_TABLES
from itayose.oracle.tse.tables import DAILY_LIMITS, STOCK_TICKS
from itayose.properties.gate.baselines.file import read_baseline
from itayose.properties.scenarios import SendConstraints, every_row

STOCK = {"product": "stock", "reference_price": "2999", "lot": 100}
ASKED = {"op": "terms", "rulebook": "tse-2025", "instrument": STOCK, "price": "3001"}


def test_a_limit_off_tick_is_rounded_outward():
    assert answers(ASKED)[0].expect == {"tick": "5", "lower_limit": "2499", "upper_limit": "3500"}


def test_right_tables_pass_their_rules_and_no_other():
    run = gate(Tables, required=["terms", "tse.daily-limit"])
    passed = {result.id for result in run.scope.rules["tse-2025"] if result.status == "passed"}
    assert (run.verdict, passed) == ("pass", {"tse.tick", "tse.fund-tick", "tse.daily-limit"})


@pytest.mark.parametrize(
    ("key", "right", "wrong", "id"),
    [
        ("upper_limit", "3500", "3495", "tse.daily-limit/limits"),
        ("tick", "50000", "100000", "tse.tick/tick"),
    ],
)
def test_one_wrong_row_is_found_by_one_request(key, right, wrong, id):
    def handle(request):
        reply = Tables().handle(request)
        return reply | {key: wrong} if reply.get(key) == right else reply

    run = gate(lambda: handle)
    assert (run.failures[0].id, len(run.failures[0].vector["steps"])) == (id, 1)


def test_both_sides_of_every_row_are_asked_for():
    asked = every_row("tse-2025", SendConstraints({"terms"}), {}).requests
    prices = {Decimal(r["price"]) for r in asked if r["instrument"]["product"] == "stock"}
    for bound, _ in (*STOCK_TICKS.table[:-1], *DAILY_LIMITS[:-1]):
        assert {STOCK_TICKS.below(bound), bound, STOCK_TICKS.above(bound)} <= prices


@pytest.mark.parametrize("rulebook", WITH_TABLES)
def test_the_rules_fix_every_reply_that_is_asked_for(rulebook):
    scenario = every_row(rulebook, SendConstraints({"terms"}), {})
    assert len(scenario.requests) > 15
    assert all(answer.compared for answer in scenario.answers)


def test_a_baseline_keeps_a_wrong_row_out_of_reach_and_no_other(tmp_path):
    def wrong_at(*limits):
        def handle(request):
            reply = Tables().handle(request)
            return reply | {"upper_limit": "7"} if reply.get("upper_limit") in limits else reply

        return lambda: handle

    path = tmp_path / "baseline.json"
    path.write_text(gate(wrong_at("3500"), writes_baseline=True).written_baseline.baseline)
    assert gate(wrong_at("3500"), read_baseline(str(path))).verdict == "pass"
    assert gate(wrong_at("3500", "60000000"), read_baseline(str(path))).verdict == "fail"
