"""`python -m benchmarks [--whole] [NAME...]`: measure, and exit 1 if a target is missed."""

import os
import sys
from collections.abc import Iterator

from . import baselines, catching, sizes, speed
from .blame import blame
from .blind.catching import blind
from .blind.recovery import recovery
from .exact import exact
from .fix_logs import fix_logs
from .measuring import CommandFailed, Result
from .real.checks import real
from .sampling import WHOLE
from .second_engine import second_engine

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        *(speed.speed, speed.jobs, speed.memory),
        *(real, sizes.generate, exact, sizes.scale, fix_logs),
        *(
            catching.rules,
            catching.agreement,
            catching.faults,
            blind,
            recovery,
            second_engine,
            blame,
        ),
        *(baselines.baselines, baselines.real_baselines),
    )
}


def results_of(name: str) -> Iterator[Result]:
    """One that breaks does not cost the hours of those after it."""
    try:
        yield from BENCHMARKS[name]()
    except CommandFailed as error:
        yield Result("not measured", str(error), False)


def main(arguments: list[str]) -> int:
    names = [each for each in arguments if each != "--whole"]
    if names != arguments:
        os.environ[WHOLE] = "1"
    if not BENCHMARKS.keys() >= set(names):
        print(f"the benchmarks are {', '.join(BENCHMARKS)}", file=sys.stderr)
        return 2
    missed = False
    for name in names or [name for name in BENCHMARKS if "baselines" not in name]:
        for result in results_of(name):
            verdict = {True: "met", False: "MISSED", None: ""}[result.met]
            print(f"{name:<10}{verdict:<7}{result.what}: {result.figure}", flush=True)
            missed |= result.met is False
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
