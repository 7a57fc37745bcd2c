"""The baseline: failures that are known, each with its reason."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from itayose.oracle.tape import Message
from itayose.properties.finding import FLAKY, Finding
from itayose.vectors.errors import InputError
from itayose.vectors.jsontext import read_object, readable
from itayose.vectors.vector import Vector, checked_vector

from .outcome import Outcome

FORMAT = 1


@dataclass(frozen=True)
class Known:
    id: str
    reason: str
    vector: Vector | None


@dataclass(frozen=True)
class Baseline:
    entries: dict[str, Known] = field(default_factory=dict)
    fixed: list[str] = field(default_factory=list)
    """Entries whose own case has passed. A failure with the same id is then another fault."""

    def __contains__(self, finding_id: str) -> bool:
        return finding_id in self.entries and finding_id not in self.fixed

    def note(self, outcome: Outcome) -> None:
        if outcome.requests and not (outcome.findings or outcome.stopped):
            for entry in self.entries.values():
                # One pass proves nothing of an engine that is flaky.
                proves_a_fix = entry.vector and entry.vector.id == outcome.id and entry.id != FLAKY
                if proves_a_fix and entry.id not in self.fixed:
                    self.fixed.append(entry.id)


def read_baseline(path: str | None) -> Baseline:
    if path is None:
        return Baseline()
    from itayose.vectors.schema import problem  # jsonschema is slow to import

    data = read_object(Path(path))
    if type(data.get("format")) is int and data["format"] > FORMAT:
        raise InputError(f"{path}: baseline format {data['format']} needs a later itayose")
    if wrong := problem("baseline", data):
        raise InputError(f"{path}: not a baseline: {wrong}")
    entries = {}
    for number, entry in enumerate(data["known"], 1):
        place = f"{path}, entry {number}"
        vector = checked_vector(entry["vector"], place) if "vector" in entry else None
        entries[entry["id"]] = Known(entry["id"], entry["reason"], vector)
    return Baseline(entries)


def baseline_text(findings: Iterable[Finding], earlier: Baseline) -> str:
    """Earlier entries keep their reasons, and stay unless they were seen to pass."""
    known: dict[str, Message] = {}
    for entry in earlier.entries.values():
        if entry.id in earlier:
            vector = {"vector": entry.vector.to_json()} if entry.vector else {}
            known[entry.id] = {"id": entry.id, "reason": entry.reason, **vector}
    for finding in findings:
        reason = f"Not yet explained: {finding.summary}"
        known.setdefault(finding.id, {"id": finding.id, "reason": reason, "vector": finding.vector})
    return readable({"format": FORMAT, "known": [known[id] for id in sorted(known)]}) + "\n"
