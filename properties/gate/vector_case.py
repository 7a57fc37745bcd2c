"""Running one vector."""

from itayose.adapters.engine import LAST_WORD
from itayose.properties.diagnosis import write_up_vector
from itayose.properties.judging import disagreement, first_mismatch, is_outdated
from itayose.properties.scenarios import Scenario
from itayose.vectors.vector import Vector

from .feature_use import FeatureUse
from .outcome import Outcome
from .triage import Triage


def run_vector(vector: Vector, triage: Triage, use: FeatureUse, outcome: Outcome) -> None:
    """Where the oracle agrees with a vector, it also knows what else is permitted."""
    under_test = triage.under_test
    scenario = Scenario.of(vector.requests, vector.rulebook, vector.readings)
    differs = disagreement(vector, scenario)
    if outdated := bool(differs) and is_outdated(vector, scenario):
        differs = None
    scenario = scenario if differs else under_test.fitted(scenario)
    transcript = triage.excuses.transcript_of(vector)
    outcome.skipped = (
        None if transcript else under_test.reason_not_to_send(scenario, vector.features)
    )
    if outcome.skipped:
        return
    ask = under_test.ask_exactly if under_test.triggers_in(scenario.requests) else under_test.ask
    transcript = transcript or ask(scenario.requests)
    outcome.scenarios, outcome.is_outdated, outcome.contradiction = 1, outdated, differs
    use.note(scenario, outcome)
    if differs is None:
        triage.check(under_test.checked_run_of(transcript), outcome, vector)
    elif mismatch := first_mismatch(vector, transcript):
        triage.note(write_up_vector(vector, transcript, mismatch), outcome)
    else:
        checked = [step.request["op"] for step in vector.steps if step.expect is not None]
        outcome.count(len(checked), checked.count("new"), {})
    triage.listen_for_more(outcome, LAST_WORD if vector.origin == "found" else 0)
