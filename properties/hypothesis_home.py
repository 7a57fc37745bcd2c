"""Keeping Hypothesis's files out of the user's working directory."""

from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory

from hypothesis.configuration import set_hypothesis_home_dir


@contextmanager
def temporary_hypothesis_home() -> Iterator[None]:
    """Even with no database, it keeps caches there."""
    with TemporaryDirectory(prefix="itayose-") as folder:
        set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            set_hypothesis_home_dir(None)
