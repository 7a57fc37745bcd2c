"""Whether a fault is put down to the rule that it breaks, and reported once."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

from itayose.adapters.in_process import Factory
from itayose.properties.diagnosis import Finding
from itayose.properties.faults import FAULTS, Fault, faulty_engine, read_faults
from itayose.properties.gate.baselines.file import Baseline
from itayose.properties.gate.loop import run_cases
from itayose.properties.gate.options import Options
from itayose.properties.gate.plan import whole_plan
from itayose.properties.gate.run import Run

from .blind.rounds import ROUNDS
from .measuring import Result

AIM = 0.95
SCENARIOS = 60


def findings_of(engine: Factory) -> list[Finding]:
    """Every vector and a little fuzzing. If that finds nothing, a default run to its first."""
    short = Options(engine="", seed=1, out=None, scenarios=SCENARIOS)
    for options in (short, replace(short, scenarios=None, only="fuzz", fail_fast=True)):
        run = Run(options)
        for outcome in run_cases(
            whole_plan(options, Baseline()), options, Baseline(), factory=engine
        ):
            run.add(outcome)
        if run.failures:
            break
    return run.failures


def _named(fault: Fault) -> list[str]:
    return [finding.rules[0] for finding in findings_of(faulty_engine(fault))]


def _rates(what: str, faults: list[Fault]) -> Iterator[Result]:
    truth = {fault.name: fault.rule for fault in faults}
    with ProcessPoolExecutor() as pool:
        named = dict(zip(truth, pool.map(_named, faults), strict=True))
    caught = {name: rules for name, rules in named.items() if rules}
    for title, wrong in (
        ("the first rule named is right", {n: r[0] for n, r in caught.items() if r[0] != truth[n]}),
        ("exactly one finding", {n: len(r) for n, r in caught.items() if len(r) > 1}),
    ):
        right = len(caught) - len(wrong)
        met = right >= AIM * len(caught) if what == "seeded" else None
        yield Result(f"{what}: {title}", f"{right} of {len(caught)} caught {wrong or ''}", met)


def blame() -> Iterator[Result]:
    yield from _rates("seeded", list(FAULTS.values()))
    yield from _rates(ROUNDS[-1].stem, read_faults(ROUNDS[-1]))
