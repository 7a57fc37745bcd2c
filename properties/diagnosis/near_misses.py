"""Other readings, and other eras, under which the replies that failed would be right."""

from collections.abc import Iterator
from contextlib import suppress

from itayose.adapters.engine import Transcript
from itayose.oracle.fields import BadRequest
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.properties.judging import Judge, Trial
from itayose.properties.scenarios import under_rulebook
from itayose.vectors.features import FEATURES


def other_readings(trial: Trial) -> Iterator[str]:
    taken = trial.judgement.consulted
    for key in taken:
        point = key.partition(":")[2]
        for reading in (each for each in OPEN_POINTS[point].readings if each != taken[key]):
            if _is_right(
                Judge(FEATURES).judge_under(taken | {key: reading}, trial.up_to_the_failure)
            ):
                yield f"{point}={reading}"


def other_eras(trial: Trial) -> Iterator[str]:
    rulebook = trial.script.rulebook
    for other in RULEBOOKS:
        if other != rulebook and other[:3] == rulebook[:3]:
            moved = Transcript(
                under_rulebook(trial.failing_requests, other), trial.transcript.replies
            )
            with suppress(BadRequest):
                if _is_right(Judge(FEATURES).judge(moved, most_tries=20)):
                    yield other


def _is_right(trial: Trial) -> bool:
    return not trial.failed and not trial.judgement.unjudged
