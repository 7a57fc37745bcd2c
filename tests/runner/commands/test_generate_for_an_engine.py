"""`itayose generate --engine`, with and without `--exact`."""

import json

import pytest
from support import MINIMAL, itayose, report_of, serving

from itayose.adapters.exact import without_keys
from itayose.adapters.examples.minimal import Engine

STAMPING = """
import itertools, time
from itayose.adapters.examples.minimal import Engine as Plain

class Engine(Plain):
    numbers = itertools.count()

    def handle(self, request):
        reply = super().handle(request)
        for event in reply.get("events", ()):
            event.update(at=int(time.time()), number=next(self.numbers))
        return reply
"""


def generate(engine, out, *flags):
    return itayose("generate", "--engine", engine, "--seed", 1, "--out", out, *flags)


def steps_in(folder):
    lines = (line for path in folder.iterdir() for line in path.read_text().splitlines()[1:])
    return list(map(json.loads, lines))


@pytest.fixture(scope="module")
def exact_set(tmp_path_factory):
    out = tmp_path_factory.mktemp("exact")
    return out, generate(MINIMAL, out, "--exact", "--count", 12)


def test_every_vector_applies_to_the_engine(tmp_path):
    engine = serving("--rulebook", "price-time", "--reading", "amend-reduction=loses")
    assert generate(engine, tmp_path, "--count", 15, "--omit", "core.fok").returncode == 0
    vectors = [json.loads(path.read_text()) for path in tmp_path.iterdir()]
    assert {each.get("readings", {}).get("amend-reduction") for each in vectors} - {None} == {
        "loses"
    }
    report = report_of("replay", tmp_path, "--engine", engine, "--omit", "core.fok")
    assert report["vectors"] == {"passed": 15, "failed": 0, "known": 0, "skipped": 0}


def test_an_exact_set_holds_by_equality_and_says_what_it_decides(exact_set):
    out, result = exact_set
    decided, _, undecided = result.stdout.partition("They do not decide")
    assert "core.time-priority" in decided
    assert "core.stop" in undecided
    engine = Engine()
    assert len([*out.iterdir()]) == 12
    assert [step for step in steps_in(out) if engine.handle(step["request"]) != step["reply"]] == []
    assert report_of("audit", next(out.iterdir()))["verdict"] == "pass"


def test_replay_says_of_each_difference_whether_the_rules_permit_it(exact_set):
    def permitted(*flags):
        report = report_of("replay", exact_set[0], "--engine", serving(*flags))
        found = [each for case in report["cases"] for each in case.get("differences", ())]
        return report["verdict"], {each["permitted"] for each in found}

    assert permitted() == ("pass", {True})
    assert permitted("--fault", "incoming-price") == ("fail", {True, False})


def test_a_wrong_reply_is_never_stored(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = generate(serving("--fault", "incoming-price"), "exact", "--exact")
    assert (result.returncode, (tmp_path / "exact").exists()) == (1, False)
    assert "FAIL core.resting-price/price" in result.stdout


def test_what_does_not_repeat_is_left_out_and_named(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stamping.py").write_text(STAMPING)
    result = generate("python:stamping:Engine", "exact", "--exact", "--count", 4)
    assert "Left out, as they do not repeat: at, number." in result.stdout
    steps = steps_in(tmp_path / "exact")
    assert all(step["reply"] == without_keys(step["reply"], ["at", "number"]) for step in steps)
    report = report_of("replay", "exact", "--engine", "python:stamping:Engine")
    assert [case.get("differences") for case in report["cases"]] == [None] * 4
