"""An engine's way of splitting a member's fills is learnt, so that nothing is judged twice."""

from functools import partial

import pytest
from support import fuzz

from itayose.adapters.oracle_engine import OracleEngine
from itayose.oracle.allocation import SPLIT, SPLITS
from itayose.oracle.exchange import Oracle
from itayose.properties.gate import fuzz_case
from itayose.properties.gate.member_split import under_each_split


@pytest.mark.parametrize("rulebook", ["tse-pre2019", "tse-2025", "tse-2027"])
def test_one_opening_tells_the_habits_apart(rulebook):
    replies = [str(each.replies()) for each in under_each_split(rulebook, {}).values()]
    assert len(set(replies)) == len(SPLITS)


@pytest.mark.parametrize("habit", ["newest", "largest"])
def test_every_scenario_passes_at_the_first_try(habit, monkeypatch):
    again = []
    monkeypatch.setattr(fuzz_case, "_check_with_detours", lambda *each: again.append(each))
    engine = partial(OracleEngine, make_oracle=lambda _: Oracle({SPLIT: habit}))
    assert (fuzz(engine, "tse-2025", 80).scenarios, again) == (80, [])
