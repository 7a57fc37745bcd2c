"""What a trigger is learnt from: the traits of a request, and the variations of a failing case."""

from random import Random

import pytest
from support import new, reset_at

from itayose.properties.diagnosis import TriggerInference, random_edits, variations
from itayose.properties.scenarios import SendConstraints, observed

X = {"symbol": "X", "product": "generic", "reference_price": "100", "tick": "1", "lot": 1}
RESET = {"op": "reset", "rulebook": "price-time", "instruments": [X]}


def traits_of(requests):
    return [attributes for _, attributes in observed(requests, {})]


def edits_of(requests, features):
    rng, bounds = Random(1), SendConstraints(frozenset(["no-member", *features]))
    edits = (random_edits(requests, rng) for _ in range(300))
    return [edit for edit in edits if bounds.admit(edit, {})]


@pytest.mark.parametrize("symbol", ["X", "Y"])
def test_a_step_of_the_clock_has_the_effects_of_each_itayose_in_it(symbol):
    reset = reset_at("2024-11-11T08:30:00", "500")
    reset["instruments"].append(reset["instruments"][0] | {"symbol": "Y"})
    orders = [new(s + side, side, "500", 100, symbol=s) for s in "XY" for side in ("buy", "sell")]
    at_market = {"op": "new", "id": "m", "symbol": symbol, "side": "buy", "type": "market"}
    opening = {"op": "clock", "time": "2024-11-11T09:00:00"}
    with_it = traits_of([reset, *orders, at_market | {"qty": 100, "member": "A"}, opening])
    assert ("effects", "market-orders") in with_it[-1].marks
    assert ("effects", "market-orders") not in traits_of([reset, *orders, opening])[-1].marks


@pytest.mark.parametrize(("highest", "turned"), [("150", ["99", "50"]), ("228", ["228", "101"])])
def test_a_mirrored_case_keeps_its_prices_above_zero(highest, turned):
    case = [RESET, new("1", "sell", "101", 1), new("2", "sell", highest, 1)]
    _, *mirrored = next(variations(case, ["price-time"]))
    assert [(each["side"], each["price"]) for each in mirrored] == [("buy", p) for p in turned]


def test_some_edit_brings_an_order_in_as_a_stop_that_a_later_request_sets_off():
    edits = edits_of([RESET, new("1", "sell", "7000", 1)], ["limit", "core-stop"])
    answered = [[answer for answer, _ in observed(edit, {})] for edit in edits]
    assert any("core.stop" in answers[-1].rules for answers in answered)


def test_some_edit_puts_a_whole_side_on_one_condition():
    case = [reset_at("2024-11-11T08:30:00", "500"), *(new(id, "sell", "500", 100) for id in "123")]
    edits = edits_of(case, ["limit", "session", "on-open"])
    assert ["on-open"] * 3 in ([order.get("condition") for order in edit[1:]] for edit in edits)


@pytest.mark.parametrize("may_roam", [False, True])
def test_a_base_price_bounds_no_trigger_if_prices_may_leave_it(may_roam):
    def order_at(base):
        return traits_of([reset_at("2024-11-11T08:30:00", base), new("1", "buy", base, 100)])[1:]

    inference = TriggerInference()
    inference.add_ordinary(order_at("50000") * 1000)
    inference.add_failure(order_at("500"), may_roam)
    (trigger,) = inference.triggers
    assert (trigger.base_below is None) == may_roam
