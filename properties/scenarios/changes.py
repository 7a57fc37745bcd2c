"""Where a scenario goes otherwise under another rulebook."""

from collections.abc import Iterator

from itayose.oracle.exchange import Oracle
from itayose.oracle.fields import BadRequest
from itayose.vectors.features import is_rejection

from .script import Script, under_rulebook


def first_change(script: Script, other: str) -> int | None:
    """The first request that an engine right for `other` would get wrong, or could not read."""
    return next(_changes(script, other), None)


def changed_part(script: Script, other: str) -> Script | None:
    """Auctions stand alone, so only those that differ are kept. A trading day is kept whole."""
    if script.requests and script.requests[0]["op"] == "auction":
        kept = [script.requests[index] for index in _changes(script, other)]
        return Script.of(kept, script.rulebook, script.oracle.readings.chosen) if kept else None
    return None if first_change(script, other) is None else script


def _changes(script: Script, other: str) -> Iterator[int]:
    oracle = Oracle(script.oracle.readings.chosen)
    for index, request in enumerate(under_rulebook(script.requests, other)):
        try:
            theirs = oracle.answer(request)
        except BadRequest:
            yield index
            continue
        if theirs.undefined:
            return
        ours = script.answers[index]
        if ours.compared and theirs.compared and ours.expect != theirs.expect:
            if not (is_rejection(ours) and is_rejection(theirs)):
                yield index
