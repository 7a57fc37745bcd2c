"""What must hold with no oracle."""

import pytest
from support import RESET, accepted, answers, new, reset_at, trade

from itayose.properties.judging.invariants import violations
from itayose.properties.judging.possible_trades import impossible_trades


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


TOKYO = reset_at("2024-11-11T09:00:00", "100")


def expired(id, qty):
    return {"event": "expired", "id": id, "qty": qty}


@pytest.mark.parametrize(
    ("reset", "last", "events", "complaint"),
    [
        (RESET, new("b", "buy", 100, 5), [trade("b", "s", 3)], "not conserved"),
        (RESET, new("b", "buy", 99, 1), [trade("b", "s")], "beyond a limit"),
        (RESET, new("b", "buy", 100, 1), [], "left crossed"),
        (RESET, new("b", "buy", 140, 1), [trade("b", "t", price="140")], "passed over"),
        (RESET, new("b", "buy", 99, 2), [expired("b", 1)], "not conserved"),
        (TOKYO, new("b", "buy", None, 1), [trade("b", "s", price="106")], "renewal interval"),
        (TOKYO, new("b", "buy", None, 1), [trade("b", "s", price="151")], "daily limits"),
    ],
)
def test_each_invariant_can_fail(reset, last, events, complaint):
    stream = [
        (reset, {"events": []}),
        (new("s", "sell", 100, 1), {"events": [accepted("s")]}),
        (new("t", "sell", 140, 1), {"events": [accepted("t")]}),
        (last, {"events": [accepted("b"), *events]}),
    ]
    assert complaint in next(violations(stream)).text
