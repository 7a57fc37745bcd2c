"""No command loses a user's file, and none leaves an old pass where its report should be."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import click
import pytest
from support import ITAYOSE, MINIMAL, TESTS, itayose, misbehaving, report_of

from itayose.runner.cli import COMMANDS, cli
from itayose.runner.file_clashes import PATH_FLAGS

TEST = ("test", "--engine", MINIMAL, "--only", "fuzz", "--scenarios", "3")
REPLAY = ("replay", "--engine", MINIMAL)
AUCTION = ("auction", "book.csv", "--rulebook", "tse-2024", "--reference", "100")
REPORTS = ("--json", "r.json", "--junit", "r.xml", "--markdown", "r.md", "--html", "r.html")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def _inputs():
    Path("saved").mkdir()
    shutil.copy(TESTS / "frozen/baseline-2.json", "k.json")
    shutil.copy(TESTS / "frozen/log-1.jsonl", "log")
    shutil.copy(TESTS / "frozen/vector-1.json", "saved/found-v.json")
    Path("soft.json").symlink_to("k.json")
    Path("hard.json").hardlink_to("k.json")
    Path("here").symlink_to("saved")
    Path("book.csv").write_text("side,price,qty\nbuy,100,100\nsell,100,100\n")
    Path("itayose.toml").write_text("seed = 1\n")
    Path("ci.toml").write_text('baseline = "k.json"\nhtml = "k.json"\n')
    Path("fix.toml").write_text('control = "exec:python3 vendor.py"\ntls = {key_file = "key.pem"}')
    Path("key.pem").write_text("a key")
    Path("vendor.py").write_text("from itayose.adapters.examples.minimal import Engine\n")


@pytest.mark.usefixtures("_inputs")
@pytest.mark.parametrize(
    "arguments",
    [
        (*TEST, "--baseline", "k.json", "--json", "k.json"),
        (*TEST, "--baseline", "k.json", "--record", "soft.json"),
        (*TEST, "--baseline", "soft.json", "--junit", "hard.json"),
        (*TEST, "--baseline", "k.json", "--markdown", "absent/../k.json"),
        (*TEST, "--config", "ci.toml"),
        (*TEST, "--html", "itayose.toml"),
        (*TEST, "--write-baseline", "itayose.toml"),
        (*TEST, "--out", "saved", "--json", "here/found-v.json"),
        (*TEST, "--engine", "python:vendor:Engine", "--json", "vendor.py"),
        (*TEST, "--engine", "exec:python3 vendor.py", "--record", "vendor.py"),
        (*TEST, "--engine", "fix:fix.toml", "--json", "fix.toml"),
        (*TEST, "--engine", "fix:fix.toml", "--json", "key.pem"),
        (*TEST, "--engine", "fix:fix.toml", "--json", "vendor.py"),
        (*REPLAY, "saved", "--json", "saved/found-v.json"),
        (*REPLAY, "saved/found-v.json", "--record", "here/found-v.json"),
        (*REPLAY, "saved", "--out", "here"),
        ("probe", "--engine", MINIMAL, "--json", "itayose.toml"),
        ("audit", "log", "--html", "./log"),
        ("merge", "k.json", "--json", "soft.json"),
        (*AUCTION, "--json", "book.csv"),
    ],
    ids=lambda arguments: " ".join([arguments[0], *arguments[-2:]]),
)
def test_an_output_never_overwrites_an_input(arguments):
    before = contents()
    result = itayose(*arguments)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert "overwrite" in result.stderr
    assert contents() == before


@pytest.mark.usefixtures("_inputs")
def test_a_log_on_stdin_is_an_input_too():
    before = contents()
    with Path("log").open() as log:
        result = subprocess.run([*ITAYOSE, "audit", "-", "--json", "log"], stdin=log)
    assert (result.returncode, contents()) == (2, before)


@pytest.mark.usefixtures("_inputs")
@pytest.mark.parametrize(
    "flags",
    [
        ("--json", "r", "--record", "r"),
        ("--json", "saved/r", "--html", "here/r"),
        ("--write-baseline", "k.json", "--json", "soft.json"),
        ("--json", "-", "--record", "-"),
        ("--json", "-", "--junit", "/dev/stdout"),
        ("--json", "r", "--out", "r"),
        ("--json", "r", "--html", "r/page"),
    ],
    ids=" ".join,
)
def test_two_outputs_never_share_a_place(flags):
    before = contents()
    result = itayose(*TEST, *flags)
    assert (result.returncode, result.stdout, contents()) == (2, "", before)
    assert "cannot be written to the same place" in result.stderr


def test_outputs_may_share_a_folder_or_the_null_device():
    flags = ("--out", "o", "--json", "o/r.json", "--record", os.devnull, "--junit", os.devnull)
    assert itayose(*TEST, *flags).returncode == 0


def test_every_flag_that_names_a_path_is_guarded():
    params = [p for name in COMMANDS for p in cli.get_command(click.Context(cli), name).params]
    named = {
        p.opts[0] for p in params if isinstance(p, click.Option) and p.metavar in ("FILE", "DIR")
    }
    assert named == {"--config", *PATH_FLAGS}


@pytest.mark.parametrize(
    ("flags", "status", "verdict"),
    [
        ((), 0, "pass"),
        (("--jobs", "2"), 0, "pass"),
        (("--engine", "python:chatty:make"), 0, "pass"),
        (
            ("--engine", misbehaving("incoming-price"), "--only", "vectors", "--fail-fast"),
            1,
            "fail",
        ),
        (("--require", "session"), 2, "error"),
    ],
)
def test_a_closed_pipe_changes_neither_verdict_nor_report(flags, status, verdict):
    Path("chatty.py").write_text(
        "from itayose.adapters.examples.minimal import Engine\n"
        "def make():\n    print('starting', flush=True)\n    return Engine()\n"
    )
    reader, writer = os.pipe()
    os.close(reader)
    command = [*ITAYOSE, *TEST, *flags, "--json", "p.json"]
    result = subprocess.run(command, stdout=writer, stderr=writer)
    os.close(writer)
    assert (result.returncode, json.loads(Path("p.json").read_text())["verdict"]) == (
        status,
        verdict,
    )


@pytest.mark.parametrize(
    "mistake",
    [("--sed", "1"), ("--time", "soon"), ("--shard", "3/2"), ("--config", "absent"), ("--seed",)],
    ids=" ".join,
)
def test_a_usage_error_leaves_no_old_pass(mistake):
    assert itayose(*TEST, *REPORTS).returncode == 0
    assert itayose(*TEST, *REPORTS, *mistake).returncode == 2
    assert "r.json has no verdict" in report_of("merge", "r.json")["error"]
    assert 'errors="1"' in Path("r.xml").read_text()
    assert "itayose: ERROR" in Path("r.md").read_text()
    assert "<title>itayose: error" in Path("r.html").read_text()


def test_a_faulty_config_leaves_no_old_pass_where_it_puts_its_report():
    Path("itayose.toml").write_text('json = "r.json"\n')
    assert itayose(*TEST).returncode == 0
    Path("itayose.toml").write_text('json = "r.json"\nsed = 1\n')
    assert (itayose(*TEST).returncode, itayose("merge", "r.json").returncode) == (2, 2)


def test_a_run_that_is_killed_leaves_no_old_pass():
    itayose(*TEST, "--json", "r.json")
    Path("fatal.py").write_text("import os\nos._exit(9)\n")
    assert itayose(*TEST, "--json", "r.json", "--engine", "python:fatal:make").returncode == 9
    assert itayose("merge", "r.json").returncode == 2


@pytest.mark.usefixtures("_inputs")
def test_a_mistyped_command_touches_neither_a_users_file_nor_a_report_that_it_reads():
    itayose(*TEST, "--json", "r.json")
    before = contents()
    assert itayose(*TEST, "--basline", "k.json", "--json", "k.json").returncode == 2
    assert itayose("merge", "r.json", "--json", "./r.json").returncode == 2
    assert itayose(*TEST, "--json", "r.json", "--help").returncode == 0
    assert contents() == before


def shard(name, share, seed, *flags):
    scope = ("--engine", MINIMAL, "--rulebook", "price-time", "--scenarios", "3")
    itayose("test", *scope, "--shard", share, "--seed", seed, "--json", name, *flags)
    return json.loads(Path(name).read_text())


def test_a_repeated_shard_is_no_verdict_and_is_counted_once():
    whole = shard("1.json", "1/2", 1)["requests"] + shard("2.json", "2/2", 1)["requests"]
    shutil.copy("1.json", "copy.json")
    merged = report_of("merge", "1.json", "2.json", "copy.json")
    assert merged["error"] == "shard 1 of 2 is repeated, in 1.json, copy.json"
    assert merged["requests"] == whole
    shard("again.json", "2/2", 2)
    assert "2 of 2 is repeated" in report_of("merge", "1.json", "2.json", "again.json")["error"]


def test_runs_that_overlap_add_only_what_is_new():
    first, second = shard("1.json", "1/1", 1), shard("2.json", "1/1", 2)
    shard("3.json", "1/1", 1, "--only", "fuzz")
    merged = report_of("merge", "1.json", "2.json", "3.json")
    fuzzed = sum(case["requests"] for case in second["cases"] if case["kind"] == "fuzz")
    assert (merged["verdict"], merged["requests"]) == ("pass", first["requests"] + fuzzed)
