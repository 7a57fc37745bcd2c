"""Replies that add up to the right answer, and are still wrong."""

import pytest
from support import (
    RESET,
    accepted,
    new,
    reset_at,
)

from itayose.adapters.engine import Transcript
from itayose.properties.judging import Judge
from itayose.protocol.features import FEATURES

TOKYO = reset_at("2025-06-02T09:30:00", "100", "tse-2025")
NOTHING = {"events": []}


def lapse(qty):
    return {"event": "expired", "id": "a", "qty": qty}


@pytest.mark.parametrize("reset", [RESET, TOKYO])
@pytest.mark.parametrize(
    ("events", "is_right"),
    [
        ([lapse(60), lapse(40)], True),
        ([lapse(1000), lapse(-900)], False),
        ([lapse(100), {"event": "phase", "symbol": "Y", "phase": "halted"}], False),
        ([lapse(100), {"event": "quote", "symbol": "Y", "kind": "none"}], False),
        ([lapse(100), {"event": "quote", "symbol": "X", "kind": "none"}], True),
    ],
)
def test_nonsense_does_not_hide_in_a_sum_or_a_repeat(reset, events, is_right):
    requests = [reset, new("a", "buy", 100, 100, condition="ioc")]
    transcript = Transcript(requests, [NOTHING, {"events": [accepted("a"), *events]}])
    assert Judge(FEATURES).judge(transcript).failed != is_right


@pytest.mark.parametrize(("first", "is_right"), [(0, True), (100, True), (37, False)])
def test_a_member_splits_an_auctions_fills_in_whole_lots(first, is_right):
    orders = [
        new(id, side, 100, 100, member=side)
        for id, side in zip("abs", ("buy", "buy", "sell"), strict=True)
    ]
    stock = {"product": "stock", "reference_price": "100", "lot": 100}
    request = {"op": "auction", "rulebook": "tse-2025", "instrument": stock, "orders": orders}
    reply = {"price": "100", "qty": 100, "fills": {"a": first, "b": 100 - first, "s": 100}}
    assert Judge(FEATURES).judge(Transcript([request], [reply])).failed != is_right
