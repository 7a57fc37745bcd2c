import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import RESET, answers, new, reset_at, scenarios

from itayose.oracle.exchange import Oracle
from itayose.oracle.fields import BadRequest
from itayose.oracle.rulebooks import RULEBOOKS

ODD_VALUES = [
    None,
    True,
    -1,
    0,
    2**70,
    "",
    "x",
    "NaN",
    "1e9",
    "0",
    "-5",
    "0.00000001",
    "9" * 14,
    [],
    {},
    [{}],
]
SAMPLES = [scenario.requests for rulebook in RULEBOOKS for scenario in scenarios(rulebook, 8)]


def osaka(rulebook, product):
    return reset_at("2014-04-07T08:00:00", "1000", rulebook, product=product)


@pytest.mark.parametrize(
    ("rulebook", "product"),
    [("ose-2011", "topix-future"), ("ose-2014", "nikkei300-future"), ("ose-2024", "gold")],
)
def test_a_product_that_the_era_lacks_gets_a_list_of_those_it_has(rulebook, product):
    with pytest.raises(BadRequest, match=f"nikkei225-future, nikkei225-mini.*not '{product}'"):
        answers(osaka(rulebook, product))


@pytest.mark.parametrize(
    ("requests", "cause"),
    [
        ([new("a", "buy", 1, 1)], "before a reset"),
        ([RESET, {"op": "clock", "time": "2024-11-11T09:00:00"}], "has no clock"),
        ([RESET, new("a", "buy", "1e3", 1)], "'price' must be a decimal"),
        ([RESET, new("a", "up", 1, 1)], "'side' must be one of"),
        ([RESET | {"rulebook": "ose-pre2011"}], "only the auction op"),
        ([osaka("ose-2011", "nikkei300-future")], "'tick'"),
        (
            [osaka("ose-2014", "topix-future"), {"op": "clock", "time": "2014-04-07T07:00:00"}],
            "'time' must be from",
        ),
    ],
)
def test_a_bad_request_names_its_cause(requests, cause):
    with pytest.raises(BadRequest, match=cause):
        answers(*requests)


@pytest.mark.parametrize("rulebook", [id for id, rulebook in RULEBOOKS.items() if rulebook.venue])
def test_a_rejected_request_changes_nothing(rulebook):
    for scenario in scenarios(rulebook, 25):
        kept = [
            (request, answer.expect)
            for request, answer in zip(scenario.requests, scenario.answers, strict=True)
            if [event["event"] for event in answer.expect.get("events", ())] != ["rejected"]
        ]
        again = answers(*(request for request, _ in kept))
        assert [answer.expect for answer in again] == [expect for _, expect in kept]


@given(st.data())
def test_any_damaged_request_is_answered_or_refused_and_never_crashes(data):
    requests = copy.deepcopy(data.draw(st.sampled_from(SAMPLES))[:25])
    target = data.draw(st.sampled_from([requests[0], *requests]))
    inner = [
        *target.get("instruments", ()),
        *target.get("orders", ()),
        target.get("instrument", target),
    ]
    target = data.draw(st.sampled_from([target, *inner]))
    target[data.draw(st.sampled_from(sorted(target)))] = data.draw(st.sampled_from(ODD_VALUES))
    oracle = Oracle()
    for request in requests:
        try:
            assert isinstance(oracle.answer(request).expect, dict)
        except BadRequest:
            continue
