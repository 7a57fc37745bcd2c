"""A right matcher behind QuickFIX passes, whatever its venue's habits."""

import pytest
from support.fix_mock.certificates import Certificates
from support.fix_mock.habits import Habits
from support.fix_mock.markets import LISTED, MATCHER
from support.fix_mock.venue import Venue

FLAGS = ["--scenarios", 30]
CAPACITY = {"FIX.4.2": 47, "FIX.4.4": 528}
HABITS = {
    "32-bit quantities": (Habits(largest_qty=2**31 - 1), {"limits": {"qty": 2**31 - 1}}),
    "nothing to trade is rejected": (
        Habits(rejects_idle_orders=True),
        {"readings": {"nothing-to-trade": "rejected"}},
    ),
    "a replace to CumQty fills": (Habits(ends_replaced_with="5"), {}),
    "a replace to CumQty cancels": (Habits(ends_replaced_with="4"), {}),
    "no self-trade": (Habits(stops_self_trades=True), {"second": {"sender_comp_id": "SECOND"}}),
}


@pytest.mark.parametrize("version", ["FIX.4.2", "FIX.4.4", "FIX.5.0SP2"])
def test_each_version_passes(front, version):
    """These reject a replace down to CumQty."""
    with front(Venue(MATCHER, Habits(version))) as site:
        result = site.test(*FLAGS)
    assert result.status == 0, result.said


@pytest.mark.parametrize("table", ["new", "order"])
@pytest.mark.parametrize("version", CAPACITY)
def test_a_tag_that_orders_need_and_the_dictionary_forbids_on_cancels(front, version, table):
    with front(Venue(MATCHER, Habits(version, needed_tag=CAPACITY[version]))) as site:
        result = site.test(*FLAGS, tags={table: {CAPACITY[version]: "A"}})
    assert result.status == 0, result.said


def test_the_dictionary_is_in_force(front):
    with front(Venue(MATCHER)) as site:
        result = site.test(*FLAGS, tags={"cancel": {528: "A"}})
    assert result.status == 2
    assert "528" in result.said


@pytest.mark.parametrize("name", HABITS)
def test_each_habit_passes(front, name):
    habits, keys = HABITS[name]
    with front(Venue(MATCHER, habits)) as site:
        result = site.test(*FLAGS, **keys)
    assert result.status == 0, result.said


def test_listed_symbols_pass_and_are_left_empty(front):
    with front(Venue(MATCHER, Habits(listed=LISTED))) as site:
        result = site.test(*FLAGS)
    assert result.status == 0, result.said
    assert site.venue.resting() == []


@pytest.mark.parametrize("version", ["FIX.4.2", "FIX.5.0SP2"])
def test_all_habits_at_once_pass(front, version):
    tag = CAPACITY.get(version, 528)
    habits = Habits(version, tag, 2**31 - 1, True, "5", True, LISTED)
    keys = {key: value for _, habit in HABITS.values() for key, value in habit.items()}
    with front(Venue(MATCHER, habits)) as site:
        result = site.test(*FLAGS, tags={"order": {tag: "A"}}, **keys)
    assert result.status == 0, result.said
    assert site.venue.resting() == []


def test_tls_passes(front, tmp_path):
    with front(Venue(MATCHER), tls=Certificates(tmp_path)) as site:
        result = site.test(*FLAGS, tls={"ca_file": "ca.pem"})
    assert result.status == 0, result.said
