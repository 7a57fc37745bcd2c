"""An engine that differs on purpose, and says so, needs no baseline."""

from decimal import Decimal
from functools import partial

import pytest
from support import altered, fuzz, gate

from itayose.adapters.examples import minimal
from itayose.adapters.oracle_engine import OracleEngine
from itayose.runner.reports import summary
from itayose.runner.reports.story import remarks

RESTS, REJECTED = {"market-remainder": "rests"}, {"nothing-to-trade": "rejected"}


def departing(readings):
    return partial(OracleEngine, readings, ["price-time"])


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
            if request["op"] == "hello":  # Its stops would not watch the prices that it reports.
                return reply | {"features": [f for f in reply["features"] if f != "core-stop"]}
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
