"""How long work says what it is doing. It does not know who listens, if anyone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_listeners: list[Callable[[str], object]] = []


def tell(doing: str) -> None:
    for listener in _listeners[-1:]:
        listener(doing)


@contextmanager
def listening(listener: Callable[[str], object]) -> Iterator[None]:
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)
