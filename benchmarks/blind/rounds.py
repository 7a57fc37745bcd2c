"""Reading a round of blind faults, and checking that each one's witness shows it."""

import json
import tomllib
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from itayose.adapters.engine import Transcript
from itayose.adapters.in_process import Factory
from itayose.adapters.oracle_engine import OracleEngine
from itayose.oracle.messages import Request
from itayose.properties.faults import Fault, oracle_with
from itayose.properties.judging import Judge
from itayose.properties.scenarios import Scenario
from itayose.protocol.features import FEATURES

ROUNDS = sorted(Path(__file__).parent.glob("round-*.toml"))


@dataclass(frozen=True)
class BlindFault:
    name: str
    rulebook: str
    rule: str
    patches: tuple[Fault, ...]
    witness: list[Request]

    @property
    def engine(self) -> Factory:
        return partial(OracleEngine, None, [self.rulebook], oracle_with(*self.patches))

    def flaw(self) -> str | None:
        """Why its witness does not prove it to be a fault."""
        if not Scenario.of(self.witness, self.rulebook, {}).is_fair_to(FEATURES):
            return "its witness is undefined, or lacks a given term"
        handle = self.engine().handle
        transcript = Transcript(self.witness, [handle(request) for request in self.witness])
        checked = Judge(FEATURES).judge_afresh(transcript)
        is_shown = checked.failed and checked.judgement.conclusive
        return None if is_shown else "some permitted reading gives the same replies"


def read_round(path: Path) -> list[BlindFault]:
    return [
        BlindFault(
            each["name"],
            each["rulebook"],
            each["rule"],
            tuple(Fault(each["name"], each["rulebook"], **patch) for patch in each["patches"]),
            [json.loads(line) for line in each["witness"].strip().splitlines()],
        )
        for each in tomllib.loads(path.read_text(encoding="utf-8"))["fault"]
    ]
