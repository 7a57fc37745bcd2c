"""Checking replies against a vector's own expectations, with no help from the oracle's answers."""

from itayose.adapters.engine import Transcript
from itayose.adapters.gateway import remarks_on
from itayose.oracle.trace import Answer
from itayose.properties.scenarios import Script
from itayose.vectors.replies import Malformed, read_reply
from itayose.vectors.vector import Vector

from .compare import Comparer, Difference
from .fix_remarks import as_far_as_seen
from .trial import Mismatch


def first_mismatch(vector: Vector, transcript: Transcript) -> Mismatch | None:
    comparer = Comparer(allow_any_split=True)
    for index, step in enumerate(vector.steps):
        op, difference = step.request["op"], None
        if op == "reset":
            comparer.begin(step.request)
        if index == len(transcript.replies):
            assert transcript.breakdown is not None
            difference = Difference(transcript.breakdown.kind, transcript.breakdown.detail)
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


def disagreement(vector: Vector, script: Script) -> str | None:
    """Where the oracle, which has run `script`, does not give what the vector expects."""
    for number, (step, fixed) in enumerate(
        zip(vector.steps, script.expectations(), strict=True), 1
    ):
        if step.expect is not None and fixed is None:
            return f"step {number}: the text does not fix this reply"
    mismatch = first_mismatch(vector, Transcript(script.requests, script.replies()))
    return f"step {mismatch.index + 1}: {mismatch.difference.summary}" if mismatch else None
