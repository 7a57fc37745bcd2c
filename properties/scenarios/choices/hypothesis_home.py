"""Keeping Hypothesis's files out of the user's working directory."""

from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory


@contextmanager
def temporary_hypothesis_home() -> Iterator[None]:
    """Even with no database, it keeps caches there."""
    from hypothesis import configuration  # slow to import, and not every command needs it

    # A caller's own tests may have set it, and there is no public way to ask.
    before = getattr(configuration, "__hypothesis_home_directory", None)
    with TemporaryDirectory(prefix="itayose-") as folder:
        configuration.set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(before)
