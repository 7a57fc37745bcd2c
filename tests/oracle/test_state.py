"""The oracle's state is its own: it can be copied, and owes nothing to its caller."""

import copy
import subprocess
import sys

import pytest
from support import RESET, answers, new, reset_at, scenarios

import itayose
from itayose.oracle.exchange import Oracle
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.vectors.rules import LEDGER

WITH_ORDERS = [id for id, rulebook in RULEBOOKS.items() if rulebook.venue]


@pytest.mark.parametrize("rulebook", WITH_ORDERS)
def test_a_copy_made_at_any_point_goes_on_as_the_original_does(rulebook):
    for scenario in scenarios(rulebook, 6):
        oracle = itayose.Oracle()
        for request, reply in zip(scenario.requests[:80], scenario.replies(), strict=False):
            original, oracle = oracle, copy.deepcopy(oracle)
            assert original.handle(request).items() >= reply.items()
            assert oracle.handle(request).items() >= reply.items()


@pytest.mark.parametrize("rulebook", WITH_ORDERS)
def test_only_a_rulebooks_own_rules_are_checked(rulebook):
    checked = {rule for s in scenarios(rulebook, 25) for a in s.answers for rule, _ in a.checks}
    assert [rule for rule in checked if rulebook not in LEDGER[rule].rulebooks] == []


def test_a_rule_is_recorded_as_checked_whichever_way_it_goes():
    reset = reset_at("2024-11-11T10:00:00", "500")
    _, inside, outside = answers(reset, new("a", "buy", 490, 1), new("b", "buy", 601, 1))
    assert ("tse.daily-limit", False) in inside.checks
    assert "tse.daily-limit" not in inside.rules
    assert ("tse.daily-limit", True) in outside.checks


def test_changing_a_request_afterwards_changes_nothing():
    reset, oracle = copy.deepcopy(RESET), Oracle()
    oracle.answer(reset)
    reset["instruments"][0]["reference_price"] = "200"
    stop = new("a", "buy", None, 1) | {"type": "stop", "stop_price": "150"}
    assert oracle.answer(stop).undefined is None


HOSTILE_CALLER = """
import decimal
for context in (decimal.getcontext(), decimal.DefaultContext):
    context.prec, context.rounding = 2, decimal.ROUND_UP
    context.traps[decimal.Inexact] = context.traps[decimal.Rounded] = True
import itayose, itayose.strategies
from hypothesis import given, settings

oracle = itayose.Oracle()
stock = {"symbol": "X", "product": "generic", "reference_price": "1", "tick": "10", "lot": 1}
oracle.handle({"op": "reset", "rulebook": "price-time", "instruments": [stock]})
order = {"op": "new", "symbol": "X", "type": "limit", "price": "1234550", "qty": 1}
oracle.handle(order | {"id": "a", "side": "buy"})
print(oracle.handle(order | {"id": "b", "side": "sell"})["events"][1]["price"])
print(itayose.check(itayose.Oracle, rulebooks=["ose-2011"], scenarios=5, seed=1).verdict)

@settings(max_examples=5, deadline=None, database=None, derandomize=True)
@given(itayose.strategies.scenarios("tse-2025"))
def conforms(requests):
    itayose.assert_conforms(itayose.Oracle, requests)

conforms()
print(decimal.getcontext().prec)
"""


def test_the_callers_decimal_context_is_neither_used_nor_changed():
    done = subprocess.run([sys.executable, "-c", HOSTILE_CALLER], capture_output=True, text=True)
    assert done.stdout.split() == ["1234550", "pass", "2"], done.stderr
