"""When a campaign has had its share of the fuzzing."""

import time

from itayose.adapters.hello import Hello
from itayose.properties.scenarios import Campaign

from .campaign_shares import seconds_for
from .options import Options
from .outcome import Outcome
from .triage import Triage


class Budget:
    def __init__(self, options: Options, hello: Hello, triage: Triage) -> None:
        self.options, self._hello, self._triage = options, hello, triage
        self._deadline = self._overrun = 0.0

    def _clock(self) -> float:
        """It stands still while a new fault is shrunk, which is extra to the budget."""
        return time.monotonic() - self._triage.seconds_shrinking

    def begin(self, campaign: Campaign) -> None:
        share = seconds_for(campaign, self.options, self._hello)
        self._deadline = self._clock() + share - self._overrun

    def is_spent(self, campaign: Campaign, outcome: Outcome) -> bool:
        options, overrun = self.options, self._clock() - self._deadline
        if options.scenarios:
            return outcome.scenarios == options.scenarios
        if options.time is not None:
            self._overrun = overrun
            return overrun >= 0
        # With no budget given, a slow engine is fuzzed on to the floor, unless it has failed.
        is_enough = max(outcome.work, outcome.scenarios) >= campaign.floor
        return overrun >= 0 and (is_enough or self._triage.has_failed)
