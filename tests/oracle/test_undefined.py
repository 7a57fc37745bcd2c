import pytest
from support import answers, new, reset_at


@pytest.mark.parametrize(("offer", "undefined"), [(4940, True), (19760, False)])
def test_a_new_listing_that_crosses_at_the_close_is_not_judged_though_it_does_not_trade(
    offer, undefined
):
    *_, close = answers(
        reset_at("2018-11-12T14:58:20", "4940", "tse-pre2019", new_listing={"step": "247"}),
        new("a", "buy", 9000, 1),
        new("b", "buy", 5070, 1),
        new("c", "sell", offer, 1),
        {"op": "clock", "time": "2018-11-12T15:00:00"},
    )
    assert "cross" not in [event["event"] for event in close.expect["events"]]
    assert bool(close.undefined) == undefined
