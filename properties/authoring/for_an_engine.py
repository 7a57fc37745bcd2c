"""What generating needs to know of an engine: its scope, its known faults and its readings."""

from dataclasses import replace

from itayose.properties.gate.outcome import Outcome
from itayose.properties.gate.triage import Triage
from itayose.properties.judging import for_rulebook, qualified
from itayose.properties.scenarios import Scenario
from itayose.protocol.errors import InputError

from .regression_vectors import GenerationSpec


def fitted_to(triage: Triage, spec: GenerationSpec) -> GenerationSpec:
    """Return the spec with the engine's constraints, and the readings that it is seen to take."""
    under_test, rulebook = triage.under_test, spec.rulebook
    judge, constraints = under_test.judge, under_test.constraints
    if rulebook not in under_test.hello.rulebooks:
        raise InputError(f"the engine does not declare the rulebook {rulebook}")
    triage.begin(Outcome("generate", rulebook, "vector"))
    for _ in under_test.probe(rulebook):
        pass

    def fit(scenario: Scenario) -> Scenario | None:
        requests = scenario.requests
        if judge.could_learn_from(scenario):
            under_test.checked(requests)
        taken = qualified(scenario.consulted, rulebook).items()
        if all(judge.remaining[key][0] == reading for key, reading in taken):
            return scenario
        readings = judge.readings_for(requests)
        is_fair = constraints.admit(requests, readings)
        return Scenario.of(requests, rulebook, readings) if is_fair else None

    readings = for_rulebook(judge.likeliest, rulebook)
    return replace(spec, constraints=constraints, readings=readings, fit=fit)
