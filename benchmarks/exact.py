"""How many faults 50 exact scenarios catch by plain equality."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from itayose.properties.faults import FAULTS, Fault, faulty_engine, read_faults

from .blind.rounds import ROUNDS
from .measuring import ITAYOSE, Result, measure
from .sampling import some

AIM, MAX_SECONDS = 0.9, 60


def is_caught(fault: Fault, steps: list[Any]) -> bool:
    """A reason is not the rules' to fix, so a fault that changes only that is not caught."""

    def unreasoned(reply: Any) -> Any:
        events = [event | {"reason": None} for event in reply.get("events", ())]
        kept = (
            "price",
            "qty",
            "fills",
            "buy",
            "sell",
            "over",
            "under",
            "market_buy",
            "market_sell",
        )
        return events, [reply.get(key) for key in (*kept, "tick", "lower_limit", "upper_limit")]

    handle = faulty_engine(fault)().handle
    try:
        return any(unreasoned(handle(s["request"])) != unreasoned(s["reply"]) for s in steps)
    except Exception:
        return True


def exact() -> Iterator[Result]:
    """The choice of scenarios sees the seeded faults, and never the blind ones."""
    blind = [fault for path in ROUNDS[-2:] for fault in read_faults(path)]
    for rulebook in some(("price-time", "tse-2025", "ose-2026"), 1):
        with tempfile.TemporaryDirectory() as out:
            flags = ["--engine", "oracle", "--exact", "--rulebook", rulebook, "--seed", 1]
            made = measure(*ITAYOSE, "generate", *flags, "--out", out)
            files = sorted(Path(out).iterdir())
            steps = [json.loads(line) for f in files for line in f.read_bytes().splitlines()[1:]]
        figure = f"{len(steps):,} replies in {made.seconds:.0f} s, {made.megabytes:.0f} MB"
        yield Result(rulebook, figure, made.seconds < MAX_SECONDS)
        for kind, faults in (("seeded", list(FAULTS.values())), ("blind", blind)):
            own = [fault for fault in faults if fault.rulebook == rulebook]
            missed = [fault.name for fault in own if not is_caught(fault, steps)]
            figure = f"{len(own) - len(missed)} of {len(own)} {missed or ''}"
            is_met = len(missed) <= (1 - AIM) * len(own) if kind == "seeded" else None
            yield Result(f"{rulebook}, {kind} faults", figure, is_met)
