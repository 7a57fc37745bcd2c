"""Settings of the whole process that suit a run, undone when it ends."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from itayose.properties.scenarios import ALLOCATIONS_BETWEEN_COLLECTIONS, temporary_hypothesis_home


@contextmanager
def tuned_for_fuzzing() -> Iterator[None]:
    """The garbage collector would keep scanning scenarios that are about to be dropped anyway."""
    thresholds = gc.get_threshold()
    gc.set_threshold(ALLOCATIONS_BETWEEN_COLLECTIONS, *thresholds[1:])
    try:
        with temporary_hypothesis_home():
            yield
    finally:
        gc.set_threshold(*thresholds)
