"""The baseline: the faults that are known, each with its trigger, and the file that keeps them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import JsonObject
from itayose.properties.scenarios import BadTrigger, Trigger
from itayose.protocol.errors import InputError, printable
from itayose.protocol.jsontext import read_object, readable
from itayose.vectors.vector import Vector, checked_vector

from .format_1 import trigger_from_case
from .pins import Pins

FORMAT = 2
NEWER_INVARIANTS = frozenset({"fok"})
"""A file that does not say it checked these cannot say which faults break them."""


@dataclass(frozen=True)
class Known:
    id: str
    reason: str
    trigger: Trigger | None
    """None for a fault that no request brings on, such as flakiness. It is known by its id."""
    breaks: frozenset[str]
    """The invariants that it breaks, and the ways in which it makes the engine break down."""
    vector: Vector | None

    def to_json(self) -> JsonObject:
        return {
            "id": self.id,
            "reason": self.reason,
            "trigger": self.trigger and self.trigger.to_json(),
            "breaks": sorted(self.breaks),
        } | ({"vector": self.vector.to_json()} if self.vector else {})


@dataclass(frozen=True)
class Baseline:
    entries: Mapping[str, Known] = field(default_factory=dict)
    pins: Pins | None = None
    answers: Mapping[str, JsonObject] = field(default_factory=dict)
    """For each vector that failed, what the engine answered."""
    passed: frozenset[str] = frozenset()
    """The vectors that passed. No trigger excuses them, even one that is widened later."""
    format: int = FORMAT

    def to_json(self) -> JsonObject:
        return {
            "format": self.format,
            **({"engine": self.pins.to_json()} if self.pins else {}),
            "known": [self.entries[id].to_json() for id in sorted(self.entries)],
            "also_checked": sorted(NEWER_INVARIANTS),
            "answers": dict(sorted(self.answers.items())),
            "passed": sorted(self.passed),
        }

    def to_text(self) -> str:
        return readable(self.to_json()) + "\n"

    @staticmethod
    def from_json(data: JsonObject, place: str = "baseline") -> "Baseline":
        """From a document that fits the schema."""
        entries: dict[str, Known] = {}
        unchecked = NEWER_INVARIANTS.difference(data.get("also_checked", ()))
        for number, stated in enumerate(data["known"], 1):
            entry = _entry(stated, data["format"], f"{place}, entry {number}")
            if entry.id in entries and data["format"] > 1:
                raise InputError(f"{place}, entry {number}: an earlier entry has the same id")
            entries[entry.id] = replace(entry, breaks=entry.breaks | unchecked)
        if data["format"] == 1:
            return Baseline(entries, format=1)
        try:
            pins = Pins.from_json(data["engine"]) if "engine" in data else None
        except BadRequest as error:
            raise InputError(f"{place}: under 'limits', {printable(error)}") from None
        return Baseline(entries, pins, data.get("answers", {}), frozenset(data.get("passed", ())))


def _entry(stated: JsonObject, format: int, place: str) -> Known:
    id, reason = stated["id"], stated["reason"]
    vector = checked_vector(stated["vector"], place) if "vector" in stated else None
    if format == 1:
        return Known(id, reason, trigger_from_case(id, vector), frozenset(), vector)
    try:
        trigger = None if stated["trigger"] is None else Trigger.from_json(stated["trigger"])
    except BadTrigger as error:
        raise InputError(f"{place}: in its trigger, {error}") from None
    return Known(id, reason, trigger, frozenset(stated.get("breaks", ())), vector)


def read_baseline(path: str | None) -> Baseline:
    if path is None:
        return Baseline()
    from itayose.vectors.schema import problem  # jsonschema is slow to import

    data = read_object(Path(path))
    if type(data.get("format")) is int and data["format"] > FORMAT:
        raise InputError(f"{path}: baseline format {data['format']} needs a later itayose")
    if wrong := problem("baseline", data):
        raise InputError(f"{path}: not a baseline: {wrong}")
    return Baseline.from_json(data, path)
