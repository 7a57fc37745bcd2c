import pytest

from benchmarks.real import files, orders
from itayose.oracle.exchange import Oracle

pytestmark = pytest.mark.skipif(not files.FOLDER.is_dir(), reason="the real order flow is absent")


def test_every_order_that_the_exchange_accepted_is_accepted():
    oracle, accepted = Oracle(), 0
    for request in orders.session():
        events = oracle.answer(request).expect["events"]
        assert not any(event["event"] == "rejected" for event in events), request
        accepted += request["op"] in ("new", "cancel")
    assert accepted == 98_546
    assert {market.phase for market in oracle.markets.values()} == {"continuous"}


def test_every_real_book_is_priced_or_found_not_to_trade():
    results = [Oracle().answer(request).expect for request in orders.auctions()]
    assert len(results) == 166
    assert all(sum(result["fills"].values()) == 2 * result["qty"] for result in results)
    assert any(result["price"] for result in results)
