"""A difference in a log as a finding, with a short scenario that leads to the same expectation."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from itayose.adapters.engine import Transcript
from itayose.adapters.gateway import SHOWN, RemarkedReply, Remarks
from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import Reply, Request
from itayose.oracle.prices import SIDES
from itayose.properties.diagnosis import Finding, write_up
from itayose.properties.judging import CheckedRun, Choices, Judge, for_rulebook
from itayose.properties.scenarios import Scenario

MAX_WORK = 150_000
"""In requests put to the oracle."""
NOT_CONFIRMED = "The case was shrunk without the engine, to what leads to the same expectation."

Exchanges = list[tuple[Request, Reply]]


def as_transcript(exchanges: Exchanges) -> Transcript:
    remarks = Remarks(unseen=[*SHOWN])
    return Transcript(
        [r for r, _ in exchanges], [RemarkedReply(said, remarks) for _, said in exchanges]
    )


def finding_for(checked: CheckedRun, judge: Judge) -> Finding:
    """Shrink a failure of the whole history, and write it up."""
    choices, whole = checked.judgement.consulted, checked.scenario
    said = checked.transcript.replies[checked.mismatch.index]
    shrinker = _Shrinker(whole, said, choices)
    for requests in shrinker.in_whole_seconds(shrinker.shrink()):
        replies = Scenario.of(requests, whole.rulebook, whole.oracle.readings.chosen).replies()
        replies[-1] = shrinker.said_beside(replies[-1])
        small = judge.judge_under(choices, Transcript(requests, replies))
        if small.outcome == (len(requests) - 1, checked.aspect):
            return write_up(small, NOT_CONFIRMED * (len(requests) < len(whole.requests)))
    return write_up(checked)


def _ids_in(events: list[Any]) -> set[str]:
    ids = set()
    for event in events:
        for party in (event.get(key) for key in ("id", *SIDES)):
            ids |= {party} if isinstance(party, str) else set(party or ())
    return ids


class _Shrinker:
    """It keeps every request that names an order in either reply, but for lapses in both."""

    def __init__(self, whole: Scenario, said: Any, choices: Choices) -> None:
        self._whole, self._readings = whole, for_rulebook(choices, whole.rulebook)
        self._said, due = said, whole.answers[-1].expect["events"]
        self._agreed = [e for e in due if e["event"] == "expired" and e in said["events"]]
        self._named = _ids_in([e for e in (*said["events"], *due) if e not in self._agreed])
        self._work = 0
        self._state = self._state_of(whole.requests)

    def _state_of(self, requests: list[Request]) -> object:
        """The last expectation, and those orders as they stand just before it."""
        self._work += len(requests)
        try:
            scenario = Scenario.of(requests[:-1], self._whole.rulebook, self._readings)
            live = (o for market in scenario.oracle.markets.values() for o in market.live.values())
            orders = {o.id: (o.price, o.qty) for o in live if o.id in self._named}
            last = scenario.oracle.answer(requests[-1])
        except BadRequest:
            return None
        is_defined = not any(answer.undefined for answer in (*scenario.answers, last))
        return is_defined and (
            orders,
            [e for e in last.expect["events"] if e["event"] not in SHOWN and e not in self._agreed],
        )

    def said_beside(self, due: Any) -> Any:
        """The engine's last reply, less the lapses of orders that have been shrunk away."""
        kept = [e for e in self._said["events"] if e not in self._agreed or e in due["events"]]
        return RemarkedReply({"events": kept}, Remarks(unseen=[*SHOWN]))

    def shrink(self) -> list[Request]:
        first, *middle, last = self._whole.requests
        size = len(middle)
        while size and self._work < MAX_WORK:
            for start in reversed(range(0, len(middle), size)):
                kept = [r for r in middle[start : start + size] if r.get("id") in self._named]
                fewer = middle[:start] + kept + middle[start + size :]
                if len(fewer) < len(middle) and self._work < MAX_WORK:
                    middle = (
                        fewer if self._state_of([first, *fewer, last]) == self._state else middle
                    )
            size = min(size, len(middle) + 1) // 2
        return [first, *middle, last]

    def in_whole_seconds(self, requests: list[Request]) -> Iterator[list[Request]]:
        """Yield it with the protocol's own kind of time, if that will do, and then as it is."""

        def floored(request: Request) -> Request:
            time = datetime.fromisoformat(request["time"])
            return request | {"time": (time - timedelta(microseconds=time.microsecond)).isoformat()}

        rounded = [floored(r) if "time" in r else r for r in requests[:-1]] + requests[-1:]
        if self._state_of(rounded) == self._state:
            yield rounded
        yield requests
