"""Asking an engine for every row of a rulebook's tick and limit tables."""

from itayose.properties.judging import for_rulebook
from itayose.properties.scenarios import every_row

from .feature_use import FeatureUse
from .outcome import Outcome
from .plan import Tables
from .triage import Triage

MAX_WRONG_ROWS = 20


def run_tables(case: Tables, triage: Triage, use: FeatureUse, outcome: Outcome) -> None:
    """Each request stands alone, so the rows after a wrong one are still asked for."""
    under_test = triage.under_test
    readings = for_rulebook(under_test.judge.likeliest, case.rulebook)
    scenario = every_row(case.rulebook, under_test.constraints, readings)
    outcome.count_avoided(scenario.avoided)
    if not (requests := scenario.requests):
        outcome.skipped = "no row is within the engine's scope"
        return
    outcome.scenarios = 1
    use.note(scenario, outcome)
    for _ in range(MAX_WRONG_ROWS):
        if not triage.check(checked := under_test.checked(requests), outcome):
            return
        if not (requests := requests[checked.mismatch.index + 1 :]):
            return
