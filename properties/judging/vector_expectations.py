"""Checking replies against a vector's own expectations, with no help from the oracle's answers."""

from itayose.adapters.engine import Transcript
from itayose.adapters.gateway import remarks_on
from itayose.oracle.trace import Answer
from itayose.properties.scenarios import Scenario
from itayose.protocol.replies import Malformed, read_reply
from itayose.vectors.vector import Vector

from .checked_run import Mismatch
from .compare import Comparer, Difference
from .fix_remarks import as_far_as_seen


def first_mismatch(vector: Vector, transcript: Transcript) -> Mismatch | None:
    comparer = Comparer(allow_any_split=True)
    for index, step in enumerate(vector.steps):
        op, difference = step.request["op"], None
        if op == "reset":
            comparer.begin(step.request)
        if index == len(transcript.replies):
            assert transcript.engine_failure is not None
            difference = Difference(
                transcript.engine_failure.kind, transcript.engine_failure.detail
            )
        else:
            try:
                reply = read_reply(op, transcript.replies[index])
                remarks = remarks_on(transcript.replies[index])
                expect = as_far_as_seen(step.expect or reply, remarks, step.request.get("time"))
                kinds = step.compare if step.expect else ()
                difference = comparer.compare(step.request, expect, reply, kinds)
            except Malformed as error:
                difference = Difference("malformed", str(error))
        if difference:
            return Mismatch(index, difference, Answer(step.expect or {}, []))
    return None


def disagreement(vector: Vector, scenario: Scenario) -> str | None:
    """Where the oracle, which has run `scenario`, does not give what the vector expects."""
    for number, (step, fixed) in enumerate(
        zip(vector.steps, scenario.expectations(), strict=True), 1
    ):
        if step.expect is not None and fixed is None:
            return f"step {number}: the text does not fix this reply"
    mismatch = first_mismatch(vector, Transcript(scenario.requests, scenario.replies()))
    return f"step {mismatch.index + 1}: {mismatch.difference.summary}" if mismatch else None
