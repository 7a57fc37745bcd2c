from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import answers, reset_at

from itayose.oracle.allocation import go_round
from itayose.oracle.tse.tables import STOCK_TICKS, TOPIX500_TICKS

PATTERN_4 = [("sell", 10000, 1), ("sell", 10020, 1), ("buy", 10030, 1), ("buy", 10010, 1)]


def auction(rulebook, orders, centre, product="nikkei225-future", readings=None):
    request = {
        "op": "auction",
        "rulebook": rulebook,
        "instrument": {"product": product, "reference_price": str(centre), "lot": 1},
        "orders": [
            {"id": f"o{n}", "side": side, "type": "limit", "price": str(price), "qty": qty}
            for n, (side, price, qty) in enumerate(orders, 1)
        ],
    }
    return answers(request, readings=readings)[0]


def test_the_decision_records_which_condition_removed_which_price():
    decision = auction("ose-2011", PATTERN_4, 10040).decision
    removed = {n.rule: [level.price for level in n.removed] for n in decision.steps}
    assert removed == {
        "ose.condition-1": [],
        "ose.condition-2": [],
        "ose.condition-3": [],
        "ose.condition-5-exclusion": [10000, 10030],
        "ose.condition-5": [10010],
    }


@pytest.mark.parametrize("rulebook", ["tse-2024", "ose-2024"])
def test_a_wide_ladder_is_not_walked(rulebook):
    product = "stock" if rulebook == "tse-2024" else "nikkei225-future"
    answer = auction(rulebook, [("sell", 10, 1), ("buy", 10**12, 1)], 500, product)
    assert answer.expect["price"] == "500"
    assert len(answer.decision.ladder) <= 6


@pytest.mark.parametrize(
    ("centre", "reading", "price"),
    [("3002", "higher", "3000"), ("3002.5", "higher", "3005"), ("3002.5", "lower", "3000")],
)
def test_an_off_tick_centre_goes_to_the_nearest_tick(centre, reading, price):
    book = [("sell", 2990, 1), ("buy", 3010, 1)]
    assert (
        auction("tse-2024", book, centre, "stock", {"off-tick-centre": reading}).expect["price"]
        == price
    )


@given(st.lists(st.integers(1, 9), min_size=1, max_size=6), st.data())
def test_dealing_in_bulk_equals_dealing_one_unit_at_a_time(wants, data):
    units = data.draw(st.integers(0, sum(wants) - 1))
    turns = [member for round_ in range(9) for member, want in enumerate(wants) if want > round_]
    assert go_round(wants, units) == [turns[:units].count(member) for member in range(len(wants))]


@pytest.mark.parametrize("ticks", [STOCK_TICKS, TOPIX500_TICKS])
@given(st.decimals(min_value=2, max_value=60_000_000, places=2))
def test_ticks_step_up_and_down_consistently(ticks, price):
    low, high = ticks.floor(price), ticks.ceiling(price)
    assert low <= price <= high
    assert ticks.holds(low)
    assert high in (low, ticks.above(low))
    assert ticks.below(ticks.above(low)) == low


def test_the_upper_limit_rounds_up_as_the_feed_shows():
    reset = reset_at("2024-11-05T08:00:00", "2962", lot=100)
    order = {"op": "new", "symbol": "X", "side": "sell", "type": "limit", "qty": 100}
    replies = answers(reset, *(order | {"id": str(p), "price": Decimal(p)} for p in (3465, 3470)))
    assert [reply.expect["events"][0]["event"] for reply in replies[1:]] == ["accepted", "rejected"]
