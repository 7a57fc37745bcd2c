"""Other readings, and other eras, under which the replies that failed would be right."""

from collections.abc import Iterator
from contextlib import suppress

from itayose.adapters.engine import Transcript
from itayose.oracle.fields import BadRequest
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.properties.judging import CheckedRun, Judge
from itayose.properties.scenarios import under_rulebook
from itayose.protocol.features import FEATURES


def other_readings(checked: CheckedRun) -> Iterator[str]:
    taken = checked.judgement.consulted
    for key in taken:
        point = key.partition(":")[2]
        for reading in (
            reading for reading in OPEN_POINTS[point].readings if reading != taken[key]
        ):
            if _is_right(
                Judge(FEATURES).judge_under(taken | {key: reading}, checked.up_to_the_failure)
            ):
                yield f"{point}={reading}"


def other_eras(checked: CheckedRun) -> Iterator[str]:
    rulebook = checked.scenario.rulebook
    for other in RULEBOOKS:
        if other != rulebook and other[:3] == rulebook[:3]:
            moved = Transcript(
                under_rulebook(checked.failing_requests, other), checked.transcript.replies
            )
            with suppress(BadRequest):
                if _is_right(Judge(FEATURES).judge(moved, most_tries=20)):
                    yield other


def _is_right(checked: CheckedRun) -> bool:
    return not checked.failed and not checked.judgement.unjudged
