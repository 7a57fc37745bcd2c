"""Each benchmark runs on a seeded sample, so that it gets run. `--whole` asks for all of it."""

import os
from collections.abc import Iterable
from random import Random
from typing import TypeVar

T = TypeVar("T")

WHOLE = "ITAYOSE_BENCHMARK_WHOLE"
"""An environment variable, so that worker processes know too."""


def sized(sample: T, whole: T) -> T:
    return whole if os.environ.get(WHOLE) else sample


def some(items: Iterable[T], count: int) -> list[T]:
    """Return them all, or the same few each time."""
    every = list(items)
    return sized(Random(1).sample(every, min(count, len(every))), every)
