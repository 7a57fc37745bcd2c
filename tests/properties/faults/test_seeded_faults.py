import pytest
from support import fuzz, outcome_of, with_fault

from benchmarks.blind.rounds import ROUNDS, flaw_of
from itayose.adapters.oracle_engine import OracleEngine
from itayose.properties.faults import FAULTS, read_faults
from itayose.properties.faults.patching import ORACLE, patched_sources
from itayose.vectors.rules import LEDGER
from itayose.vectors.vector import Vector

ONE_BOOK_SHOWS = ("ose-orders", "opening-orders", "members-", "rounds-")
EXAMPLES = (
    "incoming-price", "time-beats-price", "partial-fill-loses-priority", "cancel-scrambles-queue",
    "fok-sees-one-level", "increase-keeps-priority", "reused-id-rejected", "ose-no-exclusion",
    "round-restarts-each-trade", "dcb-does-not-repeat", "short-at-the-trigger-accepted",
)  # fmt: skip


def test_there_are_at_least_sixty():
    assert len(FAULTS) >= 60


def test_each_has_a_true_rule_of_its_own_rulebook():
    assert [n for n, f in FAULTS.items() if f.rulebook not in LEDGER[f.rule].rulebooks] == []


def test_each_still_fits_the_oracle():
    for fault in (*FAULTS.values(), *(fault for path in ROUNDS for fault in read_faults(path))):
        for file, source in patched_sources(fault.patches).items():
            assert source != (ORACLE / file).read_text(), fault.name


@pytest.mark.parametrize("path", ROUNDS, ids=lambda path: path.stem)
@pytest.mark.slow
def test_each_blind_fault_still_fits_and_its_witness_shows_it(path):
    assert {fault.name: flaw for fault in read_faults(path) if (flaw := flaw_of(fault))} == {}


# A sample, for time. The `faults` benchmark tries them all.
@pytest.mark.parametrize("name", dict.fromkeys([*EXAMPLES, *list(FAULTS)[::20]]))
def test_fuzzing_alone_catches_each_with_a_case_that_replays(name):
    fault = FAULTS[name]
    kind = "auction" if fault.auction or name.startswith(ONE_BOOK_SHOWS) else None
    (finding,) = fuzz(with_fault(name), fault.rulebook, 3000, kind, fail_fast=True).findings
    if name in EXAMPLES:
        assert (finding.rules[0], finding.size <= 8) == (fault.rule, True)
    vector = Vector.from_json(finding.vector)
    assert not outcome_of(vector, OracleEngine).findings
    if finding.size < 30:
        assert outcome_of(vector, with_fault(name)).findings


def test_a_final_sweep_shows_the_queue_of_an_engine_with_no_book_op():
    def blind():
        engine = with_fault("cancel-scrambles-queue")()
        return lambda request: engine.handle(request) | {"features": ["limit", "cancel"]}

    (finding,) = fuzz(blind, "price-time", 300, fail_fast=True).findings
    assert (finding.id, finding.size) == ("core.cancel/book", 5)


@pytest.mark.parametrize(
    ("built_for", "claims"), [("ose-2011", "ose-2014"), ("ose-2014", "ose-2011")]
)
@pytest.mark.slow
def test_an_engine_of_one_era_fails_the_other_on_a_clause_that_changed(built_for, claims):
    def other_era():
        engine = OracleEngine()
        return lambda r: engine.handle(r | {"rulebook": built_for} if "rulebook" in r else r)

    findings = fuzz(other_era, claims, 80).findings
    explained = {finding.rules[0] for finding in findings if built_for in finding.behaves_as}
    assert explained & {"ose.hours", "ose.dcb-halt", "ose.dcb-repeats", "ose.dcb-reopens-anywhere"}
