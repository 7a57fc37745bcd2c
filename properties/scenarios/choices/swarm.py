"""Swarm testing: each scenario turns a random subset of features and regimes on.

Hypothesis draws a few thousand values a second, too few for the gate's orders. So there it draws
the shape of a scenario, and a seeded generator expands that into requests.
"""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from itertools import count
from random import Random

SHAPES_AT_A_TIME = 24


@dataclass(frozen=True)
class SwarmConfig:
    market_orders: bool
    conditions: bool
    amends: bool
    bad_input: bool
    several_symbols: bool
    extras: bool
    """A venue's further ops and order types."""
    one_price: bool
    """Few prices and so deep queues, or else many."""
    unit_sizes: bool
    extreme: bool
    """Very large or very fine numbers."""
    long: bool


PLAINEST = SwarmConfig(*(False for _ in fields(SwarmConfig)))


def derive_seed(*parts: object) -> int:
    return int.from_bytes(hashlib.blake2b(repr(parts).encode(), digest_size=8).digest())


def draw_swarms(from_seed: int) -> list[SwarmConfig]:
    # Slow to import, and commands that only judge never come here.
    from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings
    from hypothesis import strategies as st

    # Booleans alone: Hypothesis mixes constants from whatever modules are loaded into its other
    # draws, and a seed would then not repeat from one project to the next.
    swarms = st.tuples(*(st.booleans() for _ in fields(SwarmConfig))).map(
        lambda flags: SwarmConfig(*flags)
    )
    drawn: list[SwarmConfig] = []

    @seed(from_seed)
    @settings(
        max_examples=SHAPES_AT_A_TIME,
        phases=[Phase.generate],
        database=None,
        deadline=None,
        derandomize=False,
        verbosity=Verbosity.quiet,
        suppress_health_check=list(HealthCheck),
    )
    @given(swarms)
    def collect(swarm: SwarmConfig) -> None:
        drawn.append(swarm)

    collect()
    return drawn


def short_swarms(from_seed: int) -> list[SwarmConfig]:
    """For generated vectors, which must be the same under every version of Hypothesis."""
    rng = Random(from_seed)
    drawn = (
        SwarmConfig(*(rng.random() < 0.5 for _ in fields(SwarmConfig)))
        for _ in range(SHAPES_AT_A_TIME)
    )
    return [replace(swarm, long=False) for swarm in drawn]


Draw = Callable[[int], list[SwarmConfig]]


def swarms_and_seeds(stream: str, repeats: int, draw: Draw) -> Iterator[tuple[SwarmConfig, int]]:
    """Endless. Each shape is expanded `repeats` times, since drawing it costs more than that."""
    for batch in count():
        drawn = draw(derive_seed(stream, batch))
        for number, swarm in enumerate(drawn * repeats):
            yield swarm, derive_seed(stream, batch, number)
