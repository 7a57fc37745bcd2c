"""Each command on large inputs: made-up files at one and ten times a size."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

import orjson

from itayose.oracle.exchange import Oracle
from itayose.oracle.messages import Instrument, Request
from itayose.oracle.prices import SIDES
from itayose.properties.scenarios import Scenario

from .measuring import ITAYOSE, MINIMAL, Result, measure
from .sampling import sized, some

WORST_GROWTH = 15
"""Ten times the input may take this many times as long: sorting is a little worse than linear."""


def generate() -> Iterator[Result]:
    for rulebook in some(("price-time", "tse-2024", "ose-2014"), 1):
        with tempfile.TemporaryDirectory() as out:
            run = measure(
                *ITAYOSE,
                "generate",
                "--rulebook",
                rulebook,
                "--count",
                1000,
                "--seed",
                1,
                "--out",
                out,
            )
        yield Result(f"1,000 {rulebook} vectors", f"{run.seconds:.1f} s", run.seconds < 30)


def order_flow(count: int, most_resting: int) -> Iterator[Request]:
    """One scenario. The oldest order is cancelled whenever there could be too many."""
    rng = Random(1)
    instrument: Instrument = {
        "symbol": "X",
        "product": "generic",
        "reference_price": "1000",
        "tick": "1",
        "lot": 1,
    }
    yield {"op": "reset", "rulebook": "price-time", "instruments": [instrument]}
    entered = cancelled = 0
    for _ in range(count):
        if entered - cancelled >= most_resting:
            cancelled += 1
            yield {"op": "cancel", "id": f"o{cancelled}", "symbol": "X"}
            continue
        entered, side = entered + 1, rng.choice(SIDES)
        price = 1000 + rng.randint(-3, 30) * (1 if side == "sell" else -1)
        terms: Request = {
            "side": side,
            "type": "limit",
            "price": str(price),
            "qty": rng.randint(1, 9),
        }
        yield {"op": "new", "id": f"o{entered}", "symbol": "X", **terms, "member": "A"}


def write_log(path: Path, count: int) -> list[object]:
    oracle = Oracle()
    with path.open("wb") as log:
        for request in order_flow(count, most_resting=2000):
            log.write(
                orjson.dumps({"request": request, "reply": oracle.answer(request).expect}) + b"\n"
            )
    return ["audit", path]


def write_vector(path: Path, count: int) -> list[object]:
    scenario = Scenario.of(order_flow(count, most_resting=count), "price-time", {})
    path.write_text(scenario.as_vector("large", "Large", "generated", [], "").to_text())
    return ["replay", path, "--engine", MINIMAL]


def write_book(path: Path, count: int) -> list[object]:
    """Over a million ticks."""
    rng = Random(1)
    rows = (
        f"{rng.choice(('buy', 'sell'))},{rng.randint(1, 10**6) * 10},{rng.randint(1, 99)}"
        for _ in range(count)
    )
    path.write_text("side,price,qty\n" + "\n".join(rows))
    return ["auction", path, "--rulebook", "ose-2024", "--reference", 5_000_000]


def scale() -> Iterator[Result]:
    jobs: list[tuple[Callable[[Path, int], list[object]], int]] = [
        (write_book, 5_400),
        (write_vector, 5_400),
        (write_log, sized(20_000, 100_000)),
    ]
    for write, size in jobs:
        with tempfile.TemporaryDirectory() as folder:
            commands = [write(Path(folder, str(count)), count) for count in (size, 10 * size)]
            small, large = (measure(*ITAYOSE, *command) for command in commands)
        figure = ", then ".join(
            f"{run.seconds:.1f} s and {run.megabytes:.0f} MB" for run in (small, large)
        )
        met = large.seconds < WORST_GROWTH * small.seconds
        if write is write_log:
            met = met and large.seconds < 120 and large.megabytes < 1.25 * small.megabytes
        yield Result(f"{commands[0][0]}: {size:,}, then {10 * size:,}", figure, met)
