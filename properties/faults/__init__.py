"""Seeded faults: the oracle with one small thing wrong, to measure what the suite catches."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from itayose.adapters.in_process import Factory
from itayose.adapters.oracle_engine import OracleEngine

from .patching import Patch, oracle_with


@dataclass(frozen=True)
class Fault:
    name: str
    rulebook: str
    rule: str
    """The rule that it breaks."""
    patches: tuple[Patch, ...]
    needs: int = 0
    """How many requests it takes to show, where that is more than eight."""
    auction: bool = False
    """Whether it changes an auction's price."""
    about: str = ""
    witness: str = ""
    """Requests that show it, one a line."""


def read_faults(path: Path) -> list[Fault]:
    return [
        Fault(**fault | {"patches": tuple(Patch(**patch) for patch in fault["patches"])})
        for fault in tomllib.loads(path.read_text(encoding="utf-8"))["fault"]
    ]


FAULTS = {
    fault.name: fault
    for kind in ("continuous", "auctions", "tokyo", "osaka", "recent", "unbuilt")
    for fault in read_faults(Path(__file__).with_name(f"{kind}.toml"))
}


def faulty_oracle(name: str, readings: Mapping[str, str] | None = None) -> Any:
    return oracle_with(*FAULTS[name].patches)(readings)


def faulty_engine(*faults: Fault) -> Factory:
    """A factory of engines that have all these faults, and declare the first one's rulebook."""
    patches = (patch for fault in faults for patch in fault.patches)
    return partial(OracleEngine, None, [faults[0].rulebook], oracle_with(*patches))
