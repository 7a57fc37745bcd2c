"""Other readings, and other eras, under which the replies that failed would be right."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial

from itayose.adapters.engine import Transcript
from itayose.oracle.fields import BadRequest
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.properties.judging import Allowed, CheckedRun, Exchange, Judge, Stream
from itayose.properties.scenarios import under_rulebook
from itayose.protocol.features import FEATURES
from itayose.vectors.rules import LEDGER

from .finding import Finding

MOST_TRIES = 20


def other_readings(checked: CheckedRun) -> Iterator[str]:
    taken = checked.judgement.consulted
    for key in taken:
        point = key.partition(":")[2]
        for reading in (each for each in OPEN_POINTS[point].readings if each != taken[key]):
            choices = taken | {key: reading}
            if _is_right(Judge(FEATURES).judge_under(choices, checked.up_to_the_failure)):
                yield f"{point}={reading}"


def other_eras(checked: CheckedRun) -> Iterator[str]:
    rulebook, used = checked.scenario.rulebook, checked.scenario.features()
    for era in RULEBOOKS:
        is_a_sibling = era != rulebook and era[:3] == rulebook[:3]
        if is_a_sibling and used.isdisjoint(_features_in(rulebook) - _features_in(era)):
            requests = under_rulebook(checked.failing_requests, era)
            with suppress(BadRequest):
                moved = Transcript(requests, checked.transcript.replies)
                if _is_right(Judge(FEATURES).judge(moved, MOST_TRIES)):
                    yield era


def _features_in(rulebook: str) -> set[str]:
    return {need for rule in LEDGER.values() if rulebook in rule.rulebooks for need in rule.needs}


def _is_right(checked: CheckedRun) -> bool:
    return not checked.failed and not checked.judgement.unjudged


def drop_refuted_hints(
    finding: Finding, permitted: Allowed, right_replies: Callable[[str], Iterable[Stream]]
) -> None:
    """Keep an era or a departure only if the engine's right replies are right under it too.

    `right_replies` gives those that bear on a hint.
    """
    rulebook = finding.vector.get("rulebook", "")

    def holds(hint: str) -> bool:
        point, _, reading = hint.partition("=")
        if reading and reading in OPEN_POINTS[point].open_readings(rulebook):
            return True  # The report says what ruled it out.
        departure = {f"{rulebook}:{point}": (reading,)} if reading else {}
        judge = Judge(FEATURES, {**permitted, **departure})
        for stream in right_replies(hint):
            with suppress(BadRequest):
                moved = stream if reading else partial(_moved, stream, rulebook, hint)
                if judge.search(moved, MOST_TRIES).mismatch:
                    return False
        return True

    finding.behaves_as = list(filter(holds, finding.behaves_as))
    finding.right_with = list(filter(holds, finding.right_with))


def _moved(stream: Stream, rulebook: str, era: str) -> Iterator[Exchange]:
    for request, reply in stream():
        yield request | {"rulebook": era} if request.get("rulebook") == rulebook else request, reply
