import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import (
    ITAYOSE,
    RESET,
    ids_in,
    itayose,
    misbehaving,
    new,
    report_of,
)
from support.watching import none_left_running, over_tcp, wait_for

from itayose.adapters.engine import Engine
from itayose.adapters.oracle_engine import OracleEngine
from itayose.adapters.spec import opener

QUICK = ("--only", "fuzz", "--scenarios", "12", "--seed", "1", "--timeout", "2")
MALFORMED = ["bad-utf8", "bad-json", "not-an-object", "blank-line", "deep", "nan", "huge-integer"]
MALFORMED += ["huge-exponent", "wrong-type", "events-not-a-list", "endless-line"]
ASPECTS = dict.fromkeys(MALFORMED, "malformed") | {
    "hang": "hang",
    "missing": "hang",
    "endless-log": "hang",
    "crash": "crash",
    "exit-quietly": "crash",
    "close-output": "crash",
    "extra": "extra-reply",
    "flood": "extra-reply",
}


def the_failure(engine, *more):
    report = report_of("test", "--engine", engine, *QUICK, "--fail-fast", *more)
    assert report["verdict"] == "fail"
    (failure,) = report["failures"]
    return failure


@pytest.mark.parametrize("mode", ASPECTS)
def test_each_breakdown_fails_with_the_two_orders_that_cause_it(mode):
    failure = the_failure(misbehaving(mode))
    assert (failure["aspect"], failure["requests"]) == (ASPECTS[mode], 2)
    assert "protocol.reply" in failure["rules"]
    assert failure["request"]["op"] == "new"


@pytest.mark.parametrize("mode", ["hang", "crash", "bad-json", "extra", "endless-line"])
def test_so_it_does_over_tcp(mode):
    with over_tcp(mode) as engine:
        failure = the_failure(engine)
    assert (failure["aspect"], failure["requests"]) == (ASPECTS[mode], 2)


def test_a_right_engine_passes_over_tcp():
    with over_tcp() as engine:
        assert report_of("test", "--engine", engine, *QUICK)["verdict"] == "pass"


@pytest.mark.parametrize("mode", ["extra", "crash"])
def test_the_saved_vector_of_a_breakdown_replays_it(mode):
    failure = the_failure(misbehaving(mode))
    assert ids_in(report_of("replay", failure["vector"], "--engine", misbehaving(mode))) == [
        failure["id"]
    ]


def test_a_crash_is_reported_with_its_status_and_log():
    failure = the_failure(misbehaving("crash"))
    assert "status 3" in failure["summary"]
    assert "segfault in the matcher" in failure["stderr"]


def test_an_engine_that_stops_reading_fails():
    assert the_failure(misbehaving("close-input"))["aspect"] in ("hang", "crash")


def test_an_unknown_id_breaks_an_invariant():
    assert "nobody" in the_failure(misbehaving("unknown-id"))["invariants"][0]


def test_state_that_leaks_across_reset_is_named_and_replays():
    failure = the_failure(misbehaving("leak"))
    assert failure["rules"] == ["protocol.reset"]
    assert itayose("replay", failure["vector"], "--engine", misbehaving("leak")).returncode == 1
    assert itayose("replay", failure["vector"], "--engine", misbehaving()).returncode == 0


def test_a_flaky_engine_is_called_flaky():
    failure = the_failure(misbehaving("flaky"))
    assert failure["rules"] == ["protocol.repeatable"]
    assert "flaky" in failure["summary"]


@pytest.mark.parametrize("mode", ["chatty", "numbers"])
def test_harmless_habits_pass(mode):
    assert report_of("test", "--engine", misbehaving(mode), *QUICK)["verdict"] == "pass"


@pytest.mark.slow
def test_fuzzing_steers_round_a_hang_and_finds_the_next_fault():
    engine = misbehaving("hang", "on-cancel", "incoming-price")
    found = ids_in(report_of("test", "--engine", engine, *QUICK))
    assert "core.resting-price/price" in found
    assert any(id.endswith("/hang") for id in found)


def test_a_batch_larger_than_both_pipes_does_not_deadlock():
    engine = Engine(opener(misbehaving("chatty"), 30), 30)
    requests = [RESET, *(new(f"o{n}", "buy", 100, 1) for n in range(8000))]
    transcript = engine.ask(requests)
    engine.stop()
    assert (len(transcript.replies), transcript.engine_failure) == (8001, None)


def test_the_history_kept_for_finding_leaks_counts_the_orders_of_each_book():
    orders = [{"id": f"o{n}", "side": "buy", "type": "market", "qty": 1} for n in range(1999)]
    stock = {"symbol": "X", "product": "stock", "reference_price": "100", "lot": 1}
    auction = {"op": "auction", "rulebook": "tse-2024", "instrument": stock, "orders": orders}
    engine = Engine(opener(OracleEngine, 30), 30)
    for _ in range(30):
        engine.ask([auction])
    engine.stop()
    assert len(engine.history) == 10


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("print('hello')", "not JSON"),
        ("import sys; sys.exit('no licence\\n  for acme')", "no licence | for acme"),
        ("input(); print('{\"protocol\": 2}')", "'protocol' must be 1"),
        ('input(); print(\'{"protocol": 1, "rulebooks": 1}\')', "'rulebooks' must be a list"),
    ],
)
def test_no_handshake_is_no_verdict(code, cause):
    Path("engine.py").write_text(code)
    report = report_of("test", "--engine", f"exec:{sys.executable} engine.py")
    assert report["verdict"] == "error"
    assert cause in report["error"]


@pytest.mark.parametrize(
    ("body", "aspect"),
    [
        ("raise SystemExit(0)", "crash"),
        ("while True: pass", "hang"),
        ("return {1, 2}", "malformed"),
    ],
)
def test_an_engine_in_process_is_held_to_the_same(body, aspect):
    Path("vendor.py").write_text(
        "from itayose.adapters.examples import minimal\n"
        "class Engine(minimal.Engine):\n"
        "    def handle(self, request):\n"
        "        print('noise')\n"
        "        if request['op'] == 'cancel':\n"
        f"            {body}\n"
        "        return super().handle(request)\n"
    )
    failure = the_failure("python:vendor:Engine")
    assert (failure["aspect"], failure["requests"]) == (aspect, 1)


@pytest.mark.parametrize("mode", ["hang", "incoming-price"])
def test_no_child_or_grandchild_is_left(mode):
    the_failure(misbehaving("grandchildren", mode))
    wait_for(none_left_running)


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_the_failures_and_writes_the_reports(number, jobs):
    engine = misbehaving("grandchildren", "cancels-anything")
    command = [*ITAYOSE, "test", "--engine", engine, "--time", "900", "--json", "r.json"]
    with subprocess.Popen([*command, "--jobs", jobs], stdout=subprocess.DEVNULL) as run:
        wait_for(lambda: any(Path("itayose-failures").glob("found-*.json")))
        run.send_signal(number)
        assert run.wait(120) == 1
    report = json.loads(Path("r.json").read_text())
    assert (ids_in(report), report["stopped"]) == (
        ["core.cancel-dead/acceptance"],
        "it was interrupted",
    )
    wait_for(none_left_running)


def test_an_interrupted_run_is_never_a_pass():
    command = [*ITAYOSE, "test", "--engine", misbehaving(), "--time", "900"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
        assert run.stdout.readline().startswith(b"seed ")
        assert run.stdout.readline().startswith(b"engine ")
        run.terminate()
        run.communicate(timeout=120)
    assert run.returncode == 2
