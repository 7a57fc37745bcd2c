"""Settings of the whole process that suit a run, undone when it ends."""

import gc
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from hypothesis.configuration import set_hypothesis_home_dir

ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000


@contextmanager
def fuzzing_conditions() -> Iterator[None]:
    """Hypothesis would leave a cache folder in the user's working directory, and the garbage
    collector would keep scanning scenarios that are about to be dropped anyway."""
    thresholds = gc.get_threshold()
    with tempfile.TemporaryDirectory(prefix="itayose-") as folder:
        set_hypothesis_home_dir(folder)
        gc.set_threshold(ALLOCATIONS_BETWEEN_COLLECTIONS, *thresholds[1:])
        try:
            yield
        finally:
            gc.set_threshold(*thresholds)
            set_hypothesis_home_dir(None)
