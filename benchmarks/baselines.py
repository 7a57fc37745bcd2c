"""That a baseline holds on other seeds, and that it hides no other fault."""

import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace
from importlib.util import find_spec
from itertools import islice, permutations
from json import loads
from pathlib import Path
from random import Random
from statistics import median

from itayose.properties.faults import FAULTS, faulty_engine
from itayose.properties.gate.baselines.file import Baseline
from itayose.properties.gate.loop import run_cases
from itayose.properties.gate.options import Options
from itayose.properties.gate.outcome import Outcome
from itayose.properties.gate.plan import whole_plan

from .measuring import ITAYOSE, Result, measure
from .sampling import sized, some

WRITING_SEED, OTHER_SEEDS = 1, range(2, 12)
SCENARIOS, SCENARIOS_FOR_A_PAIR = 450, 600
"""A corpus has up to 350 or so, and fresh scenarios follow it."""
REAL_ENGINES = ("lightmatchingengine", "pams", "edumatcher")


def other_seeds() -> range:
    return sized(OTHER_SEEDS[:2], OTHER_SEEDS)


def outcomes(names: tuple[str, ...], baseline: Baseline, options: Options) -> Iterator[Outcome]:
    """A gate on the oracle with these faults, up to its first failure."""
    faults = [FAULTS[name] for name in names]
    engine = faulty_engine(*faults)
    options = replace(options, rulebooks=[faults[0].rulebook], out=None, fail_fast=True)
    with closing(
        run_cases(whole_plan(options, baseline), options, baseline, factory=engine)
    ) as run:
        for outcome in run:
            yield outcome
            if outcome.baseline:
                return


def failure_in(run: list[Outcome]) -> str | None:
    undecided = "no verdict" if any(outcome.undecided for outcome in run) else None
    return run[-1].findings[0].id if run[-1].findings else undecided


def write_and_gate(name: str) -> tuple[str, float, float, list[str]]:
    """The baseline, the seconds that it took, the share that it leaves out, and each alarm."""
    started, options = time.monotonic(), Options(engine="", seed=WRITING_SEED, scenarios=SCENARIOS)
    (written,) = outcomes((name,), Baseline(), replace(options, writes_baseline=True))
    assert written.baseline is not None
    baseline, seconds = Baseline.from_json(loads(written.baseline)), time.monotonic() - started
    alarms, sent, avoided = [], 0, 0
    for seed in other_seeds():
        # The vectors are the same on every seed.
        only = None if seed == OTHER_SEEDS[0] else "fuzz"
        run = list(outcomes((name,), baseline, replace(options, seed=seed, only=only)))
        alarms += [f"{name} (seed {seed}): {id}" for id in filter(None, [failure_in(run)])]
        sent += sum(outcome.requests for outcome in run if outcome.kind == "fuzz")
        avoided += sum(sum(outcome.avoided.values()) for outcome in run)
    print(f"{name}: {len(baseline.entries)} entries, {alarms or 'no alarm'}", file=sys.stderr)
    return written.baseline, seconds, avoided / max(sent + avoided, 1), alarms


def add_a_second(pair: tuple[str, str], text: str) -> str:
    baseline = Baseline.from_json(loads(text))
    options = Options(engine="", seed=OTHER_SEEDS[0], scenarios=SCENARIOS_FOR_A_PAIR)
    if failure_in(list(outcomes(pair, baseline, options))):
        return "caught"
    # With no case of their own, the entries stand even for an engine without the first fault.
    entries = {id: replace(entry, vector=None) for id, entry in baseline.entries.items()}
    steering = Baseline(entries, format=1)
    alone = outcomes(pair[1:], steering, replace(options, seed=OTHER_SEEDS[1]))
    return "missed" if failure_in(list(alone)) else "hidden"


def some_pairs(firsts: list[str]) -> Iterator[tuple[str, str]]:
    pairs = [(a, b) for a, b in permutations(FAULTS, 2) if FAULTS[a].rulebook == FAULTS[b].rulebook]
    pairs = [pair for pair in pairs if pair[0] in firsts]
    for first, second in Random(0).sample(pairs, len(pairs)):
        with suppress(LookupError):
            faulty_engine(FAULTS[first], FAULTS[second])
            yield first, second


def baselines() -> Iterator[Result]:
    names = some(FAULTS, 10)
    pairs = list(islice(some_pairs(names), sized(16, 300)))
    with ProcessPoolExecutor() as pool:
        texts, seconds, shares, alarms = zip(*pool.map(write_and_gate, names), strict=True)
        false = [alarm for each in alarms for alarm in each]
        gates = len(names) * len(other_seeds())
        figure = f"{gates - len(false)} of {gates} {false or ''}"
        yield Result(f"{len(names)} faults, on other seeds: gates passed", figure, not false)
        yield Result(
            "seconds to write: median, worst", f"{median(seconds):.0f}, {max(seconds):.0f}"
        )
        yield Result("requests left out: median, worst", f"{median(shares):.1%}, {max(shares):.0%}")
        written = dict(zip(names, texts, strict=True))
        fates = list(pool.map(add_a_second, pairs, [written[first] for first, _ in pairs]))
    missed, hidden = (
        [" + ".join(pair) for pair, fate in zip(pairs, fates, strict=True) if fate == kind]
        for kind in ("missed", "hidden")
    )
    yield Result("second faults that failed the gate", f"{fates.count('caught')} of {len(pairs)}")
    yield Result("passed, though visible outside the trigger", str(missed or "none"), not missed)
    yield Result("not visible outside the first's trigger", str(hidden or "none"))


def real_baselines() -> Iterator[Result]:
    for name in some(REAL_ENGINES, 1):
        if (engine := real_engine(name)) is None:
            yield Result(name, "not installed; use `tox -e baselines`", False)
            continue
        with tempfile.TemporaryDirectory() as folder:
            test = [*ITAYOSE, "test", "--engine", engine, "--out", folder, "--json", "-"]
            file = Path(folder, "known.json")
            flags = ["--time", 5, "--seed", WRITING_SEED, "--write-baseline", file]
            measure(*test, *flags, may_fail=True)
            verdicts = [
                measure(
                    *test, "--time", 5, "--seed", seed, "--baseline", file, may_fail=True
                ).report["verdict"]
                for seed in other_seeds()
            ]
            entries = len(loads(file.read_bytes())["known"])
        figure = f"{verdicts.count('pass')} of {len(verdicts)}, with {entries} entries"
        yield Result(f"{name}: other seeds passed", figure, set(verdicts) == {"pass"})


def real_engine(name: str) -> str | None:
    module = f"itayose.adapters.third_party.{name}_adapter"
    return f"python:{module}:Adapter" if find_spec(name) else None
