"""Ways in which a wrong engine, or a run that tested nothing, might pass."""

import json
from pathlib import Path

import pytest
from support import (
    RESET,
    accepted,
    altered,
    gate,
    new,
    outcome_of,
    report_of,
    trade,
)

from itayose.adapters.examples.minimal import Engine as Minimal
from itayose.adapters.gateway import KEY
from itayose.adapters.oracle_engine import OracleEngine
from itayose.properties.scenarios import Scenario
from itayose.vectors.library import under_every_rulebook

UNSEEN = {"unseen": ["accepted", "rejected", "trade", "expired"]}
GATEWAY = {"symbols": [], "triggers": [], "unseen": ["phase", "quote"], "notes": []}
NOTHING = {"events": []}


def log_of(*exchanges):
    lines = (json.dumps({"request": request, "reply": reply}) for request, reply in exchanges)
    Path("run.jsonl").write_text("\n".join(lines))
    return "run.jsonl"


def only(*rulebooks):
    return lambda: OracleEngine(rulebooks=rulebooks)


@pytest.mark.parametrize("hello", [{}, {KEY: GATEWAY}])
def test_an_engine_cannot_speak_for_the_fix_transport(hello):
    silent = dict.fromkeys(("new", "cancel", "amend"), NOTHING | {KEY: UNSEEN})
    run = gate(altered(Minimal, hello=hello, **silent), fail_fast=True, record="run.jsonl")
    assert run.verdict == "fail"
    assert run.hello.gateway is None
    assert report_of("audit", "run.jsonl")["verdict"] == "fail"


def test_nor_can_a_log_with_no_gateway_in_its_hello():
    silent = NOTHING | {KEY: UNSEEN}
    log = log_of((RESET, silent), (new("a", "buy", 100, 1), silent))
    assert report_of("audit", log)["verdict"] == "fail"


def test_a_log_that_the_last_release_recorded_over_fix_keeps_its_remarks():
    report = report_of("audit", Path(__file__).parents[2] / "frozen" / "log-1-fix.jsonl")
    assert report["verdict"] == "pass"
    assert "phases untested" in report["scope"]


def test_a_log_cannot_claim_that_fix_hides_trades():
    hello = OracleEngine().handle({"op": "hello"}) | {KEY: GATEWAY}
    log = log_of(({"op": "hello"}, hello), (RESET, NOTHING | {KEY: UNSEEN}))
    assert "line 2" in report_of("audit", log)["error"]


@pytest.mark.parametrize("op", ["reset", "clock", "halt"])
def test_accepting_what_is_no_order_is_a_finding(op):
    vector = next(v for v in under_every_rulebook() if any(r["op"] == op for r in v.requests))
    engine = altered(OracleEngine, **{op: {"events": [accepted("x")]}})
    (finding,) = outcome_of(vector, engine).findings
    assert f"'{op}' is not an order" in finding.summary


def test_todays_rulebook_gets_the_exchanges_examples():
    engine = altered(only("tse-2025"), board={"over": 0})
    run = gate(engine, cases=["tse-guide-*"])
    assert run.verdict == "fail"
    assert run.scope.examples["failed"] >= 1
    assert run.scope.examples.total() >= 100


def test_a_report_counts_the_examples_and_an_id_names_a_vector_under_every_rulebook():
    flags = ["--case", "tse-guide-q6-examples", "--rulebook", "tse-2025"]
    report = report_of("test", "--engine", "oracle", *flags)
    assert [case["id"] for case in report["cases"]] == ["tse-guide-q6-examples.under-tse-2025"]
    assert report["examples"]["passed"] == 1
    assert "1 of 1 of the exchange's examples passed" in report["scope"]


def test_a_required_rulebook_is_not_met_by_its_auctions_alone():
    limits = {"limits": {"qty": 1000, "price": "1"}}
    run = gate(altered(only("tse-2025"), hello=limits), required=["tse-2025"], scenarios=5)
    assert run.verdict == "error"


def test_a_required_rulebook_is_not_met_without_an_order():
    run = gate(only("tse-2025"), required=["tse-2025"], cases=["fuzz-tse-2025-auction"])
    assert "no order was judged under it" in run.error


@pytest.mark.parametrize(
    "more",
    [[], [({"op": "book", "symbol": "X"}, {"buy": [], "sell": []})]],
    ids=["resets", "books"],
)
def test_a_log_with_no_order_has_no_verdict(more):
    report = report_of("audit", log_of((RESET, NOTHING), (RESET, NOTHING), *more))
    assert "no order" in report["error"]


def test_a_log_with_no_hello_has_its_stop_orders_judged():
    stop = new("stop", "buy", None, 1) | {"type": "stop", "stop_price": "101"}
    requests = [RESET, new("s", "sell", 101, 2), stop, new("b", "buy", 101, 1)]
    *earlier, (last, right) = Scenario.of(requests, "price-time", {}).exchanges()
    assert report_of("audit", log_of(*earlier, (last, right)))["notes"] == []
    untriggered = {"events": [accepted("b"), trade("b", "s", price="101")]}
    assert report_of("audit", log_of(*earlier, (last, untriggered)))["verdict"] == "fail"
    # An engine that has no stop orders is still judged on the rest.
    earlier[-1] = stop, {"events": [{"event": "rejected", "id": "stop"}]}
    assert report_of("audit", log_of(*earlier, (last, untriggered)))["verdict"] == "pass"
    assert report_of("audit", log_of(*earlier, (last, right)))["verdict"] == "fail"
