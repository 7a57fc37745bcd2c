"""A vector, and its file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from itayose.oracle.exchange import Oracle
from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import JsonObject, Reply, Request
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.protocol.errors import InputError, printable
from itayose.protocol.jsontext import read_object, readable
from itayose.protocol.replies import Malformed, read_expectation

FORMAT = 1
EVENT_KINDS = ("accepted", "rejected", "trade", "expired", "quote", "phase", "leg")


@dataclass(frozen=True)
class Step:
    request: Request
    expect: Reply | None = None
    compare: tuple[str, ...] | None = None

    def to_json(self) -> JsonObject:
        fields = {"request": self.request, "expect": self.expect, "compare": self.compare}
        return {key: value for key, value in fields.items() if value is not None}


@dataclass(frozen=True, kw_only=True)
class Vector:
    id: str
    title: str
    origin: str
    citation: str
    rulebook: str
    rules: tuple[str, ...]
    features: tuple[str, ...] = ()
    notes: str = ""
    readings: Mapping[str, str] = field(default_factory=dict)
    steps: tuple[Step, ...]

    @property
    def requests(self) -> list[Request]:
        return [step.request for step in self.steps]

    def to_json(self) -> JsonObject:
        fields = {"format": FORMAT, **vars(self), "steps": [s.to_json() for s in self.steps]}
        optional = ("features", "notes", "readings")
        return {key: value for key, value in fields.items() if value or key not in optional}

    def to_text(self) -> str:
        return readable(self.to_json()) + "\n"

    @staticmethod
    def from_json(data: JsonObject) -> "Vector":
        """From a document that is known to be sound."""
        return Vector(
            id=data["id"],
            title=data["title"],
            origin=data["origin"],
            citation=data["citation"],
            rulebook=data["rulebook"],
            rules=tuple(data["rules"]),
            features=tuple(data.get("features", ())),
            notes=data.get("notes", ""),
            readings=data.get("readings", {}),
            steps=tuple(map(_step, data["steps"])),
        )


def _step(data: JsonObject) -> Step:
    request = data["request"]
    expect = read_expectation(request["op"], data["expect"]) if "expect" in data else None
    return Step(request, expect, tuple(data["compare"]) if "compare" in data else None)


def size_of(requests: Iterable[Request]) -> int:
    """How many requests act on the market; for an auction, how many orders it has."""
    acting = ("new", "cancel", "amend", "clock", "mass-cancel")
    return sum(len(r["orders"]) if r["op"] == "auction" else r["op"] in acting for r in requests)


def read_vector(path: Path) -> Vector:
    return checked_vector(read_object(path), str(path))


def checked_vector(data: JsonObject, place: str) -> Vector:
    """The schema checks the heading. The steps, which can be many, get quicker checks."""
    from .schema import problem  # jsonschema is slow to import, and most runs need none

    if type(data.get("format")) is int and data["format"] > FORMAT:
        raise InputError(f"{place}: vector format {data['format']} needs a later itayose")
    steps = data.get("steps")
    stand_in = {"steps": [{"request": {"op": "hello", "protocol": 1}}]}
    if wrong := problem("vector", data | stand_in if isinstance(steps, list) and steps else data):
        raise InputError(f"{place}: not a vector: {wrong}")
    if data["rulebook"] not in RULEBOOKS:
        raise InputError(f"{place}: not a vector: no rulebook is called {data['rulebook']}")
    for point, reading in data.get("readings", {}).items():
        if point not in OPEN_POINTS or reading not in OPEN_POINTS[point].readings:
            raise InputError(f"{place}: no such reading: {printable(f'{point}={reading}')}")
    oracle = Oracle(data.get("readings"))
    for number, step in enumerate(data["steps"], 1):
        try:
            _check_step(step, oracle)
        except (BadRequest, Malformed) as error:
            raise InputError(f"{place}, step {number}: {printable(error)}") from None
    return Vector.from_json(data)


def _check_step(step: object, oracle: Oracle) -> None:
    if not isinstance(step, dict) or not isinstance(step.get("request"), dict):
        raise BadRequest("a step must be an object with a 'request' object")
    oracle.answer(step["request"])
    kinds = step.get("compare", [])
    if not isinstance(kinds, list) or any(kind not in EVENT_KINDS for kind in kinds):
        raise BadRequest("'compare' must list kinds of event: " + ", ".join(EVENT_KINDS))
    try:
        _step(step)
    except Malformed as error:
        raise Malformed(f"in 'expect', {error}") from None
