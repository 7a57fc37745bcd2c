"""The corpus: what ships, how it is fitted to an engine, and the search that renews it."""

from itertools import islice, takewhile

import pytest
from support import campaign
from support.fix_mock.day_log import written

from itayose.adapters.limits import Limits
from itayose.properties.authoring.corpus.distilling import distilled
from itayose.properties.authoring.corpus.feedback import reach_of, watching_tables
from itayose.properties.authoring.corpus.search import SENT, Search
from itayose.properties.authoring.corpus.slips import shown_by
from itayose.properties.judging import violations
from itayose.properties.scenarios import CAMPAIGNS, Scenario, SendConstraints
from itayose.protocol.features import FEATURES, in_order

WITH_ORDERS = [each.rulebook for each in CAMPAIGNS if each.kind != "auction"]
QUOTE = """reset at 09:00: X stock (reference_price 500, lot 100)
a: sell 100 @ 500
b: buy 100 @ 500
c: buy 100 @ 540
09:01 amend c to price 541
"""


def corpus_for(rulebook, constraints):
    scenarios = campaign(rulebook).scenarios("1", constraints, {}, sends_corpus=True)
    edges = len(constraints.limits.to_json())
    return list(takewhile(lambda each: each.is_of_the_corpus, islice(scenarios, edges, None)))


@pytest.mark.parametrize("rulebook", WITH_ORDERS)
def test_each_entry_is_sent_whole_and_still_needs_what_it_says(rulebook):
    entries, sent = campaign(rulebook).corpus, corpus_for(rulebook, SendConstraints(SENT))
    assert [each.requests for each in sent] == [entry.requests for entry in entries]
    assert [in_order(each.features()) for each in sent] == [entry.features for entry in entries]
    assert [each for entry in sent for each in violations(entry.exchanges())] == []
    assert 3_000 < sum(len(entry.requests) for entry in entries) < 10_000


@pytest.mark.parametrize("rulebook", ["price-time", "tse-2025", "ose-2026"])
def test_a_small_engine_gets_what_it_can_take_of_it(rulebook):
    features = {"limit", "market", "cancel", "session"}
    constraints = SendConstraints(features, Limits.read({"qty": 1000}))
    sent = corpus_for(rulebook, constraints)
    assert all(constraints.admit(each.requests, {}) for each in sent)
    assert sum(len(each.requests) for each in sent) > 500


def test_a_seed_changes_only_what_follows_the_corpus():
    each, constraints = campaign("price-time"), SendConstraints(FEATURES)
    count = len(each.corpus)
    one, other = (
        [
            s.requests
            for s in islice(each.scenarios(seed, constraints, {}, sends_corpus=True), count + 5)
        ]
        for seed in "12"
    )
    assert one[:count] == other[:count]
    assert not any(requests in one for requests in other[count:])


@pytest.mark.parametrize(("ending", "shown_at"), [("", None), ("09:05\n", 6)])
def test_a_restarted_timer_counts_only_if_a_reply_shows_it(ending, shown_at):
    scenario = Scenario.of(written(QUOTE + ending), "tse-2025", {})
    (slip,) = (
        slip
        for step, _, slip in reach_of(scenario).slips
        if (step, slip.field, slip.sort[-1]) == (5, "due", "later")
    )
    assert shown_by(scenario, 5, slip) == shown_at


def test_a_short_search_keeps_only_what_the_vectors_do_not_reach():
    search = Search(campaign("price-time"))
    with watching_tables():
        list(search.run(1500))
    entries = list(distilled(search, "price-time", 200))
    by_vectors = {
        " ".join(filter(None, s)) for s, n in search.numbers.items() if n in search.by_vectors
    }
    assert len({entry.situation for entry in entries} - by_vectors) == len(entries) > 3
