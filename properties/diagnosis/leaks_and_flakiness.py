"""A failure that does not always come by itself: state leaks into it, or the engine is flaky."""

from itayose.properties.judging import ENGINE_FAILURES, CheckedRun

from .finding import FLAKY, LEAK, Finding
from .finding_from_run import write_up
from .mixed_readings import self_contained
from .reruns import Reruns
from .shrink_passes import Requests


def leak_or_flakiness(
    reruns: Reruns, failed: CheckedRun, history: list[Requests], timeout: float | None
) -> Finding:
    if FLAKY in reruns.known:
        return reruns.known[FLAKY]
    earlier = [request for scenario in history for request in scenario]
    for before in (history[-1], earlier) if history else ([],):
        whole = [*before, *failed.failing_requests]
        first, second = (reruns.checked(whole, True, timeout) for _ in range(2))
        if first.failed and first.outcome == second.outcome:
            small = reruns.shrink(first, timeout, fresh=True)
            if not reruns.fails_on_every_fresh_start(small):
                continue
            scenarios = sum("rulebook" in r for r in small.failing_requests)
            if small.aspect == "extra-reply" or scenarios == 1:
                return self_contained(reruns, small)
            note = "The last scenario passes by itself: state leaks into it from before."
            rules = ["protocol.reply"] * (small.aspect in ENGINE_FAILURES) + ["protocol.reset"]
            return write_up(small, note, LEAK, rules)
    note = "The engine is flaky: the same requests did not always get this reply."
    return write_up(failed, note, FLAKY, ["protocol.repeatable"])
