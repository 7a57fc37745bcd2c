"""The readings that an engine gets only by declaring them."""

import pytest
from support import RESET, answers, new, trade

RESTS, REJECTED = {"market-remainder": "rests"}, {"nothing-to-trade": "rejected"}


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
