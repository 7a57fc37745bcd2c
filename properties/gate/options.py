"""What a run is asked to do. Plain data, so that it can travel to a worker."""

import secrets
import zlib
from dataclasses import dataclass, field

from itayose.adapters.engine_scope import EngineScope
from itayose.protocol.errors import InputError, printable

DEFAULT_TIME = 30.0
DEFAULT_TIMEOUT = 10.0
DEFAULT_OUT = "itayose-failures"


@dataclass(frozen=True, kw_only=True)
class Options:
    engine: str
    seed: int = 0
    rulebooks: list[str] = field(default_factory=list)
    """Empty means all that the engine declares."""
    changed_from: str | None = None
    """A rulebook. Only cases that go otherwise under it are run."""
    rules: list[str] = field(default_factory=list)
    cases: list[str] = field(default_factory=list)
    only: str | None = None
    required: list[str] = field(default_factory=list)
    """Features, rulebooks and rules that must be tested for there to be a verdict."""
    time: float | None = None
    """None is `DEFAULT_TIME`, and as much longer as each campaign needs to reach its floor."""
    scenarios: int | None = None
    """If given, each campaign runs this many, however long they take."""
    timeout: float = DEFAULT_TIMEOUT
    fail_fast: bool = False
    learns_from_every_scenario: bool = False
    """Slower: otherwise a scenario that agrees with the likeliest readings is not studied."""
    readings: dict[str, str] = field(default_factory=dict)
    omits: list[str] = field(default_factory=list)
    unreported: list[str] = field(default_factory=list)
    """With `omits`, added to the scope that the engine declares."""
    shard: tuple[int, int] = (1, 1)
    out: str | None = DEFAULT_OUT
    baseline: str | None = None
    writes_baseline: bool = False
    record: str | None = None

    @property
    def scope(self) -> EngineScope:
        return EngineScope(tuple(self.omits), (), tuple(self.unreported))

    @property
    def seconds(self) -> float:
        return DEFAULT_TIME if self.time is None else self.time


def fresh_seed(run_id: str | None = None) -> int:
    """Workers that share a run's id arrive at the same one."""
    return zlib.crc32(run_id.encode()) if run_id else secrets.randbelow(10**9)


def parse_shard(text: str) -> tuple[int, int]:
    index, _, count = text.partition("/")
    if all(part.isdecimal() and len(part) < 7 for part in (index, count)):
        if 1 <= int(index) <= int(count):
            return int(index), int(count)
    raise InputError(f"a shard is written I/N, with I from 1 to N, not '{printable(text)}'")


def parse_readings(pairs: list[str] | tuple[str, ...]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"a reading is written POINT=READING, not '{printable(pair)}'")
    return dict(pair.split("=", 1) for pair in pairs)
