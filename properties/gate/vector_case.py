"""Running one vector."""

from itayose.adapters.engine import LAST_WORD
from itayose.properties.diagnosis import write_up_vector
from itayose.properties.judging import disagreement, first_mismatch, is_outdated
from itayose.properties.scenarios import Script
from itayose.vectors.vector import Vector

from .feature_use import FeatureUse
from .outcome import Outcome
from .triage import Triage


def run_vector(vector: Vector, triage: Triage, use: FeatureUse, outcome: Outcome) -> None:
    """Where the oracle agrees with a vector, it also knows what else is permitted."""
    subject = triage.subject
    script = Script.of(vector.requests, vector.rulebook, vector.readings)
    differs = disagreement(vector, script)
    if outdated := bool(differs) and is_outdated(vector, script):
        differs = None
    script = script if differs else subject.fitted(script)
    transcript = triage.excuses.transcript_of(vector)
    outcome.skipped = None if transcript else subject.reason_not_to_send(script, vector.features)
    if outcome.skipped:
        return
    ask = subject.ask_exactly if subject.triggers_in(script.requests) else subject.ask
    transcript = transcript or ask(script.requests)
    outcome.scenarios, outcome.is_outdated = 1, outdated
    use.note(script, outcome)
    if differs is None:
        triage.check(subject.trial_of(transcript), outcome, vector)
    elif mismatch := first_mismatch(vector, transcript):
        triage.note(write_up_vector(vector, transcript, mismatch), outcome)
    else:
        checked = [step.request["op"] for step in vector.steps if step.expect is not None]
        outcome.count(len(checked), checked.count("new"), {})
    triage.listen_for_more(outcome, LAST_WORD if vector.origin == "found" else 0)
