"""The rounds of blind faults, and the check that each one's witness shows it."""

import json
from pathlib import Path

from itayose.adapters.engine import Transcript
from itayose.properties.faults import Fault, faulty_engine
from itayose.properties.judging import Judge
from itayose.properties.scenarios import Scenario
from itayose.protocol.features import FEATURES

ROUNDS = sorted(Path(__file__).parent.glob("round-*.toml"))


def flaw_of(fault: Fault) -> str | None:
    """Say why a fault's witness does not prove it to be one, if it does not."""
    witness = [json.loads(line) for line in fault.witness.strip().splitlines()]
    if not Scenario.of(witness, fault.rulebook, {}).is_fair_to(FEATURES):
        return "its witness is undefined, or lacks a given term"
    handle = faulty_engine(fault)().handle
    checked = Judge(FEATURES).judge_afresh(Transcript(witness, list(map(handle, witness))))
    is_shown = checked.failed and checked.judgement.conclusive
    return None if is_shown else "some permitted reading gives the same replies"
