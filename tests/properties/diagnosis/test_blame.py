"""A fault is put down to its own rule, and reported once, wherever it happens to show."""

from functools import partial

import pytest
from support import gate, new, reset_at, with_fault

from itayose.adapters.engine import Engine
from itayose.adapters.oracle_engine import OracleEngine
from itayose.adapters.spec import opener
from itayose.properties.diagnosis import Diagnoser
from itayose.properties.gate.engine_under_test import EngineUnderTest
from itayose.properties.judging import permitted_by


def causes(factory, *cases, readings=None):
    engine = Engine(opener(factory, 10), 10)
    under_test = EngineUnderTest(engine, permitted_by(readings or {}))
    diagnoser = Diagnoser(engine, under_test.judge, under_test.constraints)
    checked_runs = map(under_test.checked, cases)
    found = {each.id: each.rules[0] for each in (diagnoser.diagnose(t, []) for t in checked_runs)}
    engine.stop()
    return list(found.values())


def order(id, side, price, qty=100, **more):
    return new(id, side, price, qty, member="A", **more)


def clock(time):
    return {"op": "clock", "time": time}


def tokyo(time, base, **terms):
    return reset_at(f"2024-11-11T{time}", base, lot=100, **terms)


def test_a_wrong_interval_is_one_fault_in_an_opening_a_quote_and_a_close():
    pair = [order("a", "sell", 820), order("b", "buy", 820)]
    at_the_close = [order(side, side, 840, condition="on-close") for side in ("sell", "buy")]
    assert causes(
        with_fault("renewal-interval-row-wrong"),
        [tokyo("08:30:00", "800"), *pair, clock("2024-11-11T09:00:00")],
        [tokyo("09:00:00", "800"), order("a", "buy", None)],
        [tokyo("15:00:00", "800"), *at_the_close, clock("2024-11-11T15:30:00")],
    ) == ["tse.renewal-interval"]


def test_a_count_of_pinned_days_that_is_not_reset_is_put_down_to_widening():
    case = [
        tokyo("09:00:00", "1000"),
        order("a", "buy", None),
        clock("2024-11-13T09:00:00"),
        order("b", "buy", None),
        clock("2024-11-14T08:00:00"),
        order("c", "sell", 2001),
    ]
    assert causes(with_fault("pinned-days-are-never-reset"), case) == ["tse.limit-widening"]


def test_a_wrong_base_price_is_not_put_down_to_the_limit_or_to_widening():
    case = [tokyo("09:00:00", "1000"), order("a", "buy", None), clock("2024-11-12T08:00:00")]
    assert causes(with_fault("next-base-ignores-quote"), [*case, order("b", "sell", 1600)]) == [
        "tse.next-base"
    ]


def test_a_tick_is_not_put_down_to_the_hours():
    reset = reset_at("2026-06-01T10:00:00", "40005", "ose-2026", product="nikkei225-micro")
    assert causes(with_fault("micro-ticks-in-tens"), [reset, order("a", "buy", 40005, 1)]) == [
        "ose.tick"
    ]


def test_a_reading_that_is_ruled_out_is_put_down_to_the_rule_that_it_is_a_reading_of():
    reset = reset_at("2026-06-01T10:00:00", "40000", "ose-2026", product="nikkei225-future")
    crossed = [order("a", "sell", 41000, 1), order("b", "buy", 41000, 1)]
    fak = order("c", "buy", 41000, 1, condition="ioc")
    assert causes(
        partial(OracleEngine, {"fak-at-repeat": "lapses"}),
        [reset, *crossed, fak, clock("2026-06-01T10:00:30")],
        readings={"fak-at-repeat": "waits"},
    ) == ["ose.auction-remainder"]


@pytest.mark.parametrize("order_found", [1, -1])
def test_two_faults_are_still_two(order_found):
    cases = [
        [tokyo("09:00:00", "1000"), order("a", "buy", 1040), clock("2024-11-11T09:03:00")],
        [
            tokyo("09:00:00", "1000"),
            {"op": "disclose", "symbol": "X"},
            clock("2024-11-11T09:15:00"),
        ],
    ]
    engine = with_fault("quote-passes-its-order", "halt-lasts-thirty-minutes")
    expected = ["tse.quote-stops-at-order", "tse.halt-resumes"]
    assert causes(engine, *cases[::order_found]) == expected[::order_found]


def test_a_wrong_share_does_not_hide_a_wrong_price():
    run = gate(with_fault("members-ranked-by-time", "tse-tie-goes-to-lowest"), only="vectors")
    assert {finding.aspect for finding in run.failures} >= {"allocation", "price"}


def test_one_way_of_breaking_ties_is_one_fault_whichever_condition_it_breaks():
    def lowest():
        engine = OracleEngine(None, ["ose-2014"])

        def handle(request):
            reply = engine.handle(request) | {"features": ["limit-auction"]}
            if not reply.get("price"):
                return reply
            filled = [o for o in request["orders"] if o["id"] in reply["fills"]]
            return reply | {
                "price": max((o["price"] for o in filled if o["side"] == "sell"), key=float)
            }

        return handle

    assert len(gate(lowest).failures) == 1


def test_a_rule_that_the_vectors_seldom_meet_is_among_the_suspects():
    run = gate(with_fault("pre-closing-clears-the-book"), rules=["ose.pre-closing"], only="vectors")
    assert "ose.pre-closing" in run.failures[0].rules
    (results,) = run.scope.rules.values()
    (result,) = (each for each in results if each.id == "ose.pre-closing")
    assert result.status != "passed"
    assert 0 < result.deciding_failed <= result.deciding_sent
