"""The solver agrees with the oracle and the documents, and disagrees with a faulty oracle."""

from dataclasses import replace
from decimal import Decimal

import pytest
import z3

from itayose.oracle.exchange import Oracle
from itayose.properties.faults import FAULTS, faulty_oracle
from itayose.properties.faults.patching import Patch, oracle_with
from itayose.properties.proofs.crosschecks import edges, step_checks
from itayose.properties.proofs.crosschecks import even_ticks as crosscheck
from itayose.properties.proofs.crosschecks.comparison import Rules
from itayose.properties.proofs.crosschecks.messages import Unmodelled, book_of, request_for
from itayose.properties.proofs.crosschecks.pricing import Trade, trades
from itayose.properties.proofs.models import variants
from itayose.properties.proofs.models.auctions import AUCTION_OF, Osaka, Tokyo
from itayose.properties.proofs.models.book import Book, Order
from itayose.vectors.library import collection, shipped
from itayose.vectors.vector import Step

CROSSED = Book((Order("buy", 5, 2), Order("sell", 1, 2)), centre=3)


def pricing(oracle):
    return lambda request: oracle.answer(request).expect


def as_vector(request, origin="document"):
    return replace(shipped()[0], origin=origin, steps=(Step(request),))


class FarthestFromTheCentre(Osaka):
    def condition_5(self, p):
        lowest, highest = self.final_range
        return p == z3.If(
            self.ladder.centre - lowest < highest - self.ladder.centre, highest, lowest
        )


def test_a_mistake_that_the_oracle_shared_would_contradict_a_document():
    def rules_for(rulebook):
        return Rules(FarthestFromTheCentre) if rulebook == "ose-2011" else None

    (problem,) = crosscheck.on_documents(collection("golden"), rules_for).problems
    assert "the vector" in problem


@pytest.mark.parametrize(
    ("check", "file", "old", "new"),
    [
        (crosscheck.on_queues, "auction.py", "else order.arrival", "else -order.arrival"),
        (crosscheck.on_queues, "auction.py", "0 if simultaneous else ", ""),
        (
            edges.on_uneven_ladders,
            "prices.py",
            "price + look_up(self.table, price)",
            "price + self.size(price)",
        ),
        (edges.on_uneven_ladders, "ose/five_conditions.py", "p > floor", "p >= floor"),
        (edges.on_daily_limits, "ose/five_conditions.py", " and p in limits", ""),
        (step_checks.on_zaraba, "continuous.py", "resting = queue[0]", "resting = queue[-1]"),
        (step_checks.on_dcb, "ose/eras.py", "dcb_repeats=True", "dcb_repeats=False"),
    ],
)
def test_a_break_of_the_oracle_is_caught(check, file, old, new):
    broken = oracle_with(Patch(file, old, new))()
    (problem,) = check(pricing(broken)).problems
    assert problem.startswith("the rule gives")


@pytest.mark.parametrize("name", ["quote-passes-its-order", "interval-from-base-price"])
def test_a_wrong_renewal_is_caught(name):
    result = step_checks.on_renewals(lambda readings: pricing(faulty_oracle(name, readings)))
    assert result.problems[0].startswith("the rule gives")


def test_the_oracle_agrees_on_random_books_and_no_file_is_left(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(crosscheck, "RANDOM_BOOKS", 30)
    assert crosscheck.on_random_books(pricing(Oracle())).problems == []
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", [name for name, fault in FAULTS.items() if fault.auction])
def test_a_seeded_fault_is_caught(name):
    faulty = pricing(faulty_oracle(name))
    result = crosscheck.on_vectors(faulty, shipped())
    (problem,) = result.problems or crosscheck.on_small_books(faulty).problems
    assert problem.startswith("the rule gives")


@pytest.mark.parametrize("check", [crosscheck.on_small_books, crosscheck.on_random_books])
def test_made_up_books_catch_a_seeded_fault(check, monkeypatch):
    monkeypatch.setattr(crosscheck, "AUCTION_OF", {"tse-2024": Tokyo})
    (problem,) = check(pricing(faulty_oracle("tse-tie-goes-to-lowest"))).problems
    assert problem.startswith("the rule gives")


def test_the_right_price_with_the_wrong_volume_is_a_failure():
    vector = as_vector(request_for("tse-2024", CROSSED))
    (problem,) = crosscheck.on_vectors(lambda _: {"price": "503", "qty": 100}, [vector]).problems
    assert problem.startswith("the rule gives 200 at 503, the oracle 100 at 503")


def test_a_second_price_that_satisfies_the_rule_is_a_failure(monkeypatch):
    assert trades(Tokyo, CROSSED) == [Trade(3, 2)]
    monkeypatch.setitem(AUCTION_OF, "tse-2024", variants.IgnoresCentre)
    first, _ = trades(variants.IgnoresCentre, CROSSED)
    reply = {"price": Decimal(500 + first.tick), "qty": 200}
    vector = as_vector(request_for("tse-2024", CROSSED))
    (problem,) = crosscheck.on_vectors(lambda request: reply, [vector]).problems
    assert " and 200 at " in problem


def test_comparing_nothing_is_a_failure():
    assert crosscheck.on_vectors(pricing(Oracle()), []).problems == ["there was nothing to compare"]


@pytest.mark.parametrize(
    "change",
    [
        {"product": "topix500"},
        {"reference_price": "500.5"},
        {"reference_price": "3000"},
        {"reference_price": "600"},
    ],
)
def test_a_request_outside_the_model_is_never_passed_in_silence(change):
    request = request_for("tse-2024", CROSSED)
    assert [o.tick for o in book_of(request).orders] == [o.tick for o in CROSSED.orders]
    request["instrument"] |= change
    with pytest.raises(Unmodelled):
        book_of(request)
    vectors = [as_vector(request), as_vector(request, "derived")]
    result = crosscheck.on_vectors(pricing(Oracle()), vectors)
    assert (len(result.problems), len(result.skipped)) == (1, 1)
