import pytest
from support import campaign, scripts

from itayose.properties.invariants import violations
from itayose.properties.scenarios.campaigns import CAMPAIGNS
from itayose.vectors.features import FEATURES
from itayose.vectors.rules import LEDGER
from itayose.vectors.schema import problem

EVERY_CAMPAIGN = pytest.mark.parametrize("each", CAMPAIGNS, ids=lambda each: each.id)
MOST_SCENARIOS = 1500


@EVERY_CAMPAIGN
def test_a_seed_repeats_its_scenarios_and_another_does_not(each):
    first, again, other = (
        [script.requests for script in scripts(each.rulebook, 10, each.kind, stream=stream)]
        for stream in ("1 1", "1 1", "1 2")
    )
    assert first == again
    assert not any(scenario in first for scenario in other)


@EVERY_CAMPAIGN
def test_the_oracle_keeps_the_invariants_and_the_schemas(each):
    for number, script in enumerate(scripts(each.rulebook, 120, each.kind)):
        replies = script.replies()
        assert list(violations(script.exchanges())) == []
        if number % 30 == 0:
            assert [p for r in script.requests[:100] if (p := problem("request", r))] == []
            assert [p for r in replies[:100] if (p := problem("reply", r))] == []


@EVERY_CAMPAIGN
@pytest.mark.parametrize(
    "extras", [(), FEATURES[1::2], FEATURES[2::2]], ids=["none", "odd", "even"]
)
def test_an_engine_is_sent_only_what_it_declares(each, extras):
    declared = {*each.needs, *extras}
    for script in scripts(each.rulebook, 40, each.kind, declared):
        assert script.features() <= declared
        assert script.is_fair_to(declared)


@pytest.mark.parametrize("rulebook", sorted({each.rulebook for each in CAMPAIGNS}))
def test_fuzzing_alone_fires_every_rule_and_no_other(rulebook):
    rules = {id for id, rule in LEDGER.items() if rulebook in rule.rulebooks}
    fired = set()
    streams = [
        each.scripts("1", FEATURES, {}, set()) for each in CAMPAIGNS if each.rulebook == rulebook
    ]
    for _ in range(MOST_SCENARIOS):
        fired.update(rule for stream in streams for rule in next(stream).fired())
        if fired >= rules:
            break
    assert fired == rules


def test_scenarios_steer_round_a_rule_to_be_avoided():
    stream = campaign("price-time").scripts("1", FEATURES, {}, {"core.cancel-dead", "core.fok"})
    fired = {rule for _ in range(60) for rule in next(stream).fired()}
    assert "core.cancel" in fired
    assert not fired & {"core.cancel-dead", "core.fok"}
