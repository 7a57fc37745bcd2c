"""Run as `python -m benchmarks.mutation` from the repository's root."""

import gc
import os
import sys
import time
from fnmatch import fnmatchcase
from random import Random

import click

from . import corpus, store
from .equivalents import equivalents
from .hunt import Hunt, survived
from .mutants import every_mutant
from .report import report

SAMPLE = 200
REQUESTS_FOR_AN_EQUIVALENT = 2_000
"""A listed mutant meets every vector that reaches it, and this much fuzzing, to test the list."""


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--survivors", is_flag=True, help="Rerun only unlisted survivors and new mutants.")
@click.option("--file", "pattern", default="*", help="Only these files of oracle/; * matches.")
@click.option("--thorough", is_flag=True, help="Send listed equivalents the whole corpus too.")
@click.option("--whole", is_flag=True, help="Every mutant, not a seeded sample.")
def main(survivors: bool, pattern: str, thorough: bool, whole: bool) -> None:
    """Mutate the oracle, and count the mutants that the suite fails as engines."""
    started = time.monotonic()
    kinds, mutants = equivalents(), list(every_mutant())
    for key in sorted(kinds.keys() - {mutant.key for mutant in mutants}):
        print(f"listed as equivalent, but there is no such mutant: {key}")
    mutants = [mutant for mutant in mutants if fnmatchcase(mutant.file, pattern)]
    if not mutants:
        raise click.BadParameter(f"no file with a mutant matches {pattern}", param_hint="--file")
    if not (whole or survivors):
        mutants = Random(1).sample(mutants, min(SAMPLE, len(mutants)))
    results = store.read_results() if survivors or store.RESULTS.exists() else {}
    hunt = Hunt(corpus.Killers(corpus.vectors()), store.fuzzing_corpus())
    gc.freeze()
    try:
        for number, mutant in enumerate(mutants, 1):
            excused = mutant.key in kinds and not thorough
            if survivors and mutant.key in results:
                if excused or not survived(results[mutant.key]):
                    continue
            results[mutant.key] = hunt.run(mutant, REQUESTS_FOR_AN_EQUIVALENT if excused else None)
            if number % 100 == 0:
                print(f"{number} of {len(mutants)}", file=sys.stderr, flush=True)
    finally:
        store.write_results(results)
    passed = report({mutant.key: results[mutant.key] for mutant in mutants}, kinds)
    print(
        f"{time.monotonic() - started:.0f} s, of which {sum(os.times()[:4]):.0f} s on a processor"
    )
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()
