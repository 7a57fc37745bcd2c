"""The five public names."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis.database import InMemoryExampleDatabase
from support import MINIMAL, RESET, TESTS, altered, misbehaving, new, reset_at, with_fault
from support import itayose as command

import itayose
from itayose import strategies
from itayose.adapters.examples import exchange, minimal
from itayose.properties.scenarios.campaigns import CAMPAIGNS

CROSSING = [RESET, new("b", "buy", 101, 1), new("s", "sell", 100, 1)]
NO_EXPLAINING = [Phase.reuse, Phase.generate, Phase.shrink]


def test_importing_it_loads_nothing_heavy_and_the_surface_is_small():
    code = (
        "import sys, itayose; first = set(sys.modules); itayose.Oracle, itayose.check; "
        "print(itayose.__all__, [m for m in first if m.startswith('itayose.')], "
        "{'z3', 'pytest', 'hypothesis'} & set(sys.modules))"
    )
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert said == "['Oracle', 'assert_conforms', 'check'] [] set()\n"
    assert strategies.__all__ == ["auctions", "scenarios"]


def test_the_oracle_gives_the_replies_that_serve_gives():
    requests = [{"op": "hello"}, *CROSSING, {"op": "dance"}, new("x", "buy", None, "1"), []]
    requests += [reset_at("2024-11-11T08:00:00", "100"), *CROSSING[1:]]
    requests += [{"op": "book", "symbol": "X"}, {"op": "clock", "time": "2024-11-11T09:00:00"}]
    served = command("serve", stdin="\n".join(map(json.dumps, requests))).stdout.splitlines()
    assert list(map(itayose.Oracle().handle, requests)) == list(map(json.loads, served))


def test_the_oracle_takes_readings():
    oracle = itayose.Oracle(readings={"nothing-to-trade": "rejected"})
    *_, reply = map(oracle.handle, [RESET, new("m", "buy", None, 1)])
    assert reply["events"][0]["event"] == "rejected"


@pytest.mark.parametrize("engine", [minimal.Engine, MINIMAL, itayose.Oracle])
def test_check_passes_a_right_engine_and_leaves_no_file(engine):
    report = itayose.check(engine, rulebooks=["price-time"], seed=1, scenarios=5)
    assert (report.verdict, report.failures, bool(report)) == ("pass", [], True)
    assert re.match(r"(19|21) of 21 rules of price-time", report.scope)
    assert list(Path().iterdir()) == []


def test_check_explains_a_failure_and_takes_a_baseline():
    engine = misbehaving("buys-at-own-price")
    report = itayose.check(engine, seed=1, scenarios=5)
    (failure,) = report.failures
    assert (report.verdict, bool(report), failure.rules[0]) == ("fail", False, "core.resting-price")
    assert "(TSE-GUIDE Q13)" in str(report)
    with pytest.raises(AssertionError, match=r"core\.resting-price/price: expected trade"):
        itayose.assert_conforms(engine, failure.requests)
    assert itayose.check(engine, scenarios=5, baseline=TESTS / "frozen/baseline-2.json")


def test_check_gives_no_verdict_on_what_it_could_not_test():
    assert "cannot start the engine" in itayose.check("exec:no-such-engine").error
    assert itayose.check(minimal.Engine, rulebooks=["tse-2024"]).verdict == "error"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: itayose.Oracle(readings={"amend": "x"}), "no such reading: amend=x"),
        (lambda: itayose.check(minimal.Engine()), "a factory such as the engine's class"),
        (lambda: itayose.check(MINIMAL, rulebooks="price-time"), "write rulebooks=\\['price-time'"),
        (lambda: itayose.check(MINIMAL, rulebooks=["tse"]), "no rulebook is called 'tse'"),
        (lambda: itayose.check(MINIMAL, time=-1), "time must be"),
        (lambda: itayose.assert_conforms(MINIMAL, []), "no requests"),
        (lambda: itayose.assert_conforms(MINIMAL, CROSSING[1:]), "request 1: 'new' cannot come"),
        (lambda: itayose.assert_conforms(MINIMAL, [{"op": "reset", "rulebook": 1}]), "request 1"),
        (
            lambda: itayose.assert_conforms(
                misbehaving("limit-only"), [RESET, new("m", "buy", None, 1)]
            ),
            "the engine does not declare market",
        ),
        (
            lambda: itayose.assert_conforms(
                "oracle", [reset_at("2024-11-11T07:00:00", "100"), {"op": "halt", "symbol": "X"}]
            ),
            "the rules fix nothing from request 2 on",
        ),
        (lambda: strategies.scenarios("ose-pre2011"), "there are scenarios for price-time, "),
        (lambda: strategies.auctions("price-time"), "there are auctions for tse-2027, "),
        (lambda: strategies.scenarios("tse-2024", features={"limit"}), "must hold session"),
        (lambda: strategies.scenarios("price-time", features={"iok"}), "no feature is called"),
    ],
)
def test_a_call_that_makes_no_sense_says_what_to_do(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize("each", CAMPAIGNS, ids=lambda each: each.id)
def test_the_independent_engine_conforms_on_every_strategy(each):
    make = strategies.auctions if each.kind == "auction" else strategies.scenarios
    sizes = []

    @settings(max_examples=25)
    @given(make(each.rulebook))
    def conforms(requests):
        sizes.append(len(requests))
        itayose.assert_conforms(exchange.Engine, requests)

    conforms()
    assert max(sizes) > (3 if each.kind == "auction" else 15)


@given(strategies.scenarios("price-time", features={"limit", "cancel"}, limits={"qty": 300}))
@settings(max_examples=30)
def test_a_strategy_keeps_to_the_features_and_limits_given(requests):
    declared = {"features": ["limit", "cancel"], "limits": {"qty": 300}}
    itayose.assert_conforms(altered(minimal.Engine, hello=declared), requests)
    assert {request.get("type", "limit") for request in requests} == {"limit"}


def tried_until_shrunk(strategy, fault, **options):
    tried = []

    @settings(max_examples=500, report_multiple_bugs=False, phases=NO_EXPLAINING, **options)
    @given(strategy)
    def conforms(requests):
        tried.append(requests)
        itayose.assert_conforms(with_fault(fault), requests)

    with pytest.raises(AssertionError):
        conforms()
    return tried


@pytest.mark.slow
def test_hypothesis_shrinks_a_scenario_to_a_few_requests():
    *_, smallest = tried_until_shrunk(strategies.scenarios("price-time"), "ioc-remainder-rests")
    # The oldest Hypothesis that is allowed leaves a few looks at the book after the order.
    assert [each["op"] for each in smallest if each["op"] not in ("book", "depth")] == [
        "reset",
        "new",
    ]


@pytest.mark.slow
def test_hypothesis_shrinks_an_auction_to_a_few_orders():
    *_, smallest = tried_until_shrunk(strategies.auctions("tse-2024"), "tse-tie-goes-to-lowest")
    assert len(smallest["orders"]) <= 3


def test_its_database_replays_the_failure_first():
    options = {"derandomize": False, "database": InMemoryExampleDatabase()}
    strategy = strategies.scenarios("price-time", features={"limit", "ioc"})
    first, again = (
        tried_until_shrunk(strategy, "ioc-remainder-rests", **options) for _ in range(2)
    )
    assert again[0] == first[-1]
