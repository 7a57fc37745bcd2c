"""Seeded faults: the oracle with one small thing wrong, to measure what the suite catches."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .auctions import AUCTION_FAULTS
from .continuous import CONTINUOUS_FAULTS
from .osaka import OSAKA_FAULTS
from .patching import Fault, oracle_with, patched_oracle
from .recent import RECENT_FAULTS
from .tokyo import TOKYO_FAULTS

FAULTS: dict[str, Fault] = {
    fault.name: fault
    for fault in (*CONTINUOUS_FAULTS, *AUCTION_FAULTS, *TOKYO_FAULTS, *OSAKA_FAULTS, *RECENT_FAULTS)
}


_LABELS = tomllib.loads(Path(__file__).with_name("true_rules.toml").read_text(encoding="utf-8"))
TRUE_RULES: dict[str, str] = {name: rule for rule, each in _LABELS.items() for name in each.split()}


def faulty_oracle(name: str, readings: Mapping[str, str] | None = None) -> Any:
    return FAULTS[name].oracle_class()(readings)


__all__ = ["FAULTS", "TRUE_RULES", "Fault", "faulty_oracle", "oracle_with", "patched_oracle"]
