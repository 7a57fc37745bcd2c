"""`itayose generate`."""

import json
import os
from pathlib import Path

import pytest
from support import (
    MINIMAL,
    itayose,
    report_of,
    serving,
)

from itayose.vectors.rules import LEDGER
from itayose.vectors.schema import problem

EXCHANGE = "python:itayose.adapters.examples.exchange:Engine"


def generated(folder, *flags):
    result = itayose("generate", "--out", folder, *flags)
    assert result.returncode == 0, result.stderr
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.mark.slow
def test_generated_vectors_repeat_cover_the_rules_and_catch_faults(monkeypatch):
    flags = ("--rulebook", "price-time", "--count", "30", "--seed", "5")
    monkeypatch.setitem(os.environ, "PYTHONHASHSEED", "1")
    first = generated("a", *flags)
    monkeypatch.setitem(os.environ, "PYTHONHASHSEED", "2")
    assert (len(first), first) == (30, generated("b", *flags))
    documents = [json.loads(data) for data in first.values()]
    assert problem("vector", documents[0]) is None
    assert {document["origin"] for document in documents} == {"generated"}
    assert {rule for d in documents for rule in d["rules"]} == {
        id for id, r in LEDGER.items() if "price-time" in r.rulebooks
    }
    assert report_of("replay", "a", "--engine", MINIMAL)["verdict"] == "pass"
    assert (
        report_of("replay", "a", "--engine", serving("--fault", "fok-sees-one-level"))["verdict"]
        == "fail"
    )


@pytest.mark.slow
def test_generation_narrows_by_rule_and_feature():
    flags = ("--rulebook", "tse-2024", "--count", "8", "--seed", "1", "--rule", "tse.special-quote")
    for data in generated("a", *flags, "--feature", "ioc", "--without", "book").values():
        document = json.loads(data)
        assert document["rules"][0] == "tse.special-quote"
        assert "ioc" in document["features"]
        assert "book" not in document["features"]
    assert report_of("replay", "a", "--engine", EXCHANGE)["verdict"] == "pass"


def test_most_generated_vectors_suit_a_basic_engine():
    itayose("generate", "--rulebook", "price-time", "--count", 20, "--seed", 1, "--out", "made")
    basic = {"limit", "market", "ioc", "fok", "cancel", "amend", "book"}
    needs = [set(json.loads(path.read_text())["features"]) for path in Path("made").iterdir()]
    assert sum(need <= basic for need in needs) >= 15
    assert any(not need <= basic for need in needs)
    assert itayose("replay", "made", "--engine", MINIMAL).returncode == 0
