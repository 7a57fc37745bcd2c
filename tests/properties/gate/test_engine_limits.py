"""An engine is sent only what its `hello` says that it can take."""

import pytest
from support import altered, gate

from itayose.adapters.examples import minimal
from itayose.adapters.oracle_engine import OracleEngine
from itayose.protocol.errors import InputError
from itayose.runner.reports import summary


def test_a_limit_auction_engine_is_sent_no_market_order():
    def make():
        engine = OracleEngine(rulebooks=["ose-2024"])

        def handle(request):
            assert all(order["type"] == "limit" for order in request.get("orders", ()))
            return engine.handle(request) | {"features": ["limit-auction"]}

        return handle

    run = gate(make, scenarios=10)
    sent = [outcome for outcome in run.outcomes if outcome.requests]
    assert (run.verdict, {outcome.kind for outcome in sent}) == ("pass", {"vector", "fuzz"})


def narrow(stated, most_qty, most_orders):
    def make():
        engine = minimal.Engine()

        def handle(request):
            reply = engine.handle(request)
            assert abs(request.get("qty", 0)) <= most_qty
            assert sum(len(book.resting) for book in engine.books.values()) <= most_orders
            return reply | {"limits": stated}

        return handle

    return make


def test_an_engine_is_kept_inside_its_limits_and_taken_right_up_to_them():
    stated = {"qty": 2**31 - 1, "orders": 500}
    run = gate(narrow(stated, 2**31 - 1, 500), scenarios=100)
    assert run.verdict == "pass"
    assert "Kept within the engine's limits: qty 2147483647, orders 500." in summary.summary_lines(
        run
    )
    for overstated in (narrow(stated, 2**31 - 2, 500), narrow(stated, 2**31 - 1, 499)):
        assert gate(overstated, only="fuzz", scenarios=2, fail_fast=True).verdict == "fail"


@pytest.mark.parametrize(
    "limits", [{"qty": 0}, {"price": "1e9"}, {"decimals": -1}, {"orders": "9"}]
)
def test_limits_that_make_no_sense_are_no_handshake(limits):
    with pytest.raises(InputError, match=f"under 'limits', '{next(iter(limits))}' must"):
        gate(altered(minimal.Engine, hello={"limits": limits}))
