"""What an engine answered to a vector that it fails, in the form that a baseline keeps."""

import hashlib
import json

from itayose.adapters.engine import Transcript
from itayose.oracle.messages import JsonObject, Unchecked
from itayose.protocol.replies import Malformed, read_reply
from itayose.vectors.vector import Vector


def key_of(vector: Vector) -> str:
    """A vector whose requests have changed since is one that the baseline has not seen."""
    requests = json.dumps(vector.requests, sort_keys=True, default=str)
    return f"{vector.id}#{hashlib.sha256(requests.encode()).hexdigest()[:8]}"


def answer_from(transcript: Transcript, index: int) -> JsonObject:
    """Every reply from that one on, less what the protocol leaves free."""
    pairs = list(zip(transcript.requests, transcript.replies, strict=False))[index:]
    replies = [_settled(request["op"], reply) for request, reply in pairs]
    ending = [{"breakdown": transcript.engine_failure.kind}] if transcript.engine_failure else []
    return {"step": index + 1, "replies": replies + ending}


def first_change(recorded: JsonObject, transcript: Transcript) -> int | None:
    """The index of the first reply that is not as recorded."""
    start = recorded["step"] - 1
    then, now = recorded["replies"], answer_from(transcript, start)["replies"]
    if then == now:
        return None
    same = next((i for i, pair in enumerate(zip(then, now, strict=False)) if pair[0] != pair[1]), 0)
    return int(start + same)


def _settled(op: str, said: Unchecked) -> Unchecked:
    try:
        reply = read_reply(op, said)
    except Malformed:
        return {"breakdown": "malformed"}
    if "events" not in reply:
        return reply
    events = [{k: v for k, v in event.items() if k != "reason"} for event in reply["events"]]
    order = ("time", "event", "symbol", "id")
    return {"events": sorted(events, key=lambda event: [event.get(key, "") for key in order])}
