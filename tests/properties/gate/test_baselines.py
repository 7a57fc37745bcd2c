"""A baseline excuses the faults that it lists, on any seed, and nothing else."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
from support import (
    MINIMAL,
    TESTS,
    altered,
    gate,
    ids_in,
    itayose,
    misbehaving,
    outcome_of,
    report_of,
    with_fault,
)

from itayose.adapters.examples import minimal
from itayose.adapters.interrupts import Interrupted
from itayose.adapters.oracle_engine import OracleEngine
from itayose.properties.faults import FAULTS, faulty_engine
from itayose.properties.faults.patching import Patch
from itayose.properties.gate.baselines import writer
from itayose.properties.gate.baselines.file import Baseline, read_baseline
from itayose.properties.gate.plan import PinCheck
from itayose.properties.scenarios.constraints.triggers import Trigger
from itayose.protocol.errors import InputError
from itayose.vectors.schema import problem

FROZEN = TESTS / "frozen"
BUYS = FROZEN / "baseline-2.json"
"""Written for the engine whose incoming buys trade at their own price."""
FUZZ = ("--only", "fuzz", "--scenarios", "40", "--seed", "2")


@pytest.fixture(autouse=True)
def _short_wait(monkeypatch):
    monkeypatch.setattr(writer, "QUIET_FLOORS", 1)
    monkeypatch.setattr(writer, "SAMPLE", 6000)


def written(engine, earlier=None, **options):
    run = gate(engine, earlier, scenarios=1, writes_baseline=True, fail_fast=True, **options)
    document = json.loads(run.written_baseline.baseline)
    assert problem("baseline", document) is None
    return Baseline.from_json(document)


def triggers_of(baseline):
    return [entry.trigger.to_json() for entry in baseline.entries.values()]


def test_it_excuses_its_fault_and_says_what_that_costs_in_every_report():
    reports = ("--junit", "r.xml", "--markdown", "r.md", "--html", "r.html", "--json", "r.json")
    engine = misbehaving("buys-at-own-price")
    result = itayose("test", "--engine", engine, "--baseline", BUYS, *FUZZ[2:], *reports)
    report = json.loads(Path("r.json").read_text())
    assert (result.returncode, problem("report", report)) == (0, None)
    (reach,) = report["out_of_reach"]
    assert min(reach["requests"], reach["vectors"]) > 3
    for text in (result.stdout, *(Path(name).read_text() for name in reports[1::2])):
        assert "trades at a better price than its limit" in " ".join(text.split())


@pytest.mark.parametrize("half", [FUZZ, ("--only", "vectors")], ids=["fuzz", "vectors"])
@pytest.mark.parametrize("second", ["one-too-high", "incoming-price", "silent-ioc"])
def test_a_second_fault_fails_even_under_the_same_id(second, half):
    engine = misbehaving("buys-at-own-price", second)
    report = report_of("test", "--engine", engine, "--baseline", BUYS, *half, "--fail-fast")
    assert report["verdict"] == "fail"


def test_a_known_case_that_fails_differently_is_new():
    engine = misbehaving("buys-at-own-price", "one-too-high")
    report = report_of("test", "--engine", engine, "--baseline", BUYS, "--case", "found-*")
    assert ids_in(report) == ["core.resting-price/price/changed"]
    assert "The baseline records another answer to step 3" in report["failures"][0]["summary"]
    replay = report["failures"][0]["replay"]
    assert replay.startswith("itayose test --only vectors")
    assert "--baseline" in replay


def test_a_trigger_widened_by_hand_excuses_no_vector_that_passed():
    baseline = written(with_fault("ioc-remainder-rests"), only="vectors")
    entries = {id: replace(e, trigger=Trigger.from_json({})) for id, e in baseline.entries.items()}
    run = gate(
        with_fault("ioc-remainder-rests", "newest-first"),
        replace(baseline, entries=entries),
        only="vectors",
        fail_fast=True,
    )
    assert run.failures[0].id.endswith("/changed")


@pytest.mark.slow
def test_the_invariants_still_bind_a_triggering_request():
    engine = misbehaving("buys-at-own-price", "long-sweeps-overfill")
    document = json.loads(BUYS.read_text())
    document["known"][0]["trigger"] = {"side": "buy", "effects": ["trades"]}
    Path("wide.json").write_text(json.dumps(document))
    flags = ("--only", "fuzz", "--scenarios", "1500", "--seed", "1", "--fail-fast")
    report = report_of("test", "--engine", engine, "--baseline", "wide.json", *flags)
    assert ids_in(report) == ["core.resting-price/price/quantity"]
    assert report["failures"][0]["requests"] <= 10


def test_an_entry_whose_case_passes_excuses_nothing_more():
    report = report_of("test", "--engine", MINIMAL, "--baseline", BUYS, *FUZZ)
    assert (report["verdict"], report["fixed"], report["out_of_reach"]) == (
        "pass",
        ["core.resting-price/price"],
        [],
    )


def test_the_trigger_is_the_request_that_does_the_damage_on_the_side_that_has_it():
    baseline = written(with_fault("partial-fill-loses-priority-buys-only"))
    assert triggers_of(baseline) == [{"side": "sell", "effects": ["others-behind", "part-fills"]}]
    assert gate(with_fault("newest-first"), baseline, only="fuzz", fail_fast=True).verdict == "fail"


@pytest.mark.parametrize("name", ["odd-lot-accepted", "cancel-of-filled-order-crashes"])
def test_a_baseline_from_one_seed_holds_on_others(name):
    baseline = written(with_fault(name))
    for seed in (2, 3, 6, 7):
        run = gate(with_fault(name), baseline, seed=seed, only=None if seed == 2 else "fuzz")
        assert (run.verdict, len(run.known)) == ("pass", len(baseline.entries))


@pytest.mark.slow
def test_an_auction_with_a_known_tie_break_may_not_stop_trading():
    def auctions(fault, **replies):
        return altered(with_fault(fault), hello={"features": ["auction"]}, **replies)

    baseline = written(auctions("tse-tie-goes-to-lowest"))
    assert gate(auctions("tse-tie-goes-to-lowest"), baseline, seed=2).verdict == "pass"
    idle = auctions("tse-tie-goes-to-lowest", auction={"price": None, "qty": 0, "fills": {}})
    for only in ("vectors", "fuzz"):
        assert gate(idle, baseline, only=only, fail_fast=True).verdict == "fail"


def test_rewriting_keeps_reasons_and_edited_triggers_and_drops_what_is_mended():
    document = json.loads(BUYS.read_text())
    edited = {"reason": "By design.", "trigger": {"effects": ["better-price"]}}
    document["known"][0] |= edited
    earlier = Baseline.from_json(document)
    (entry,) = written(with_fault("incoming-price"), earlier, only="vectors").entries.values()
    assert entry.to_json().items() >= edited.items()
    assert written(minimal.Engine, earlier, only="vectors").entries == {}


def test_a_narrowed_rewrite_keeps_what_it_did_not_examine():
    earlier = written(with_fault("incoming-price"), only="vectors")
    assert min(map(len, (earlier.pins.shown, earlier.answers, earlier.passed))) > 1
    assert written(with_fault("incoming-price"), earlier, cases=["found-*"]) == earlier


@pytest.mark.parametrize("step", ["_take_over_earlier_entries", "_learn_from_the_corpus"])
def test_an_interrupted_rewrite_keeps_what_it_did_not_examine(monkeypatch, step):
    def interrupt(*arguments):
        raise Interrupted

    earlier = written(with_fault("incoming-price"), only="vectors")
    monkeypatch.setattr(writer.BaselineWriter, step, interrupt)
    assert written(with_fault("incoming-price"), earlier) == earlier


def test_a_rewrite_changes_a_pinned_reading_only_on_evidence():
    other = partial(OracleEngine, {"amend-reduction": "loses"}, ["price-time"])
    same = partial(OracleEngine, None, ["price-time"])
    for declared in ({}, {"amend-reduction": "keeps"}):
        earlier = written(same, only="vectors", readings=declared)
        narrow = written(other, earlier, cases=["probe-price-time-market-remainder"])
        assert gate(other, narrow, only="vectors", fail_fast=True).verdict == "fail"
    assert gate(other, written(other, earlier, only="vectors"), only="vectors").verdict == "pass"


@pytest.mark.parametrize("flags", [(), ("--jobs", "2"), ("--baseline", "empty.json")])
def test_writing_over_a_baseline_keeps_its_reasons_and_pins(flags):
    document = json.loads(BUYS.read_text())
    document["known"][0]["reason"] = "MATCH-212"
    Path("k.json").write_text(json.dumps(document))
    Path("empty.json").write_text(Baseline().to_text())
    engine, narrow = misbehaving("buys-at-own-price"), "probe-price-time-market-remainder"
    itayose("test", "--engine", engine, "--case", narrow, "--write-baseline", "k.json", *flags)
    assert Path("k.json").read_text() != json.dumps(document)
    rewritten = read_baseline("k.json")
    assert [entry.reason for entry in rewritten.entries.values()] == ["MATCH-212"]
    assert rewritten.pins.shown.items() >= read_baseline(str(BUYS)).pins.shown.items()


def test_a_baseline_that_cannot_be_read_is_not_written_over():
    broken = BUYS.read_text().replace('"reason":', '"reason"')
    Path("k.json").write_text(broken)
    result = itayose("test", "--engine", MINIMAL, "--only", "vectors", "--write-baseline", "k.json")
    assert (result.returncode, Path("k.json").read_text()) == (2, broken)
    assert "mend or remove it" in result.stderr


@pytest.mark.parametrize(
    ("change", "what", "words"),
    [
        ({"features": ["limit"]}, "features", "market is gone"),
        ({"rulebooks": ["tse-2024"]}, "rulebooks", "price-time is gone"),
        ({"limits": {"qty": 1000}}, "limits", "they were none, and are qty 1000"),
        ({"readings": {"market-remainder": "rests"}}, "readings", "was lapses, and is rests"),
        ({"readings": {"amend-reduction": "loses"}}, "readings", "was keeps, and is loses"),
    ],
)
def test_what_it_pins_may_not_be_lost_or_changed(change, what, words):
    engine = altered(minimal.Engine, hello=change)
    (finding,) = outcome_of(PinCheck(), engine, read_baseline(str(BUYS))).findings
    assert (finding.id, words in finding.summary) == (f"protocol.baseline/{what}", True)


def test_a_lost_feature_fails_the_gate_in_every_report():
    engine = misbehaving("buys-at-own-price", "limit-only")
    reports = ("--junit", "r.xml", "--markdown", "r.md", "--html", "r.html")
    result = itayose("test", "--engine", engine, "--baseline", BUYS, *FUZZ, *reports)
    assert result.returncode == 1
    for text in (result.stdout, *(Path(name).read_text() for name in reports[1::2])):
        assert "market is gone" in text


def test_a_reading_that_the_engine_showed_is_pinned_though_never_declared():
    other = partial(OracleEngine, {"amend-reduction": "loses"}, ["price-time"])
    assert gate(other).verdict == "pass"
    (finding,) = gate(other, read_baseline(str(BUYS)), fail_fast=True).failures
    assert finding.right_with == ["amend-reduction=loses"]


def test_format_1_gets_its_triggers_from_its_vectors():
    old = FROZEN / "baseline-1.json"
    assert triggers_of(read_baseline(str(old))) == [{"effects": ["better-price"]}]
    for modes, verdict in ((["incoming-price"], "pass"), (["one-too-high"], "fail")):
        report = report_of("test", "--engine", misbehaving(*modes), "--baseline", old, *FUZZ)
        assert report["verdict"] == verdict


def test_format_1_is_rewritten_with_its_ids_and_reasons():
    old = read_baseline(str(FROZEN / "baseline-1.json"))
    new = written(with_fault("incoming-price"), old, only="vectors")
    assert [(e.id, e.reason) for e in new.entries.values()] == [
        (e.id, e.reason) for e in old.entries.values()
    ]
    assert (new.format, bool(new.answers), bool(new.pins)) == (2, True, True)


@pytest.mark.parametrize(
    ("trigger", "cause"),
    [
        ({"sides": "buy"}, "'sides' is no key; did you mean 'side'?"),
        ({"side": "bid"}, "'bid' is no value of 'side'; there are buy, sell"),
        ({"rules": ["core.iok"]}, "did you mean 'core.ioc'?"),
        ({"effects": []}, "'effects' must be a string, or a list of one or more"),
        ({"at_least": {"qty": "9"}}, "'at_least' must map sizes to whole numbers"),
    ],
)
def test_a_trigger_that_was_edited_wrongly_is_refused_with_its_place(trigger, cause):
    document = json.loads(BUYS.read_text())
    document["known"][0]["trigger"] = trigger
    Path("b.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"b\.json, entry 1: in its trigger") as refusal:
        read_baseline("b.json")
    assert cause in str(refusal.value)


def test_a_trigger_reads_as_words_and_survives_being_written():
    stated = {"op": ["amend", "new"], "rules": ["core.ioc"], "at_least": {"qty": 4096, "queue": 2}}
    trigger = Trigger.from_json(stated)
    assert (trigger.to_json(), str(trigger)) == (
        stated,
        "any request with op amend or new that applies core.ioc, and has a quantity of 4,096 or "
        "more, and has 2 or more orders at its price",
    )


def test_a_baseline_from_before_the_fok_invariant_is_not_held_to_it():
    entry = {"id": "core.fok/volume", "reason": "r", "trigger": {"op": "new"}, "breaks": []}
    old = Baseline.from_json({"format": 2, "known": [entry]})
    new = Baseline.from_json({"format": 2, "known": [entry], "also_checked": ["fok"]})
    assert [set(each.entries["core.fok/volume"].breaks) for each in (old, new)] == [{"fok"}, set()]


@pytest.mark.slow
def test_a_fault_in_mass_cancelling_market_orders_hides_no_other_mass_cancel():
    spares = Patch(
        "tse/mass_cancel.py", "for order in named:", "for order in [o for o in named if o.price]:"
    )
    second = FAULTS["mass-cancel-spares-its-own-price"]
    first = replace(second, patches=(spares,))
    baseline = written(faulty_engine(first))
    assert all("touches-market-order" in each["effects"] for each in triggers_of(baseline))
    both = faulty_engine(first, second)
    assert gate(both, baseline, only="fuzz", scenarios=1000, fail_fast=True).verdict == "fail"
