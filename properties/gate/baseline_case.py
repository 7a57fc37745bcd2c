"""Running the case that writes a baseline."""

from itayose.adapters.interrupts import Interrupted

from .baselines.writer import BaselineWriter
from .campaign_shares import gets_a_large_book, seconds_for, sendable
from .options import Options
from .outcome import INTERRUPTED, Outcome
from .plan import Baselining, reason_to_skip
from .triage import Triage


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
    outcome.baseline = writer.write(vectors, seconds, large, str(options.seed)).to_text()
    outcome.unfinished = writer.unfinished
    for finding in writer.findings:
        triage.report(finding, outcome)
    if writer.unfinished == INTERRUPTED:
        raise Interrupted
    if writer.findings:
        triage.stop_if_failing_fast()
