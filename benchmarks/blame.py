"""Whether a fault is put down to the rule that it breaks, and reported once."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

from itayose.adapters.in_process import Factory
from itayose.properties.faults import FAULTS, Fault, faulty_engine, read_faults
from itayose.properties.gate.baselines.file import Baseline
from itayose.properties.gate.loop import run_cases
from itayose.properties.gate.options import Options
from itayose.properties.gate.plan import whole_plan
from itayose.properties.gate.run import Run

from .blind.rounds import ROUNDS
from .measuring import Result
from .sampling import some

AIM, BLIND_AIM = 0.95, 0.9
SCENARIOS = 60


def run_of(engine: Factory) -> Run:
    """Every vector and a little fuzzing. If that finds nothing, a default run to its first."""
    short = Options(engine="", seed=1, out=None, scenarios=SCENARIOS)
    run = Run(short)
    for options in (short, replace(short, scenarios=None, only="fuzz", fail_fast=True)):
        plan, greet = whole_plan(options, Baseline()), partial(setattr, run, "hello")
        for outcome in run_cases(plan, options, Baseline(), factory=engine, on_hello=greet):
            run.add(outcome)
        if run.failures:
            break
    return run


def _blamed(fault: Fault) -> tuple[list[str], bool]:
    """The rule that each finding names, and whether the broken rule is reported as passed."""
    run = run_of(faulty_engine(fault))
    results = run.scope.rules[fault.rulebook]
    is_passed = any((each.id, each.status) == (fault.rule, "passed") for each in results)
    return [finding.rules[0] for finding in run.failures], is_passed


def _rates(what: str, faults: list[Fault], aim: float) -> Iterator[Result]:
    truth = {fault.name: fault.rule for fault in faults}
    with ProcessPoolExecutor() as pool:
        blamed = dict(zip(truth, pool.map(_blamed, faults), strict=True))
    caught = {name: rules for name, (rules, _) in blamed.items() if rules}
    astray = {name: rules[0] for name, rules in caught.items() if rules[0] != truth[name]}
    several = {name: len(rules) for name, rules in caught.items() if len(rules) > 1}
    for title, wrong, least in (
        ("the first rule named is right", astray, aim),
        ("exactly one finding", several, aim),
        ("the broken rule is not passed", [name for name in caught if blamed[name][1]], AIM),
    ):
        right = len(caught) - len(wrong)
        figure = f"{right} of {len(caught)} caught {wrong or ''}"
        yield Result(f"{what}: {title}", figure, right >= least * len(caught))


def blame() -> Iterator[Result]:
    yield from _rates(ROUNDS[-1].stem, some(read_faults(ROUNDS[-1]), 4), BLIND_AIM)
    yield from _rates("seeded", some(FAULTS.values(), 4), AIM)
