import gzip
import json
from pathlib import Path

import pytest
from support import (
    RESET,
    accepted,
    answers,
    ids_in,
    itayose,
    new,
    report_of,
    reset_at,
    serving,
    trade,
)

from itayose.properties.gate import audit

EXCHANGE = "python:itayose.adapters.examples.exchange:Engine"
MADE_IOC = {"op": "amend", "id": "a", "symbol": "X", "condition": "ioc"}


def log_of(*requests):
    pairs = zip(requests, answers(*requests), strict=True)
    return [json.dumps({"request": request, "reply": answer.expect}) for request, answer in pairs]


def test_a_recorded_run_audits_as_it_ran_whatever_its_readings():
    flags = (
        "--rulebook",
        "tse-2024",
        "--rulebook",
        "ose-2014",
        "--only",
        "fuzz",
        "--scenarios",
        "20",
    )
    live = report_of(
        "test", "--engine", EXCHANGE, *flags, "--seed", "1", "--record", "run.jsonl.gz"
    )
    audited = report_of("audit", "run.jsonl.gz")
    assert (live["verdict"], audited["verdict"]) == ("pass", "pass")
    assert audited["requests"] >= live["requests"]


def test_the_first_bad_line_is_named_and_its_vector_fails_the_engine():
    engine = serving("--fault", "increase-keeps-priority")
    itayose(
        "test",
        "--engine",
        engine,
        "--only",
        "fuzz",
        "--seed",
        "1",
        "--fail-fast",
        "--record",
        "log",
    )
    # The log goes on with every attempt at shrinking.
    failure = report_of("audit", "log", "--out", "audited")["failures"][0]
    lines = Path("log").read_text().splitlines()
    assert json.loads(lines[failure["line"] - 1])["request"] == failure["request"]
    assert itayose("audit", "-", stdin="\n".join(lines[: failure["line"] - 1])).returncode == 0
    assert ids_in(report_of("replay", failure["vector"], "--engine", engine)) == [
        "core.amend-increase/time-order"
    ]


def test_a_saved_case_has_the_earlier_scenario_that_rules_out_its_excuse():
    unchanged = {"op": "amend", "id": "a", "symbol": "X", "qty": 1}
    requests = [RESET, new("a", "buy", 100, 1), new("b", "buy", 100, 1), unchanged]
    requests.append({"op": "book", "symbol": "X"})
    lines = [
        json.dumps({"request": request, "reply": answer.expect})
        for reading in ("keeps", "loses")
        for request, answer in zip(
            requests, answers(*requests, readings={"amend-no-change": reading}), strict=True
        )
    ]
    Path("log").write_text("\n".join(lines))
    (outcome,), _ = audit.Audit(Path("log"), "log", {}).run()
    (finding,) = outcome.findings
    assert [step["request"] for step in finding.vector["steps"]] == requests * 2


def test_nothing_is_judged_from_an_undefined_step_to_the_next_reset():
    tokyo = reset_at("2024-11-11T08:00:00", "500")
    lines = log_of(
        tokyo,
        new("a", "buy", None, 1),
        MADE_IOC,
        new("b", "buy", 500, 1),
        RESET,
        new("c", "buy", 1, 1),
    )
    lines[2:4] = [
        lines[2].replace("rejected", "accepted"),
        lines[3].replace("accepted", "rejected"),
    ]
    Path("log").write_text("\n".join(lines))
    report = report_of("audit", "log")
    assert (report["verdict"], report["requests"]) == ("pass", 4)
    assert report["notes"] == [
        "Not judged: 2 replies (a condition is amended in a way that has not been seen)."
    ]
    Path("log").write_text("\n".join([*lines[:-1], lines[-1].replace("accepted", "rejected")]))
    assert report_of("audit", "log")["failures"][0]["line"] == 6


def after_an_undefined_step(price, pairs):
    lines = log_of(
        reset_at("2024-11-11T08:00:00", "500"),
        new("a", "buy", None, 1),
        MADE_IOC,
    )
    for number in range(pairs):
        buy, sell = new(f"b{number}", "buy", 500, 1), new(f"s{number}", "sell", 500, 1)
        events = [accepted(sell["id"]), trade(buy["id"], sell["id"], price=price)]
        lines.append(json.dumps({"request": buy, "reply": {"events": [accepted(buy["id"])]}}))
        lines.append(json.dumps({"request": sell, "reply": {"events": events}}))
    Path("log").write_text("\n".join(lines))
    return report_of("audit", "log")


@pytest.mark.parametrize("price", ["Infinity", "-5", "500.5", "501"])
def test_a_reply_that_is_not_judged_may_still_hold_no_impossible_trade(price):
    (failure,) = after_an_undefined_step(price, 500)["failures"]
    assert (failure["rules"], failure["line"]) == (["protocol.possible-price"], 5)


def test_a_log_of_which_next_to_nothing_is_judged_is_no_pass():
    assert (
        "2 replies could be judged and 1,001 could not"
        in after_an_undefined_step("500", 500)["error"]
    )
    assert "5 replies not judged" in after_an_undefined_step("500", 2)["scope"]


@pytest.mark.parametrize("name", ["log", "log.gz"])
def test_a_log_cut_off_just_after_its_first_wrong_reply_still_fails(name):
    lines = log_of(RESET, new("b", "buy", 101, 1), new("s", "sell", 100, 1))
    text = "\n".join([*lines[:2], lines[2].replace('"101"', '"100"'), lines[1][:30]]).encode()
    Path(name).write_bytes(gzip.compress(text)[:-8] if name.endswith(".gz") else text)
    assert [failure["line"] for failure in report_of("audit", name)["failures"]] == [3]


def test_a_very_long_scenario_is_saved_as_its_open_book(monkeypatch):
    monkeypatch.setattr(audit, "MAX_STEPS_SAVED", 10)
    churn = [new(f"o{n}", ("buy", "sell")[n % 2], 100, 1) for n in range(40)]
    lines = log_of(RESET, new("s", "sell", 101, 1), *churn, new("b", "buy", 102, 1))
    Path("log").write_text("\n".join([*lines[:-1], lines[-1].replace('"101"', '"102"')]))
    (outcome,), _ = audit.Audit(Path("log"), "log", {}).run()
    (finding,) = outcome.findings
    assert (finding.line, finding.size) == (43, 2)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([], "nothing to test"),
        ([*log_of(RESET), '{"request": {"op": "new"'], "line 2: it is not JSON"),
        (
            [*log_of(RESET), '{"request": {"op": "new"}, "reply": {"events": []}}'],
            "line 2: 'id' must be",
        ),
        (['{"op": "reset"}'], "line 1: it must hold a 'request'"),
        (['{"format": 2}'], "'format' must be the number 1"),
    ],
)
def test_a_bad_log_is_no_verdict(lines, cause):
    Path("log").write_text("\n".join(lines))
    assert cause in report_of("audit", "log")["error"]


def audited(*exchanges):
    lines = [json.dumps({"request": request, "reply": reply}) for request, reply in exchanges]
    Path("log.jsonl").write_text("\n".join(lines))
    return report_of("audit", "log.jsonl")


@pytest.mark.parametrize(("step", "verdict"), [({"step": "78"}, "pass"), ({}, "fail")])
def test_a_listing_that_leaves_its_step_early_is_not_failed(step, verdict):
    terms = step | {"renewal_seconds": 600}
    reset = reset_at("2019-12-11T08:30:00", "1550", "tse-2019", new_listing=terms)
    orders = [new("b", "buy", 2710, 1), new("s", "sell", 2710, 1)]
    clock = {"op": "clock", "time": "2019-12-11T11:15:59"}
    *before, last = answers(reset, *orders, clock)
    early = trade("b", "s", 1, "2710") | {"time": "2019-12-11T11:15:00"}
    replies = [*(answer.expect for answer in before), {"events": [*last.expect["events"], early]}]
    report = audited(*zip([reset, *orders, clock], replies, strict=True))
    assert (report["verdict"], "at its discretion)" in str(report["notes"])) == (
        verdict,
        bool(step),
    )


def test_a_partly_filled_fok_fails_even_where_nothing_else_is_judged():
    report = audited(
        (RESET, {"events": []}),
        (new("a", "sell", 100, 1), {"events": [accepted("a")]}),
        (new("u", "buy", 90, 1), {"events": [accepted("u")]}),
        (MADE_IOC | {"id": "u"}, {"events": [accepted("u")]}),
        (
            new("b", "buy", 100, 2, condition="fok"),
            {
                "events": [
                    accepted("b"),
                    trade("b", "a"),
                    {"event": "expired", "id": "b", "qty": 1},
                ]
            },
        ),
    )
    (failure,) = report["failures"]
    assert (failure["rules"], "partly filled" in failure["summary"]) == (["core.fok"], True)
