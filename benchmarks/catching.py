"""What the suite catches, what it reaches, and that it leaves a right engine alone."""

import shlex
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from itayose.oracle.timeline import OSAKA, TOKYO
from itayose.properties.faults import FAULTS
from itayose.properties.gate.baselines.file import Baseline
from itayose.properties.gate.loop import run_cases
from itayose.properties.gate.options import Options
from itayose.properties.gate.plan import cases

from .measuring import EXCHANGE, ITAYOSE, ORACLE, SEEDS, Result, fuzz, measure
from .sampling import sized, some

SMALL_ENOUGH = 8


def faults() -> Iterator[Result]:
    """Each seeded fault over stdio, by fuzzing its rulebook alone for up to ten seconds."""
    missed: list[str] = []
    too_long: list[str] = []
    finding_times, shrinking_times, sizes = [], [], []
    tried, seeds = some(FAULTS.items(), 8), sized(SEEDS[:1], SEEDS)
    for number, (name, fault) in enumerate(tried, 1):
        if number % 10 == 0:
            print(f"{number} of {len(tried)}; so far {missed + too_long}", file=sys.stderr)
        engine = "exec:" + shlex.join([*ITAYOSE, "serve", "--fault", name])
        for seed in seeds:
            options = Options(engine=engine, seed=seed, only="fuzz", time=10, fail_fast=True)
            options = replace(options, rulebooks=[fault.rulebook])
            outcomes = list(run_cases(cases(options, range(1, 2)), options, Baseline()))
            found, shrinking = outcomes[-1].findings, outcomes[-1].seconds_shrinking
            if not found:
                missed.append(f"{name} (seed {seed})")
                continue
            shrinking_times.append(shrinking)
            finding_times.append(sum(outcome.seconds for outcome in outcomes) - shrinking)
            sizes.append(found[0].size)
            if found[0].size > max(SMALL_ENOUGH, fault.needs * 1.1 + 1):
                too_long.append(f"{name} (seed {seed}): {found[0].size}")
    runs = len(tried) * len(seeds)
    yield Result(
        f"{len(tried)} faults, {len(seeds)} seeds: runs caught",
        f"{runs - len(missed)} of {runs} {missed or ''}",
        not missed,
    )
    for what, times in (("find", finding_times), ("shrink and confirm", shrinking_times)):
        yield Result(f"seconds to {what}: median, worst", f"{median(times):.1f}, {max(times):.1f}")
    figure = f"median {median(sizes):g}; too long: {too_long or 'none'}"
    yield Result("shrunk to 8 requests, or about what the fault needs", figure, not too_long)


def rules() -> Iterator[Result]:
    """A default run against `itayose serve`, which shares its 30 seconds among all rulebooks."""
    silent, by_vectors_only = set(), []
    for seed in sized(SEEDS[:1], SEEDS):
        with tempfile.TemporaryDirectory() as out:
            command = ["test", "--engine", ORACLE, "--seed", seed, "--out", out, "--json", "-"]
            report = measure(*ITAYOSE, *command).report
        for rulebook in (*TOKYO, *OSAKA):
            results = report["rules"][rulebook]
            silent |= {f"{rulebook} {r['id']}" for r in results if r["status"] == "untested"}
            by_vectors_only += [f"{rulebook} {r['id']}" for r in results if not r["by_fuzzing"]]
    yield Result("rules that a default run never fired", str(sorted(silent) or "none"), not silent)
    yield Result("rules that only its vectors fired", str(by_vectors_only or "none"))


def agreement() -> Iterator[Result]:
    """The independent engine, for a million requests a venue, or a sample of that."""
    for venue, rulebooks in (("Tokyo", TOKYO), ("Osaka", OSAKA)):
        flags = [word for rulebook in rulebooks for word in ("--rulebook", rulebook)]
        replies, seed, failures = 0, 0, []
        while replies < sized(10**4, 10**6):
            seed += 1
            size = ["--scenarios", sized(60, 2600) if seed == 1 else 250, "--seed", seed]
            report = fuzz(EXCHANGE, 0, *flags, *size, may_fail=True).report
            replies += report["requests"]
            failures += [f"{failure['id']}: {failure['summary']}" for failure in report["failures"]]
        yield Result(venue, f"{replies:,} replies; disagreements: {failures}", not failures)
