"""An engine that differs on purpose, and says so, needs no baseline."""

from decimal import Decimal
from functools import partial

import pytest
from support import RESET, altered, answers, fuzz, gate, new, trade

from itayose.adapters.examples import minimal
from itayose.adapters.oracle_engine import OracleEngine
from itayose.properties.judging.possible_trades import impossible_trades
from itayose.protocol.errors import InputError
from itayose.runner.reports import summary
from itayose.runner.reports.story import remarks

RESTS, REJECTED = {"market-remainder": "rests"}, {"nothing-to-trade": "rejected"}


def departing(readings):
    return partial(OracleEngine, readings, ["price-time"])


def kinds(answer):
    return [event["event"] for event in answer.expect["events"]]


def test_a_market_remainder_that_rests_goes_ahead_of_limit_orders():
    orders = new("a", "buy", 100, 1), new("m", "buy", None, 1), new("s", "sell", 99, 2)
    *_, waits, sweep = answers(RESET, *orders, readings=RESTS)
    assert kinds(waits) == ["accepted"]
    assert sweep.expect["events"][1:] == [trade("m", "s", price="99"), trade("a", "s")]


@pytest.mark.parametrize("more", [{"condition": "ioc"}, {"condition": "fok"}, {"type": "market"}])
def test_only_an_order_that_would_trade_nothing_is_rejected(more):
    taker = new("b", "buy", 100, 1) | more
    _, alone, _, met = answers(RESET, taker, new("s", "sell", 100, 1), taker, readings=REJECTED)
    assert (kinds(alone), kinds(met)) == (["rejected"], ["accepted", "trade"])


@pytest.mark.parametrize("readings", [RESTS, REJECTED, RESTS | REJECTED], ids=str)
def test_a_departure_passes_only_when_declared_and_stands_beside_the_verdict(readings):
    declared = gate(altered(departing(readings), hello={"readings": readings}))
    assert declared.verdict == "pass"
    assert all(f"{k}={v}" in summary.headline(declared) for k, v in readings.items())
    (finding,) = gate(departing(readings), fail_fast=True).failures
    assert "would be right under the departure" in " ".join(remarks(finding))
    assert gate(minimal.Engine, readings=readings, fail_fast=True).verdict == "fail"


def repricing(price_of):
    """Its market orders rest, and trade at a price of its own choosing."""

    def make():
        engine, waiting = OracleEngine(RESTS, ["price-time"]), set()

        def handle(request):
            reply = engine.handle(request)
            for event in reply.get("events", ()):
                if event["event"] == "trade" and waiting & {event["buy"], event["sell"]} - {
                    request["id"]
                }:
                    event["price"] = price_of(event, request)
            if request["op"] == "new" and reply["events"][0]["event"] == "accepted":
                (waiting.add if request["type"] == "market" else waiting.discard)(request["id"])
            return reply

        return handle

    return make


def test_the_price_against_a_waiting_market_order_is_the_engines_own():
    def kinder(event, request):
        return str(Decimal(event["price"]) * (2 if request["id"] == event["sell"] else 1))

    assert fuzz(repricing(kinder), "price-time", 60, readings=RESTS).findings == []


@pytest.mark.parametrize("price", ["Infinity", "0", "1e30", "100.0000001"])
def test_but_it_must_be_a_possible_one(price):
    engine = repricing(lambda event, request: price)
    assert fuzz(engine, "price-time", 60, readings=RESTS, fail_fast=True).findings


@pytest.mark.parametrize(
    ("price", "broken"),
    [
        ("100", []),
        ("NaN", ["price"]),
        ("100.5", ["price"]),
        ("102", ["limit"]),
        ("0", ["price", "limit"]),
    ],
)
def test_what_makes_a_price_impossible(price, broken):
    requests = RESET, new("b", "buy", 101, 1), new("s", "sell", 99, 1)
    replies = [answer.expect for answer in answers(*requests)]
    replies[-1]["events"][1]["price"] = price
    found = impossible_trades(zip(requests, replies, strict=True))
    assert [violation.invariant for violation in found] == broken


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
