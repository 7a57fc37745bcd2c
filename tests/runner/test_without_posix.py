"""Every command, with the calls that Windows lacks hidden from it and from its workers."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import TESTS, ids_in, itayose, misbehaving, report_of, serving
from support.watching import none_left_running, over_tcp, wait_for

from itayose.adapters import system

QUICK = ("--only", "fuzz", "--scenarios", "12", "--seed", "1", "--timeout", "2", "--fail-fast")


@pytest.fixture(autouse=True)
def _without_posix(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(TESTS / "support" / "without_posix"), prepend=os.pathsep)


def test_the_calls_are_hidden():
    code = "import os, signal; assert not hasattr(os, 'killpg') | hasattr(signal, 'SIGHUP')"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_path_keeps_its_backslashes_and_the_replay_command_quotes_it_for_windows():
    engine = Path(r"build\Release\engine.py")
    engine.write_text((TESTS / "support" / "misbehaving_engine.py").read_text())
    spec = f"exec:{sys.executable} {engine} incoming-price"
    (failure,) = report_of("test", "--engine", spec, *QUICK)["failures"]
    assert failure["replay"].endswith(f' --engine "{spec}" --timeout 2')
    assert ids_in(report_of("replay", failure["vector"], "--engine", spec)) == [failure["id"]]


@pytest.mark.parametrize(
    ("mode", "aspect"),
    [("hang", "hang"), ("flood", "extra-reply")],
)
def test_a_breakdown_is_told_and_no_process_is_left(mode, aspect):
    report = report_of("test", "--engine", misbehaving("grandchildren", mode), *QUICK)
    (failure,) = report["failures"]
    assert (failure["aspect"], failure["requests"]) == (aspect, 2)
    wait_for(none_left_running)


def test_a_crash_is_told_with_its_log():
    (failure,) = report_of("test", "--engine", misbehaving("crash"), *QUICK)["failures"]
    assert "status 3" in failure["summary"]
    assert "segfault in the matcher" in failure["stderr"]


def test_a_right_engine_passes_over_tcp(monkeypatch):
    hiding = os.environ["PYTHONPATH"]
    monkeypatch.delenv("PYTHONPATH")  # The server forks.
    with over_tcp() as engine:
        monkeypatch.setenv("PYTHONPATH", hiding)
        assert report_of("test", "--engine", engine, *QUICK)["verdict"] == "pass"


def test_jobs_record_audit_and_merge():
    more = ("--jobs", "2", "--record", "log.jsonl", "--json", "r.json", "--html", "r.html")
    assert itayose("test", "--engine", misbehaving(), *QUICK, *more).returncode == 0
    assert itayose("audit", "-", stdin=Path("log.jsonl").read_text()).returncode == 0
    assert itayose("merge", "r.json").returncode == 0
    assert json.loads(Path("r.json").read_text())["requests"] > 100


@pytest.mark.slow
def test_the_other_commands():
    Path("book.csv").write_text("side,price,qty\nbuy,100,1\nsell,100,1\n")
    for command in (
        ("rules", "core.resting-price"),
        ("auction", "book.csv", "--rulebook", "tse-2025", "--reference", "100"),
        ("generate", "--rulebook", "price-time", "--count", "1", "--out", "made"),
        ("probe", "--engine", serving("--rulebook", "price-time")),
        ("prove", "--help"),
    ):
        result = itayose(*command)
        assert result.returncode == 0, result.stderr


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (r'"C:\Program Files\x.exe" -v', [r"C:\Program Files\x.exe", "-v"]),
        (r"java -cp 'a b;\\host\c' E#1", ["java", "-cp", r"a b;\\host\c", "E#1"]),
    ],
)
def test_quotes_group_words_on_windows(monkeypatch, command, words):
    monkeypatch.setattr(system, "IS_POSIX", False)
    assert system.split_command(command) == words


def test_what_the_windows_shell_would_read_is_quoted(monkeypatch):
    monkeypatch.setattr(system, "IS_POSIX", False)
    words = [r"a\b.json", "a&b", 'say "x"', "c d\\", ""]
    assert system.join_command(words) == r'a\b.json "a&b" "say \"x\"" "c d\\" ""'
