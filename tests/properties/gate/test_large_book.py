"""The one very large book of a run."""

from support import fuzz, gate

from itayose.adapters.examples import minimal
from itayose.adapters.examples.minimal import Engine as Minimal
from itayose.properties.gate import engine_under_test as under_test


def test_a_book_that_holds_too_few_orders_is_found(monkeypatch):
    monkeypatch.setattr("itayose.properties.diagnosis.shrinker.MAX_WORK", 0)

    def holds_8192():
        engine = minimal.Engine()

        def handle(request):
            if request["op"] == "new" and len(engine.books[request["symbol"]].resting) == 8192:
                return {"events": [{"event": "rejected", "id": request["id"]}]}
            return engine.handle(request)

        return handle

    (finding,) = fuzz(holds_8192, "price-time", 500, fail_fast=True).findings
    assert finding.id == "scale/about-8192-orders"


def test_an_engine_that_is_too_slow_is_sent_no_large_book(monkeypatch):
    monkeypatch.setattr(under_test, "SCENARIOS_BEFORE_A_LARGE_BOOK", 0)
    run = gate(minimal.Engine, only="fuzz", scenarios=None, time=0.02)
    assert run.scope.lacks_a_large_book


def test_a_large_book_does_not_count_toward_the_floor_of_work(monkeypatch):
    monkeypatch.setattr("itayose.properties.gate.campaign_shares.SCENARIOS_WITH_A_LARGE_BOOK", 1)
    outcome = fuzz(Minimal, "price-time", scenarios=25)
    assert outcome.requests > outcome.most_resting > 16_000
    assert outcome.work < 10_000
