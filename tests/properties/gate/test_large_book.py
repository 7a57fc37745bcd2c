"""The one very large book of a run."""

from support import gate, outcome_of

from itayose.adapters.examples import minimal
from itayose.adapters.examples.minimal import Engine as Minimal
from itayose.properties.gate.plan import LargeBook


def test_a_book_that_holds_too_few_orders_is_found(monkeypatch):
    monkeypatch.setattr("itayose.properties.diagnosis.shrinker.MAX_WORK", 0)

    def holds_8192():
        engine = minimal.Engine()

        def handle(request):
            if request["op"] == "new" and len(engine.books[request["symbol"]].resting) == 8192:
                return {"events": [{"event": "rejected", "id": request["id"]}]}
            return engine.handle(request)

        return handle

    (finding,) = outcome_of(LargeBook(), holds_8192, scenarios=500, fail_fast=True).findings
    assert finding.id == "scale/about-8192-orders"


def test_an_engine_that_is_too_slow_is_sent_no_large_book():
    run = gate(minimal.Engine, only="fuzz", scenarios=None, time=0.02)
    assert run.scope.lacks_a_large_book


def test_a_large_book_comes_last_and_does_not_count_as_work(monkeypatch):
    monkeypatch.setattr("itayose.properties.gate.campaign_shares.SCENARIOS_WITH_A_LARGE_BOOK", 1)
    outcome = gate(Minimal, only="fuzz", scenarios=25).outcomes[-1]
    assert outcome.requests > outcome.most_resting > 16_000
    assert outcome.work == 0
