"""What the public functions share in reading their arguments."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from itayose.protocol.errors import InputError


@contextmanager
def as_value_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise ValueError(str(error)) from None


def names(given: Iterable[str], argument: str) -> list[str]:
    """A lone string would be read as its letters."""
    if isinstance(given, str):
        raise ValueError(f"{argument} takes several names: write {argument}=[{given!r}]")
    return list(given)
