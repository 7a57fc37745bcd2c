"""The vectors that ship with the suite."""

from functools import cache
from pathlib import Path

from itayose.protocol.jsontext import parse_object

from .carrying import UNDER, carried
from .vector import Vector

FOLDER = Path(__file__).parent
COLLECTIONS = ("probes", "golden", "derived", "solver", "regression", "minimal")
DESTINATIONS = FOLDER / "destinations.json"
"""For each vector, the other rulebooks under which it holds."""


def paths(collection: str) -> list[Path]:
    return sorted((FOLDER / collection).rglob("*.json"))


@cache
def collection(name: str) -> tuple[Vector, ...]:
    return tuple(Vector.from_json(parse_object(path.read_bytes())) for path in paths(name))


def shipped() -> tuple[Vector, ...]:
    return tuple(vector for name in COLLECTIONS for vector in collection(name))


@cache
def under_every_rulebook() -> tuple[Vector, ...]:
    """Each shipped vector, and then each under the other rulebooks in which it holds."""
    destinations = parse_object(DESTINATIONS.read_bytes())
    away = (carried(v, era) for v in shipped() for era in destinations.get(v.id, "").split())
    return (*shipped(), *away)


@cache
def vectors_of(rulebook: str) -> dict[str, Vector]:
    """By id, the shortest first."""
    vectors = (vector for vector in under_every_rulebook() if vector.rulebook == rulebook)
    return {vector.id: vector for vector in sorted(vectors, key=lambda each: len(each.steps))}


def forget() -> None:
    """Let go of the vectors. They are read again if they are asked for."""
    for loader in (collection, under_every_rulebook, vectors_of):
        loader.cache_clear()


def is_example(vector: Vector) -> bool:
    """Whether it is one of the exchange's own examples, and not a user's that says it is."""
    return vector.origin == "document" and vector.id.partition(UNDER)[0] in _example_ids()


@cache
def _example_ids() -> frozenset[str]:
    return frozenset(path.stem for path in paths("golden"))
