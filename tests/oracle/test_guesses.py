"""Where no source fixes a reply, the oracle says so, and its guess still breaks no certain rule."""

import random
from datetime import datetime, timedelta
from itertools import islice

import pytest
from support import RESET, campaign, new, reset_at

from itayose import Oracle
from itayose.oracle.fields import BadRequest
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.prices import SIDES
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.properties.judging import violations
from itayose.properties.scenarios import Scenario, SendConstraints
from itayose.protocol.features import FEATURES

OWN = {"stp_account": "P"}
TERMS = [
    *({"condition": name} for name in ("ioc", "fok", "on-open", "on-close", "funari")),
    *({"stp_account": "acct-P", "stp": stp} for stp in ("cancel-old", "cancel-new")),
    {"short_sale": True},
    {"valid_until": "cancelled"},
]
CHANGES = [
    *({"condition": name} for name in ("ioc", "fok", "on-open", "on-close", "funari", None)),
    {"type": "market"},
    {"valid_until": None},
]


def replies(*requests, **readings):
    oracle = Oracle(readings={name.replace("_", "-"): value for name, value in readings.items()})
    return [oracle.handle(request) for request in requests]


def test_every_reply_is_marked_from_an_undefined_request_to_the_next_reset():
    reset = reset_at("2025-06-02T15:26:00", "500", "tse-2025")
    said = replies(reset, {"op": "halt", "symbol": "X"}, new("a", "buy", 500, 1), reset)
    assert ["undefined" in reply for reply in said] == [False, True, True, False]
    assert "pre-closing" in said[2]["undefined"]


def test_an_amendment_to_funari_is_marked():
    amend = {"op": "amend", "id": "a", "symbol": "X", "condition": "funari"}
    *_, last = replies(reset_at("2025-06-02T10:00:00", "500"), new("a", "buy", 499, 1), amend)
    assert "has not been seen" in last["undefined"]


def test_a_reply_names_the_open_point_that_it_turned_on_and_no_settled_one():
    reduce = {"op": "amend", "id": "a", "symbol": "X", "qty": 1}
    said = replies(RESET, new("a", "buy", 99, 2), reduce, new("b", "buy", None, 1))
    assert [reply.get("open_points") for reply in said] == [
        None,
        None,
        {"amend-reduction": "keeps"},
        None,
    ]


def test_a_reply_that_no_source_fixes_has_a_note():
    *_, last = replies(reset_at("2025-06-02T07:00:00", "500"), {"op": "board", "symbol": "X"})
    assert "no source fixes" in last["notes"][0]


def test_a_listing_with_a_step_is_said_to_be_one_in_which_nobody_intervenes():
    (reply,) = replies(reset_at("2025-06-02T08:00:00", "1550", new_listing={"step": "78"}))
    assert "nobody intervenes" in reply["notes"][0]


@pytest.mark.parametrize("moment", OPEN_POINTS["self-trade-moment"].readings)
@pytest.mark.parametrize("reading", OPEN_POINTS["fok-self-trade"].readings)
@pytest.mark.parametrize("stp", ["cancel-old", "cancel-new"])
def test_a_fok_that_meets_its_own_account_trades_whole_or_not_at_all(stp, reading, moment):
    book = [new("a", "sell", 100, 1), new("b", "sell", 100, 1, **OWN)]
    fok = new("c", "buy", 100, 2, condition="fok", stp=stp, **OWN)
    *_, last = replies(RESET, *book, fok, fok_self_trade=reading, self_trade_moment=moment)
    traded = sum(event["qty"] for event in last["events"] if event["event"] == "trade")
    assert (traded, "undefined" in last) == (2 * (reading == "trades"), False)
    assert last["open_points"]["fok-self-trade"] == reading


def disturbed(requests, rng):
    """The scenario with terms, amendments, halts and delays that its generator would not send."""
    late = timedelta()
    for request in requests:
        if request["op"] == "clock":
            late += timedelta(seconds=rng.choice((0, 0, 0, 0, 1, 30, 300, 9000)))
            request = request | {
                "time": (datetime.fromisoformat(request["time"]) + late).isoformat()
            }
        if request["op"] != "new":
            yield request
            continue
        for _ in range(rng.choice((0, 0, 0, 1, 2))):
            request = request | rng.choice(TERMS)
        yield request
        named = {"id": request["id"], "symbol": request["symbol"]}
        if rng.random() < 0.08:
            yield {"op": "amend", **named, **rng.choice(CHANGES)}
        if rng.random() < 0.02 and requests[0]["rulebook"].startswith("tse"):
            yield {"op": rng.choice(("halt", "disclose")), "symbol": request["symbol"]}


def self_trades(scenario):
    """Trades in Zaraba between an incoming order with `stp` and one of its own account."""
    accounts = {}
    for index, (request, reply) in enumerate(scenario.exchanges()):
        if request["op"] == "new" and reply["events"][0]["event"] == "accepted":
            accounts[request["id"]] = request.get("stp_account")
            for event in reply["events"] if request.get("stp") else ():
                if event["event"] == "trade" and request["id"] in (event["buy"], event["sell"]):
                    if accounts[event["buy"]] == accounts[event["sell"]]:
                        # A stop that it sets off comes in after it, with its own `stp` or none.
                        before = Scenario.of(scenario.requests[:index], scenario.rulebook, {})
                        waiting = before.oracle.markets[request["symbol"]].off_book_orders
                        if {order.id for order in waiting}.isdisjoint(map(event.get, SIDES)):
                            yield event


@pytest.mark.parametrize("count", [60, pytest.param(1500, marks=pytest.mark.slow)])
@pytest.mark.parametrize("rulebook", [id for id, rules in RULEBOOKS.items() if rules.venue])
def test_no_guess_breaks_an_invariant(rulebook, count):
    rng, reasons = random.Random(rulebook), set()
    for made in islice(campaign(rulebook).scenarios("1", SendConstraints(FEATURES), {}), count):
        try:
            scenario = Scenario.of(disturbed(made.requests[:150], rng), rulebook, {})
        except BadRequest:
            continue
        reasons |= {answer.undefined for answer in scenario.answers} - {None}
        broken = [(v.text, scenario.requests[v.step]) for v in violations(scenario.exchanges())]
        assert broken == [], {answer.undefined for answer in scenario.answers}
        if not rulebook.startswith("tse"):
            assert list(self_trades(scenario)) == []
    assert len(reasons) >= 3
