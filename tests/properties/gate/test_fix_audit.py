"""Judging a trading day from its FIX log."""

import gzip
from datetime import timedelta
from pathlib import Path

import pytest
from support import itayose, report_of, scenarios
from support.fix_mock.day_log import DAY, config_for, line, messages, written
from support.fix_mock.markets import EXCHANGE, faulty

from itayose.adapters.fix.logs.config import read_log_config
from itayose.properties.gate.fix_audit import audit_fix_log

FEATURES = ["limit", "market", "ioc", "cancel", "amend", "session", "on-open", "on-close", "funari"]
PLAIN = """reset: X generic (reference_price 100, lot 1, tick 1)
a: buy 2 @ 101
b: sell 1 @ 100
c: sell 1 @ 99
d: buy 1 @ 90
e: sell 1 @ 90
"""


def audit(requests, *logs, tolerance=1):
    Path("venue.toml").write_text(config_for(requests[0]))
    for number, log in enumerate(logs):
        Path(f"{number}.log").write_text("".join(map(line, log)))
    files = [(Path(f"{number}.log"), f"{number}.log") for number in range(len(logs))]
    config, allowance = read_log_config(Path("venue.toml")), timedelta(seconds=tolerance)
    result = audit_fix_log(files, config, {}, allowance)
    result.findings = [f for outcome in result.outcomes.values() for f in outcome.findings]
    result.judged = sum(outcome.requests for outcome in result.outcomes.values())
    return result


def is_whole(result):
    return (result.findings, result.notes[1:], result.judged) == ([], [], 12)


@pytest.mark.parametrize("seed", range(6))
def test_a_right_day_passes_with_jitter(seed):
    day = written(DAY)
    assert is_whole(audit(day, messages(EXCHANGE, day, 0.4, seed)))


@pytest.mark.parametrize("rulebook", ["price-time", "tse-2025", "ose-2026"])
@pytest.mark.parametrize("days", [40, pytest.param(1500, marks=pytest.mark.slow)])
def test_no_fuzzed_day_of_a_right_engine_is_blamed(rulebook, days):
    judged = sent = 0
    for seed, made in enumerate(scenarios(rulebook, days, features=FEATURES)):
        day = made.requests
        if len(day) < 400 and any(request["op"] == "new" for request in day):
            # The same day, begun before the market takes orders.
            early = (
                day[0] | {"time": day[0]["time"][:11] + "07:00:00"} if "time" in day[0] else day[0]
            )
            if early.get("time", "") <= day[0].get("time", ""):
                start = [{"op": "clock", "time": day[0]["time"]}] if "time" in early else []
                day = [early, *start, *day[1:]]
            result = audit(day, messages(EXCHANGE, day, 0.3, seed))
            assert [finding.summary for finding in result.findings] == [], seed
            judged, sent = judged + result.judged, sent + result.judged + result.unjudged.total()
    assert judged > 0.9 * sent > 300


@pytest.mark.parametrize(
    ("fault", "rule"),
    [
        ("renewal-every-five-minutes", "tse."),
        ("members-ranked-by-time", "itayose.member-rounds"),
        ("closing-range-one-interval", "tse."),
    ],
)
def test_a_fault_fails_with_its_line_and_a_short_vector(fault, rule):
    day = written(DAY)
    (finding,) = audit(day, messages(faulty(fault), day, 0.2)).findings
    assert finding.rules[0].startswith(rule)
    assert finding.summary.startswith(f"0.log:{finding.line}")
    assert finding.size <= 9


def test_a_late_timer_passes_only_within_the_tolerance():
    falling = "b: buy 100 @ 485\ns: sell 100 @ 470\n09:30\n"
    day = written(DAY.partition("08:10")[0] + "09:00 " + falling)
    log = list(messages(faulty("renewal-a-second-late"), day))
    assert audit(day, log, tolerance=0.25).findings
    lenient = audit(day, log, tolerance=3)
    assert (lenient.findings, lenient.notes[1:], lenient.judged) == ([], [], 2)


def test_it_goes_on_after_a_fault_and_gives_one_finding_for_a_cause():
    day = written(PLAIN)
    result = audit(day, messages(faulty("incoming-price"), day))
    (finding,) = result.findings
    assert (finding.id, finding.summary.count("0.log:")) == ("core.resting-price/price", 2)
    assert not result.unjudged


def test_a_drop_copy_is_judged_alone_or_beside_the_sessions():
    day = written(DAY)
    log = list(messages(EXCHANGE, day))
    reports = [each for each in log if each[35] == "8"]
    copy = [log[1] | {56: "COPY"}, *(r | {56: "COPY", 34: n} for n, r in enumerate(reports, 2))]
    assert is_whole(audit(day, copy))
    assert is_whole(audit(day, log, copy))


def test_two_fills_of_one_order_may_share_an_exec_id():
    day = written(DAY)
    assert is_whole(audit(day, [each | {17: 7} for each in messages(EXCHANGE, day)]))


def test_each_session_may_have_its_own_file():
    day = written(DAY)
    log = list(messages(EXCHANGE, day))
    files = [[each for each in log if member in (each[49], each[56])] for member in "CAB"]
    assert is_whole(audit(day, *files))


def test_a_resend_fills_its_gap_and_a_repeat_is_dropped():
    day = written(DAY)
    log = list(messages(EXCHANGE, day))
    at = next(n for n, each in enumerate(log) if each.get(150) == "F")
    resent = log[at] | {43: "Y", 122: log[at][52]}
    assert is_whole(audit(day, [*log[:at], *log[at + 1 : at + 14], resent, *log[at + 14 :]]))
    assert is_whole(audit(day, [*log[: at + 9], resent, *log[at + 9 :]]))


@pytest.mark.parametrize(
    ("kept", "said"),
    [
        (lambda log: [each for each in log if each.get(11) != "b.8"], "missing"),
        (lambda log: log[20:], "X: "),
    ],
    ids=["a gap", "mid-day"],
)
def test_what_the_log_lacks_is_said_and_not_blamed(kept, said):
    day = written(DAY)
    result = audit(day, kept(list(messages(EXCHANGE, day))))
    assert result.findings == []
    assert said in " ".join(result.notes[1:])


def test_a_members_own_log_gets_no_verdict():
    day = written(DAY)
    result = audit(day, [each for each in messages(EXCHANGE, day) if "B" in (each[49], each[56])])
    assert (result.findings, "one member's own log" in result.no_verdict) == ([], True)


def test_a_misstated_order_is_a_finding_and_the_trades_are_still_judged():
    day = written(DAY)
    log = [each | {14: 7} if each.get(150) == "5" else each for each in messages(EXCHANGE, day)]
    result = audit(day, log)
    assert ([finding.id for finding in result.findings], result.judged) == (
        ["fix.cum-qty/order-state"],
        12,
    )


def test_the_command_reads_bars_and_gzip_and_shows_no_password():
    day = written(DAY)
    Path("venue.toml").write_text(config_for(day[0]))
    for name, engine in (("right", EXCHANGE), ("wrong", faulty("members-ranked-by-time"))):
        text = "".join(f"<event> {line(each, '|')}" for each in messages(engine, day))
        Path(f"{name}.gz").write_bytes(gzip.compress(text.encode()))
    assert report_of("audit", "right.gz", "--fix", "venue.toml")["verdict"] == "pass"
    wrong = itayose(
        "audit", "wrong.gz", "--fix", "venue.toml", "--html", "page.html", "--json", "-"
    )
    assert wrong.returncode == 1
    assert "hunter2" not in wrong.stdout + wrong.stderr + Path("page.html").read_text()
    (saved,) = Path("itayose-failures").iterdir()
    assert report_of("replay", saved, "--engine", "oracle")["verdict"] == "pass"
    assert "needs --fix" in itayose("audit", "right.gz").stderr
