"""Where a scenario's choices come from. The moves are the same whatever the source."""

from collections.abc import Callable, Mapping, Sequence
from random import Random
from typing import Protocol, TypeVar

T = TypeVar("T")


class RandomSource(Protocol):
    """In each method the first, lowest or false outcome is the plainest."""

    wants_batches: bool
    """Whether a scenario holds many auctions, to spare round trips to the engine, and may
    have very many members or symbols."""

    def chance(self, probability: float) -> bool: ...

    def pick(self, choices: Sequence[T]) -> T: ...

    def weighted(self, choices: Sequence[T], weights: Sequence[float]) -> T: ...

    def between(self, low: int, high: int) -> int: ...

    def fraction(self) -> float:
        """From 0 up to 1."""

    def sample(self, choices: Sequence[T], count: int) -> list[T]: ...

    def shuffle(self, items: list[T]) -> None: ...

    def keeps(self) -> bool:
        """Whether to keep an order or a request that has been made. Shrinking can so drop one."""

    def repeat(self, weights: Mapping[T, float], most: int, make: Callable[[T], bool]) -> None:
        """Choose by weight and `make` the choice, until that returns False."""


class SeededSource:
    """Quick, and the same for a seed on any machine."""

    wants_batches = True

    def __init__(self, seed: int) -> None:
        self._rng = Random(seed)
        self._random = self._rng.random

    def chance(self, probability: float) -> bool:
        return self._random() < probability

    def pick(self, choices: Sequence[T]) -> T:
        return choices[int(self._random() * len(choices))]

    def weighted(self, choices: Sequence[T], weights: Sequence[float]) -> T:
        return self._rng.choices(choices, weights)[0]

    def between(self, low: int, high: int) -> int:
        return low + int(self._random() * (high - low + 1))

    def fraction(self) -> float:
        return self._random()

    def sample(self, choices: Sequence[T], count: int) -> list[T]:
        return self._rng.sample(choices, count)

    def shuffle(self, items: list[T]) -> None:
        self._rng.shuffle(items)

    def keeps(self) -> bool:
        return True

    def repeat(self, weights: Mapping[T, float], most: int, make: Callable[[T], bool]) -> None:
        """Each weight is scaled at random, so that scenarios differ in what they dwell on."""
        scaled = [weight * (0.3 + self._random()) for weight in weights.values()]
        for choice in self._rng.choices(list(weights), scaled, k=most):
            if not make(choice):
                break
