"""How many of each round's faults a default run catches, and after how many replies."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

from itayose.properties.faults import Fault, faulty_engine, read_faults
from itayose.properties.gate.baselines.file import Baseline
from itayose.properties.gate.loop import run_cases
from itayose.properties.gate.options import Options
from itayose.properties.gate.outcome import Outcome
from itayose.properties.gate.plan import whole_plan

from ..measuring import Result
from ..sampling import some
from .rounds import ROUNDS, flaw_of

AIM, EARLY, EARLY_AIM = 0.98, 10_000, 0.9
MARKS = (0, 1_000, 3_000, EARLY, 30_000, 100_000)


def default_run(fault: Fault, seed: int = 1) -> list[Outcome]:
    """Up to its first failure, on an engine that declares the fault's rulebook alone."""
    options = Options(engine="", seed=seed, out=None, fail_fast=True)
    plan = whole_plan(options, Baseline())
    return list(run_cases(plan, options, Baseline(), factory=faulty_engine(fault)))


def fate(fault: Fault) -> int | str:
    """How many fuzzed replies came before it was caught; or `missed`, or why it cannot be tried."""
    try:
        flaw = flaw_of(fault)
    except LookupError as error:
        flaw = str(error)
    if flaw:
        return flaw
    outcomes = default_run(fault)
    fuzzed = [
        max(outcome.requests, 1)
        for outcome in outcomes
        if outcome.kind == "fuzz" and not outcome.skipped
    ]
    return sum(fuzzed) if outcomes[-1].findings else "missed"


def blind() -> Iterator[Result]:
    """The last round, to which nothing was fitted; then the earlier ones together."""
    for what, paths in ((ROUNDS[-1].stem, ROUNDS[-1:]), ("the earlier rounds", ROUNDS[:-1])):
        faults = some((fault for path in paths for fault in read_faults(path)), 6)
        with ProcessPoolExecutor() as pool:
            fates = dict(zip((fault.name for fault in faults), pool.map(fate, faults), strict=True))
        caught = [each for each in fates.values() if isinstance(each, int)]
        within = {mark: sum(replies <= mark for replies in caught) for mark in MARKS}
        late = {name: each for name, each in fates.items() if isinstance(each, str) or each > EARLY}
        figure = f"{within} of {len(faults)}"
        yield Result(f"{what}, by fuzzed replies", figure, within[EARLY] >= EARLY_AIM * len(faults))
        figure = f"{len(caught)} of {len(faults)}; late or missed: {late or 'none'}"
        yield Result(f"{what}, in a default run", figure, len(caught) >= AIM * len(faults))
