"""How many of each round's faults a default run catches."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from statistics import median

from itayose.properties.faults import Fault, faulty_engine, read_faults
from itayose.properties.gate.baselines.file import Baseline
from itayose.properties.gate.loop import run_cases
from itayose.properties.gate.options import Options
from itayose.properties.gate.outcome import Outcome
from itayose.properties.gate.plan import whole_plan

from ..measuring import Result
from .rounds import ROUNDS, flaw_of

AIM = 0.95


def default_run(fault: Fault, seed: int = 1) -> list[Outcome]:
    """Up to its first failure, on an engine that declares the fault's rulebook alone."""
    options = Options(engine="", seed=seed, out=None, fail_fast=True)
    plan = whole_plan(options, Baseline())
    return list(run_cases(plan, options, Baseline(), factory=faulty_engine(fault)))


def fate(fault: Fault) -> tuple[str, float]:
    """`vector`, `fuzz` or `missed`; or why it cannot be tried. And the seconds that it took."""
    try:
        flaw = flaw_of(fault)
    except LookupError as error:
        flaw = str(error)
    if flaw:
        return flaw, 0
    outcomes = default_run(fault)
    seconds = sum(outcome.seconds - outcome.seconds_shrinking for outcome in outcomes)
    return outcomes[-1].kind if outcomes[-1].findings else "missed", seconds


def blind() -> Iterator[Result]:
    """The last round, to which nothing was fitted; then the earlier ones together."""
    for what, paths in ((ROUNDS[-1].stem, ROUNDS[-1:]), ("the earlier rounds", ROUNDS[:-1])):
        faults = [fault for path in paths for fault in read_faults(path)]
        with ProcessPoolExecutor() as pool:
            fates, seconds = zip(*pool.map(fate, faults), strict=True)
        caught = fates.count("vector") + fates.count("fuzz")
        others = [
            f"{fault.name}: {fate}"
            for fault, fate in zip(faults, fates, strict=True)
            if fate not in ("vector", "fuzz")
        ]
        figure = f"{caught} of {len(faults)}, {fates.count('vector')} by a vector"
        figure += f"; median {median(seconds):.1f} s {others or ''}"
        yield Result(what, figure, caught >= AIM * len(faults))
