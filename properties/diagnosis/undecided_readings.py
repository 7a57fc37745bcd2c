"""A scenario on which the search over readings gave up. Fewer bear on a smaller one."""

from dataclasses import replace
from functools import partial

from itayose.properties.judging import CheckedRun

from .reruns import Reruns

ROUNDS = 4
LONG_SEARCH = 6000


class Undecided(Exception):
    """No permitted reading was found to explain a scenario, and not all could be ruled out."""


def decide(reruns: Reruns, failed: CheckedRun) -> CheckedRun | None:
    """Find a run that fails under every reading. None means that some explain it after all."""
    judge, whole = reruns.judge, failed.transcript
    for _ in range(ROUNDS):
        nearest = partial(judge.judge_under, judge.likeliest | failed.judgement.consulted)
        shrunk = replace(reruns, judging=nearest).shrink(nearest(whole))
        small, before = judge.judge(shrunk.transcript, LONG_SEARCH), dict(judge.remaining)
        if small.failed and small.judgement.conclusive:
            return small
        if not small.failed:
            judge.learn(small)
        is_stuck = judge.remaining == before
        failed = judge.judge(whole, LONG_SEARCH if is_stuck else None)
        if not failed.failed or failed.judgement.conclusive:
            return failed if failed.failed else None
        if is_stuck:
            break
    raise Undecided
