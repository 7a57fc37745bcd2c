"""A reply that some permitted reading allows is wrong only beside the replies that ruled that
reading out. Those are its witnesses, and they join the case."""

from itayose.properties.judging import CheckedRun

from .broken_rule import rules_to_blame
from .finding import Finding
from .finding_from_run import write_up
from .operational import with_its_cause
from .reruns import Reruns
from .suspects import depth_of
from .undecided_readings import Undecided


def needs_a_witness(reruns: Reruns, checked: CheckedRun) -> bool:
    return not reruns.judge.judge_afresh(checked.up_to_the_failure, most_tries=60).failed


def self_contained(reruns: Reruns, checked: CheckedRun) -> Finding:
    judge, requests, points = reruns.judge, checked.failing_requests, []
    while not (afresh := judge.judge_afresh(checked.transcript)).failed:
        ruled_out = [pair for pair in afresh.judgement.consulted.items() if pair in judge.witnesses]
        unused = [pair for pair in ruled_out if pair not in points]
        if not unused:
            raise Undecided
        points.append(unused[-1])
        requests = judge.witnesses[unused[-1]] + requests
        checked = reruns.checked(requests, fresh=True)
    if not points:
        return write_up(checked)
    # A fault that is already known can pass for a reading in one case and not in the next.
    particular = [rule for rule in afresh.scenario.fired() if depth_of(rule) > 1]
    suspects = {*rules_to_blame(afresh), *particular}
    for known in reruns.known.values():
        if known.rules[:1] and known.rules[0] in suspects:
            return known
    names = ", ".join(dict.fromkeys(key.partition(":")[2] for key, _ in points))
    note = f"No one reading of {names} explains all of these replies."
    return write_up(with_its_cause(reruns.shrink_afresh(afresh)), note)
