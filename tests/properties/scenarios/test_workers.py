"""Scenarios that other processes make are those that this one would."""

from contextlib import closing
from itertools import islice

import pytest
from support import campaign

from itayose.properties.scenarios import SendConstraints, Trigger, Workers, workers
from itayose.protocol.features import FEATURES


@pytest.fixture
def pool(monkeypatch):
    monkeypatch.setattr(workers, "_usable_workers", lambda: 2)
    for name in ("SECONDS_BEFORE_WORKERS", "LEAST_SHARE_OF_THE_TIME", "MADE_HERE_AS_THEY_START"):
        monkeypatch.setattr(workers, name, 0)
    with closing(Workers()) as pool:
        yield pool


def made(rulebook, make_each, midway=lambda constraints: None):
    constraints = SendConstraints(FEATURES)
    scenarios = campaign(rulebook).scenarios("1", constraints, {}, make_each=make_each)
    first = list(islice(scenarios, 20))
    midway(constraints)
    return [
        (each.requests, each.replies(), each.fired(), each.consulted, each.avoided)
        for each in (*first, *islice(scenarios, 60))
    ]


def test_a_seed_repeats_from_one_campaign_to_the_next(pool):
    for rulebook in ("tse-2025", "ose-2026"):
        assert made(rulebook, pool.make_each) == made(rulebook, None)
        assert len(pool._processes) == 2


def test_what_was_made_ahead_is_made_again_once_a_fault_is_to_be_avoided(pool):
    def avoid(constraints):
        constraints.triggers["found"] = Trigger.of([("op", "cancel")])

    assert made("price-time", pool.make_each, avoid) == made("price-time", None, avoid)


def test_nothing_is_lost_if_a_worker_dies(pool):
    assert made("price-time", pool.make_each, lambda _: pool._processes[0].kill()) == made(
        "price-time", None
    )
    assert pool._processes == []
