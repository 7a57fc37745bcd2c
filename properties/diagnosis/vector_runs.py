"""The engine's replies to shipped vectors, to set beside a failure. Each is sent at most once."""

from collections.abc import Iterator
from itertools import islice

from itayose.oracle.fields import BadRequest
from itayose.properties.judging import CheckedRun, Stream, exchanges
from itayose.properties.scenarios import Scenario, under_rulebook
from itayose.protocol.features import FEATURES
from itayose.vectors.library import vectors_of
from itayose.vectors.vector import Vector

from .reruns import Reruns

MAX_FOR_A_HINT = 12


class VectorRuns:
    def __init__(self, reruns: Reruns) -> None:
        self._reruns = reruns
        self._runs: dict[str, CheckedRun | None] = {}

    def of(self, vector: Vector) -> CheckedRun | None:
        """None if the engine may not be sent it."""
        if vector.id not in self._runs:
            may_send = self._reruns.may_send(vector.requests)
            self._runs[vector.id] = self._reruns.checked(vector.requests) if may_send else None
        return self._runs[vector.id]

    def right_replies(self, rulebook: str, hint: str) -> Iterator[Stream]:
        """To vectors whose replies a hint would change."""
        changed = (vector for vector in vectors_of(rulebook).values() if _changes(hint, vector))
        for run in islice(filter(None, map(self.of, changed)), MAX_FOR_A_HINT):
            if not run.failed:
                yield exchanges(run.transcript).copy


def _changes(hint: str, vector: Vector) -> bool:
    point, _, reading = hint.partition("=")
    era = vector.rulebook if reading else hint
    readings = {**vector.readings, **({point: reading} if reading else {})}
    try:
        other = Scenario.of(under_rulebook(vector.requests, era), era, readings)
    except BadRequest:
        return False
    own = Scenario.of(vector.requests, vector.rulebook, vector.readings)
    return other.is_fair_to(FEATURES) and other.replies() != own.replies()
