"""The ids of a scenario's orders, and its symbols."""

from collections.abc import Callable
from itertools import count

from .random_source import RandomSource

PRIME = 2**31 - 1
UNUSED_INTEGER = str(PRIME)
# Neighbours, steps that collide in a table whose size is a power of two, and scattered ones.
STEPS = (PRIME - 1, 1, 20_000, PRIME - 20_000, 2**10, 2**16, 1_103_515_245, 1_327_217_885)


def id_maker(rng: RandomSource, as_integers: bool) -> Callable[[], str]:
    """Integers go round a prime by a fixed step, so that none comes twice."""
    numbers = count(1)
    if not as_integers:
        return lambda: f"o{next(numbers)}"
    first, step = rng.pick((500_000, 0, PRIME - 40, rng.between(1, PRIME - 1))), rng.pick(STEPS)
    values = ((first + number * step) % PRIME for number in numbers)
    return map(str, filter(None, values)).__next__


def symbols(how_many: int) -> list[str]:
    return [*"XYZWV", *(f"X{number}" for number in range(6, how_many + 1))][:how_many]
