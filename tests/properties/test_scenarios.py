from decimal import Decimal
from itertools import islice

import pytest
from support import campaign, scripts

from itayose.adapters.limits import Limits
from itayose.properties.judging.invariants import violations
from itayose.properties.scenarios.bounds import Bounds
from itayose.properties.scenarios.campaigns import CAMPAIGNS
from itayose.properties.scenarios.triggers import Trigger
from itayose.vectors.features import FEATURES
from itayose.vectors.rules import LEDGER
from itayose.vectors.schema import problem

EVERY_CAMPAIGN = pytest.mark.parametrize("each", CAMPAIGNS, ids=lambda each: each.id)
MOST_SCENARIOS = 1500
# The fuzzer's dates in this era are before any that the ban is known to have held on.


def some(each, scenarios):
    """A scenario of auctions holds sixteen."""
    return scenarios // 5 if each.kind == "auction" else scenarios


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
    for number, script in enumerate(scripts(each.rulebook, some(each, 100), each.kind)):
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
    for script in scripts(each.rulebook, some(each, 30), each.kind, declared):
        assert script.features() <= declared
        assert script.is_fair_to(declared)


# Each rule of those left out is in a neighbour too. The `rules` benchmark has them all.
@pytest.mark.parametrize(
    "rulebook", sorted({each.rulebook for each in CAMPAIGNS} - {"tse-2024", "tse-2019", "ose-2024"})
)
def test_fuzzing_alone_fires_every_rule_and_no_other(rulebook):
    rules = {id for id, rule in LEDGER.items() if rulebook in rule.rulebooks}
    fired = set()
    streams = [
        each.scripts("1", Bounds(FEATURES), {}) for each in CAMPAIGNS if each.rulebook == rulebook
    ]
    for _ in range(MOST_SCENARIOS):
        fired.update(rule for stream in streams for rule in next(stream).fired())
        if fired >= rules:
            break
    assert fired == rules


@pytest.mark.parametrize("rulebook", ["price-time", "tse-2024", "ose-2014"])
def test_scenarios_steer_round_a_trigger_and_go_on(rulebook):
    buys = Trigger.from_json({"op": ["new", "amend"], "side": "buy", "effects": ["better-price"]})
    bounds = Bounds(FEATURES, triggers={"buys": buys})
    drawn = list(islice(campaign(rulebook).scripts("1", bounds, {}), 60))
    assert not any(any(bounds.triggers_in(script.requests, {})) for script in drawn)
    provoking = [script for script in drawn if script.provocation]
    assert len(provoking) > 10
    for script in provoking:
        _, requests = script.provocation
        assert list(bounds.triggers_in(requests, {})) == [(len(requests) - 1, ["buys"])]
    assert any(len(script.requests) > len(script.provocation[1]) + 10 for script in provoking)


@EVERY_CAMPAIGN
def test_scenarios_stay_inside_an_engines_limits(each):
    bounds = Bounds(FEATURES, Limits(qty=2**31 - 1, price=Decimal(50_000), decimals=1, orders=12))
    drawn = list(islice(each.scripts("1", bounds, {}), some(each, 50)))
    assert [s for s in drawn if bounds.limit_passed_in(s.requests, {})] == []
    assert sum(len(script.requests) for script in drawn) > 50


def test_the_first_scenarios_go_right_up_to_each_limit():
    limits = Limits(qty=2**31 - 1, price=Decimal("214748364.6"), decimals=1, orders=300)
    drawn = islice(campaign("price-time").scripts("1", Bounds(FEATURES, limits), {}), 4)
    qty, price, decimals, orders = (script.requests for script in drawn)
    assert max(request.get("qty", 0) for request in qty) == 2**31 - 1
    assert max(Decimal(request.get("price", 0)) for request in price) == limits.price
    assert decimals[0]["instruments"][0]["tick"] == "0.1"
    assert Bounds(FEATURES, Limits(orders=299)).limit_passed_in(orders, {}) == "orders"


def test_an_account_alone_is_not_sent_in_tokyo_without_mass_cancel():
    declared = frozenset(FEATURES) - {"mass-cancel"}
    scripts = campaign("tse-2025").scripts("1", Bounds(declared), {})
    assert all(script.is_fair_to(declared) for script in islice(scripts, 60))
