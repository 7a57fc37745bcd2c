"""The vectors that ship with the suite."""

from functools import cache
from pathlib import Path

from .jsontext import parse_object
from .vector import Vector

FOLDER = Path(__file__).parent
COLLECTIONS = ("probes", "golden", "derived", "solver", "regression")


def paths(collection: str) -> list[Path]:
    return sorted((FOLDER / collection).rglob("*.json"))


@cache
def collection(name: str) -> tuple[Vector, ...]:
    return tuple(Vector.from_json(parse_object(path.read_bytes())) for path in paths(name))


def shipped() -> tuple[Vector, ...]:
    return tuple(vector for name in COLLECTIONS for vector in collection(name))
