import json
import shlex
import subprocess
from pathlib import Path

import pytest
from support import (
    ITAYOSE,
    MINIMAL,
    TESTS,
    ids_in,
    itayose,
    misbehaving,
    report_of,
    serving,
)

from itayose.oracle.terms import WITH_TABLES
from itayose.vectors.library import under_every_rulebook
from itayose.vectors.schema import problem

QUICK = ("--scenarios", "15", "--seed", "1")


@pytest.mark.slow
def test_the_oracle_passes_every_vector_over_stdio():
    report = report_of("test", "--engine", serving(), "--only", "vectors")
    assert problem("report", report) is None
    count = len(under_every_rulebook()) + len(WITH_TABLES)
    assert [case["status"] for case in report["cases"]] == ["passed"] * count


def test_a_pass_prints_the_seed_first_and_says_what_went_untested():
    result = itayose("test", "--engine", misbehaving("limit-only"), "--time", "0.2")
    assert result.returncode == 0
    assert result.stdout.startswith("seed ")
    assert "Untested rulebooks: tse-2027" in result.stdout
    assert "does not declare them: market, ioc, fok, cancel" in result.stdout
    assert "\x1b" not in result.stdout
    assert list(Path().iterdir()) == []


def test_each_fault_is_shown_once_with_a_command_that_replays_it():
    engine = misbehaving("incoming-price", "silent-ioc", "cancels-anything")
    result = itayose("test", "--engine", engine, *QUICK, "--json", "r.json")
    report = json.loads(Path("r.json").read_text())
    assert problem("report", report) is None
    assert ids_in(report) == [
        "core.cancel-dead/acceptance",
        "core.ioc/expiry",
        "core.resting-price/price",
    ]
    assert (result.returncode, result.stdout.count("\nFAIL core.")) == (1, 3)
    for failure in report["failures"]:
        assert failure["requests"] <= 2
        assert failure["replay"] in result.stdout
        assert ids_in(report_of(*shlex.split(failure["replay"])[1:])) == [failure["id"]]
        assert report_of("replay", failure["vector"], "--engine", MINIMAL)["verdict"] == "pass"


def test_an_auction_only_engine_is_sent_nothing_else():
    Path("vendor.py").write_text(
        "from itayose.adapters.oracle_engine import OracleEngine\n"
        "def make():\n"
        "    engine = OracleEngine()\n"
        "    def handle(request):\n"
        "        assert request['op'] in ('hello', 'auction')\n"
        "        return engine.handle(request) | {'features': ['auction']}\n"
        "    return handle\n"
    )
    report = report_of("test", "--engine", "python:vendor:make", *QUICK)
    assert (report["verdict"], report["untested"]["rulebooks"]) == ("pass", ["price-time"])


def test_a_vectors_own_expectation_outranks_the_oracle():
    text = (TESTS / "frozen/vector-1.json").read_text()
    Path("edited.json").write_text(
        text.replace(
            '"event": "cross", "symbol": "X", "price": "500"',
            '"event": "cross", "symbol": "X", "price": "501"',
        )
    )
    (failure,) = report_of("replay", "edited.json", "--engine", "oracle")["failures"]
    assert "trades at 500, not 501" in failure["summary"]


def test_saved_failures_replay_first():
    itayose("test", "--engine", misbehaving("silent-ioc"), *QUICK, "--fail-fast")
    report = report_of("test", "--engine", MINIMAL, *QUICK)
    assert (report["cases"][0]["id"], report["verdict"]) == ("found-core.ioc-expiry", "pass")


def test_shards_cover_the_run_with_no_overlap():
    def run(*shard):
        report = report_of("test", "--engine", MINIMAL, *QUICK, "--record", "log", *shard)
        return [case["id"] for case in report["cases"]], set(
            Path("log").read_text().split('"op":"reset"')[-10:]
        )

    whole, _ = run()
    (first, sent_first), (second, sent_second) = run("--shard", "1/2"), run("--shard", "2/2")
    assert sorted(first + second) == sorted([*whole, "fuzz-price-time-orders-2"])
    assert not sent_first & sent_second


def test_jobs_share_the_work_and_report_a_fault_once():
    arguments = ("--jobs", "2", "--record", "log.gz", *QUICK)
    report = report_of("test", "--engine", misbehaving("silent-ioc"), *arguments)
    ran = [case["id"] for case in report["cases"]]
    assert ids_in(report) == ["core.ioc/expiry"]
    assert len(ran) == len(set(ran))
    assert {"fuzz-price-time-orders", "fuzz-price-time-orders-2"} <= set(ran)
    assert report_of("audit", "log.gz")["verdict"] == "fail"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--engine", "exec:no-such-engine"], "cannot start the engine 'no-such-engine'"),
        (["--engine", "exec:no-such-engine", "--jobs", "2"], "cannot start the engine"),
        (["--engine", "python:no_such_module:make"], "No module named"),
        (["--engine", "./engine"], "must be oracle, exec:COMMAND"),
        (["--engine", "exec:'open"], "No closing quotation"),
        (["--engine", MINIMAL, "--rulebook", "tse-2024"], "does not declare the rulebook tse-2024"),
        (
            ["--engine", MINIMAL, "--rulebook", "tse-2024", "--rulebook", "price-time"],
            "nothing to test for tse-2024",
        ),
        (["--engine", MINIMAL, "--case", "no-such-case"], "nothing to test"),
        (
            ["--engine", MINIMAL, "--case", "fuzz-price-time-*", "--case", "tse-guide-q13-zarba"],
            "no case matches 'tse-guide-q13-zarba'; did you mean",
        ),
        (
            ["--engine", MINIMAL, "--case", "fuzz-price-time-*", "--case", "tse-guide-q20-*"],
            "nothing to test for the case tse-guide-q20-*",
        ),
        (
            ["--engine", misbehaving("limit-only"), "--rule", "core.ioc"],
            "core.ioc is required, but the engine does not declare ioc",
        ),
        (["--engine", MINIMAL, "--require", "session"], "the engine does not declare it"),
        (["--engine", MINIMAL, "--require", "tse-2024"], "the engine does not declare it"),
        (["--engine", MINIMAL, "--require", "tse.tick"], "no rulebook in this run has it"),
        (["--engine", MINIMAL, "--require", "sesion"], "did you mean session?"),
        (["--engine", MINIMAL, "--config", "absent.toml"], "absent.toml: No such file"),
        (["--engine", MINIMAL, "--rule", "core.nonsense"], "no rule is called"),
        (
            ["--engine", MINIMAL, "--reading", "amend-reduction=maybe"],
            "its readings are keeps, loses",
        ),
        (["--engine", MINIMAL, "--shard", "3/2"], "I from 1 to N"),
        (["--engine", MINIMAL, "--baseline", "absent.json"], "absent.json: No such file"),
        (["--engine", MINIMAL, "--out", "/dev/null/x"], "is not a folder"),
        (["--engine", MINIMAL, "--json", "/dev/full"], "No space left"),
        (["--engine", MINIMAL, "--record", "/dev/full"], "No space left"),
    ],
)
def test_no_verdict_is_one_message_and_exit_2(arguments, cause):
    if "/dev/full" in arguments and not Path("/dev/full").exists():
        pytest.skip("there is no /dev/full")
    result = itayose("test", *arguments, *QUICK)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert cause in result.stderr
    assert "PASS" not in result.stdout


def test_a_fault_of_the_suites_own_is_never_blamed_on_the_engine():
    Path("vendor.py").write_text(
        "from itayose.adapters.examples.minimal import Engine\n"
        "from itayose.oracle import price_time\n"
        "price_time.trade_with_best = lambda *arguments: 1 / 0\n"
    )
    command = [*ITAYOSE, "test", "--engine", "python:vendor:Engine", "--json", "-"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert (result.returncode, json.loads(result.stdout)["failures"]) == (2, [])
    assert "a fault in the suite, not in the engine" in result.stderr
