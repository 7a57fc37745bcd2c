import pytest
from support import RESET, accepted, answers, new, reset_at, trade

from itayose.properties.judging.compare import Comparer
from itayose.protocol.replies import read_reply

TOKYO = reset_at("2024-11-11T09:00:00", "100")
CROSS = {
    "event": "cross",
    "symbol": "X",
    "price": "100",
    "qty": 2,
    "buy": {"a": 1, "b": 1},
    "sell": {"s": 1, "t": 1},
}


def quote(kind, price=None):
    return {"event": "quote", "symbol": "X", "kind": kind, "side": price and "buy", "price": price}


def phase(name):
    return {"event": "phase", "symbol": "X", "phase": name}


def expired(id, qty):
    return {"event": "expired", "id": id, "qty": qty}


@pytest.mark.parametrize(
    ("expected", "actual", "aspect"),
    [
        ([trade("a", "s", 2)], [trade("a", "s", price="100.00"), trade("a", "s", price=100)], None),
        (
            [accepted("a"), expired("a", 1)],
            [expired("a", 1), accepted("a"), {"event": "news"}],
            None,
        ),
        ([CROSS], [trade("b", "s"), trade("a", "t")], None),
        ([quote("special", "105")], [quote("none"), quote("special", "105.0")], None),
        ([], [phase("continuous"), quote("none")], None),
        ([trade("a", "s"), trade("a", "t")], [trade("a", "t"), trade("a", "s")], "time-order"),
        ([trade("a", "s")], [trade("a", "t", price="101")], "price-order"),
        ([trade("a", "s")], [trade("a", "s", price="100.000001")], "price"),
        ([trade("a", "s")], [trade("a", "s"), trade("a", "t", 0)], "volume"),
        ([trade("a", "s")], [trade("a", "s", -1), trade("a", "s", 2)], "volume"),
        ([CROSS], [trade("a", "s"), trade("a", "t")], "allocation"),
        ([CROSS], [trade("a", "s")], "volume"),
        ([accepted("a")], [accepted("a"), accepted("a")], "acceptance"),
        ([expired("a", 2)], [expired("a", 1)], "expiry"),
        ([], [expired("a", 0)], "expiry"),
        ([], [phase("halted")], "halt"),
        ([quote("special", "105")], [quote("sequential", "105")], "quote"),
    ],
)
def test_only_what_the_rules_determine_is_compared(expected, actual, aspect):
    comparer = Comparer()
    comparer.begin(TOKYO)
    difference = comparer.compare(
        new("a", "buy", 100, 1), {"events": expected}, read_reply("new", {"events": actual})
    )
    assert (difference and difference.aspect) == aspect


@pytest.mark.parametrize(
    ("fills", "agrees"),
    [
        ({"a": 1, "b": 1}, True),
        ({"b": 2, "c": 0}, False),
        ({"a": 1, "c": 1}, False),
        ({"a": 2}, True),
    ],
)
def test_a_member_may_split_its_fills_within_each_orders_size(fills, agrees):
    expect = {"price": "100", "qty": 2, "fills": {"a": 2}, "pools": [{"a": 2, "b": 1}]}
    reply = read_reply("auction", {"price": "100", "qty": 2, "fills": fills})
    assert (
        Comparer().compare({"op": "auction", "instrument": {"lot": 1}}, expect, reply) is None
    ) == agrees


def test_simultaneous_orders_may_be_listed_in_any_order_and_others_may_not():
    for reset, aspect in ((TOKYO, None), (RESET, "time-order")):
        book = answers(
            reset, new("a", "buy", 99, 1), new("b", "buy", 99, 2), {"op": "book", "symbol": "X"}
        )[-1].expect
        reply = read_reply("book", book | {"buy": book["buy"][::-1]})
        difference = Comparer().compare({"op": "book"}, book, reply)
        assert (difference and difference.aspect) == aspect
