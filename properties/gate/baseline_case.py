"""Running the case that writes a baseline."""

from collections.abc import Iterator
from itertools import islice

from itayose.adapters.interrupts import Interrupted
from itayose.properties.scenarios import Scenario

from .baselines.writer import BaselineWriter
from .campaign_shares import gets_a_large_book, seconds_for, sendable
from .engine_under_test import EngineUnderTest
from .options import Options
from .outcome import INTERRUPTED, Outcome
from .plan import Baselining, reason_to_skip
from .recovery_case import due, scenarios_for
from .triage import Triage

QUIET_SCENARIOS = {"restart": 500, "kill": 30}


def write_baseline(
    case: Baselining, writer: BaselineWriter, options: Options, triage: Triage, outcome: Outcome
) -> None:
    hello = triage.under_test.hello
    vectors = [vector for vector in case.vectors if not reason_to_skip(vector, hello)]
    seconds = {
        campaign: 0 if options.scenarios else seconds_for(campaign, options, hello)
        for campaign in sendable(options, hello).values()
    }
    large = gets_a_large_book(options, hello)

    def interrupted(under_test: EngineUnderTest, stream: str) -> Iterator[Scenario]:
        for each in due(options, under_test):
            yield from islice(scenarios_for(each, under_test, stream), QUIET_SCENARIOS[each.op])

    outcome.baseline = writer.write(
        vectors, seconds, large, interrupted, str(options.seed)
    ).to_text()
    outcome.unfinished = writer.unfinished
    for finding in writer.findings:
        triage.report(finding, outcome)
    if writer.unfinished == INTERRUPTED:
        raise Interrupted
    if writer.findings:
        triage.stop_if_failing_fast()
