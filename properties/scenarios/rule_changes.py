"""Where a scenario goes otherwise under another rulebook."""

from collections.abc import Iterator

from itayose.oracle.exchange import Oracle
from itayose.oracle.fields import BadRequest
from itayose.protocol.features import is_rejection

from .scenario import Scenario, under_rulebook


def first_change(scenario: Scenario, other: str) -> int | None:
    """The first request that an engine right for `other` would get wrong, or could not read."""
    return next(_changes(scenario, other), None)


def changed_part(scenario: Scenario, other: str) -> Scenario | None:
    """Auctions stand alone, so only those that differ are kept. A trading day is kept whole."""
    if scenario.requests and scenario.requests[0]["op"] == "auction":
        kept = [scenario.requests[index] for index in _changes(scenario, other)]
        return (
            Scenario.of(kept, scenario.rulebook, scenario.oracle.readings.chosen) if kept else None
        )
    return None if first_change(scenario, other) is None else scenario


def _changes(scenario: Scenario, other: str) -> Iterator[int]:
    oracle = Oracle(scenario.oracle.readings.chosen)
    for index, request in enumerate(under_rulebook(scenario.requests, other)):
        try:
            theirs = oracle.answer(request)
        except BadRequest:
            yield index
            continue
        if theirs.undefined:
            return
        ours = scenario.answers[index]
        if ours.compared and theirs.compared and ours.expect != theirs.expect:
            if not (is_rejection(ours) and is_rejection(theirs)):
                yield index
