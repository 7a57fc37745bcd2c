from decimal import Decimal
from itertools import islice

import pytest
from support import campaign, scenarios

from itayose.adapters.limits import Limits
from itayose.properties.judging.invariants import violations
from itayose.properties.scenarios.campaigns import CAMPAIGNS
from itayose.properties.scenarios.constraints.send_constraints import SendConstraints
from itayose.properties.scenarios.constraints.triggers import Trigger
from itayose.protocol.features import FEATURES, THIRDS
from itayose.vectors.rules import LEDGER
from itayose.vectors.schema import problem

EVERY_CAMPAIGN = pytest.mark.parametrize("each", CAMPAIGNS, ids=lambda each: each.id)
MAX_SCENARIOS = 1500
# The fuzzer's dates in this era are before any that the ban is known to have held on.


def some(each, scenarios):
    """A scenario of auctions holds sixteen."""
    return scenarios // 5 if each.kind == "auction" else scenarios


@EVERY_CAMPAIGN
def test_a_seed_repeats_its_scenarios_and_another_does_not(each):
    first, again, other = (
        [scenario.requests for scenario in scenarios(each.rulebook, 10, each.kind, stream=stream)]
        for stream in ("1 1", "1 1", "1 2")
    )
    assert first == again
    assert not any(scenario in first for scenario in other if scenario)


@EVERY_CAMPAIGN
def test_the_oracle_keeps_the_invariants_and_the_schemas(each):
    for number, scenario in enumerate(scenarios(each.rulebook, some(each, 100), each.kind)):
        replies = scenario.replies()
        assert list(violations(scenario.exchanges())) == []
        if number % 30 == 0:
            assert [p for r in scenario.requests[:100] if (p := problem("request", r))] == []
            assert [p for r in replies[:100] if (p := problem("reply", r))] == []


@EVERY_CAMPAIGN
@pytest.mark.parametrize(
    "extras", [(), FEATURES[1::2], FEATURES[2::2]], ids=["none", "odd", "even"]
)
def test_an_engine_is_sent_only_what_it_declares(each, extras):
    declared = {*each.needs, *extras}
    for scenario in scenarios(each.rulebook, some(each, 30), each.kind, declared):
        assert scenario.features() <= declared | (THIRDS if "validation" in declared else set())
        assert scenario.is_fair_to(declared)


# Each rule of those left out is in a neighbour too. The `rules` benchmark has them all.
@pytest.mark.parametrize(
    "rulebook",
    sorted({campaign.rulebook for campaign in CAMPAIGNS} - {"tse-2024", "tse-2019", "ose-2024"}),
)
def test_fuzzing_alone_fires_every_rule_and_no_other(rulebook):
    rules = {id for id, rule in LEDGER.items() if rulebook in rule.rulebooks}
    fired = set()
    streams = [
        campaign.scenarios("1", SendConstraints(FEATURES), {})
        for campaign in CAMPAIGNS
        if campaign.rulebook == rulebook
    ]
    for _ in range(MAX_SCENARIOS):
        fired.update(rule for stream in streams for rule in next(stream).fired())
        if fired >= rules:
            break
    assert fired == rules


@pytest.mark.parametrize("rulebook", ["price-time", "tse-2024", "ose-2014"])
def test_scenarios_steer_round_a_trigger_and_go_on(rulebook):
    buys = Trigger.from_json({"op": ["new", "amend"], "side": "buy", "effects": ["better-price"]})
    constraints = SendConstraints(FEATURES, triggers={"buys": buys})
    drawn = list(islice(campaign(rulebook).scenarios("1", constraints, {}), 60))
    assert not any(any(constraints.triggers_in(scenario.requests, {})) for scenario in drawn)
    provoking = [scenario for scenario in drawn if scenario.provocation]
    assert len(provoking) > 10
    for scenario in provoking:
        _, requests = scenario.provocation
        assert list(constraints.triggers_in(requests, {})) == [(len(requests) - 1, ["buys"])]
    assert any(len(scenario.requests) > len(scenario.provocation[1]) + 10 for scenario in provoking)


@EVERY_CAMPAIGN
def test_scenarios_stay_inside_an_engines_limits(each):
    constraints = SendConstraints(
        FEATURES, Limits(qty=2**31 - 1, price=Decimal(50_000), decimals=1, orders=12)
    )
    drawn = list(islice(each.scenarios("1", constraints, {}), some(each, 50)))
    assert [s for s in drawn if constraints.limit_passed_in(s.requests, {})] == []
    assert sum(len(scenario.requests) for scenario in drawn) > 50


def test_the_first_scenarios_go_right_up_to_each_limit():
    limits = Limits(qty=2**31 - 1, price=Decimal("214748364.6"), decimals=1, orders=300)
    drawn = islice(campaign("price-time").scenarios("1", SendConstraints(FEATURES, limits), {}), 4)
    qty, price, decimals, orders = (scenario.requests for scenario in drawn)
    assert max(request.get("qty", 0) for request in qty) == 2**31 - 1
    assert max(Decimal(request.get("price", 0)) for request in price) == limits.price
    assert decimals[0]["instruments"][0]["tick"] == "0.1"
    assert SendConstraints(FEATURES, Limits(orders=299)).limit_passed_in(orders, {}) == "orders"


def test_an_account_alone_is_not_sent_in_tokyo_without_mass_cancel():
    declared = frozenset(FEATURES) - {"mass-cancel"}
    scenarios = campaign("tse-2025").scenarios("1", SendConstraints(declared), {})
    assert all(scenario.is_fair_to(declared) for scenario in islice(scenarios, 60))
