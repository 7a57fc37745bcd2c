"""Scenarios whose every choice is drawn by Hypothesis, which can then shrink and replay them."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import TypeVar

from hypothesis import strategies as st

from .swarm import SwarmConfig

T = TypeVar("T")

STEPS = 32
"""How finely a probability is drawn. Hypothesis draws evenly only from a short range."""
CHANCE_OF_ANOTHER_MOVE = 0.94
SHARES_OF_A_UNIT_WEIGHT = 4


@cache
def _integers(low: int, high: int) -> st.SearchStrategy[int]:
    return st.integers(low, high)


@st.composite
def _as_one_piece(draw: st.DrawFn, action: Callable[[], bool]) -> bool:
    """What `action` draws belongs together, so that shrinking can delete a whole move."""
    return draw(st.just(action))()


class HypothesisSource:
    wants_batches = False

    def __init__(self, draw: st.DrawFn) -> None:
        self._draw = draw

    def swarm(self) -> SwarmConfig:
        """Every kind of request is on: shrinking deletes those that a failure does not need."""
        return SwarmConfig(
            market_orders=True,
            conditions=True,
            amends=True,
            bad_input=True,
            extras=True,
            several_symbols=self.chance(0.3),
            one_price=not self.chance(0.5),
            unit_sizes=not self.chance(0.5),
            extreme=self.chance(0.2),
            long=False,
        )

    def chance(self, probability: float) -> bool:
        return self.between(0, STEPS - 1) >= STEPS - max(round(probability * STEPS), 1)

    def pick(self, choices: Sequence[T]) -> T:
        return choices[self.between(0, len(choices) - 1)]

    def weighted(self, choices: Sequence[T], weights: Sequence[float]) -> T:
        return self.pick(_in_shares(dict(zip(choices, weights, strict=True))))

    def between(self, low: int, high: int) -> int:
        return self._draw(_integers(low, high))

    def fraction(self) -> float:
        return self.between(0, STEPS - 1) / STEPS

    def sample(self, choices: Sequence[T], count: int) -> list[T]:
        left = list(choices)
        return [left.pop(self.between(0, len(left) - 1)) for _ in range(count)]

    def shuffle(self, items: list[T]) -> None:
        items[:] = self.sample(items, len(items))

    def keeps(self) -> bool:
        return self.chance(0.97)

    def repeat(self, weights: Mapping[T, float], most: int, make: Callable[[T], bool]) -> None:
        shares = _in_shares(weights)
        one_more = _as_one_piece(
            lambda: self.chance(CHANCE_OF_ANOTHER_MOVE) and make(self.pick(shares))
        )
        for _ in range(most):
            if not self._draw(one_more):
                break


def _in_shares(weights: Mapping[T, float]) -> list[T]:
    return [
        choice
        for choice, weight in weights.items()
        for _ in range(max(round(weight * SHARES_OF_A_UNIT_WEIGHT), weight > 0))
    ]
