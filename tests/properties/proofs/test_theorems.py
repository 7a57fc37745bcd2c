"""The prover notices a theorem that does not hold. `itayose prove` shows that each of them does."""

import subprocess
import sys
from dataclasses import replace

import pytest
import z3

from itayose.properties.proofs import solver
from itayose.properties.proofs.models import variants
from itayose.properties.proofs.models.auctions import Tokyo
from itayose.properties.proofs.models.ladder import AnyLadder, ShortLadder
from itayose.properties.proofs.models.mutants import every_mutant
from itayose.properties.proofs.mutation import fate
from itayose.properties.proofs.solver_vectors.survey import survey
from itayose.properties.proofs.theorems.auction_theorems import THEOREMS
from itayose.properties.proofs.theorems.claims import Claim
from itayose.properties.proofs.theorems.prover import prove
from itayose.properties.proofs.theorems.searches import differs_from
from itayose.vectors.library import FOLDER

BY_ID = {theorem.id: theorem for theorem in THEOREMS}
INTERVAL = replace(BY_ID["tse-interval"], auctions=(Tokyo,))


def test_a_false_lemma_fails_with_figures():
    lemma = BY_ID["fills-by-price-then-time"]
    (latest_first, *_) = (m for m in every_mutant() if "a.arrival > b.arrival" in m.change)
    assert prove(lemma).problems == []
    (problem,) = prove(replace(lemma, model=latest_first.applied_to(lemma.model))).problems
    assert problem.startswith("false of ")


@pytest.mark.parametrize(
    ("change", "kind"),
    [("lowest - 1 -> lowest - 1 - 1", "theorem"), ("left < qty -> left <= qty", "same")],
)
def test_a_mutant_breaks_a_theorem_unless_it_changes_nothing(change, kind):
    (mutant,) = (mutant for mutant in every_mutant() if mutant.change == change)
    assert fate(mutant).kind == kind


def test_theorems_have_distinct_ids_and_cite_the_ledger():
    ledger = "".join(path.read_text("utf-8") for path in (FOLDER / "ledger").glob("*.toml"))
    assert len(BY_ID) == len(THEOREMS)
    assert [r for t in THEOREMS for r in t.rules if f'[rule."{r}"]' not in ledger] == []


def test_the_model_does_not_import_the_oracle():
    code = "import sys, itayose.properties.proofs.theorems.auction_theorems; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "itayose.properties.proofs.models.auctions" in modules
    of_the_oracle = {each for each in modules.split() if each.startswith("itayose.oracle.")}
    assert of_the_oracle == {"itayose.oracle.timeline"}  # It holds only the rulebooks' dates.


def test_what_the_proofs_assume_of_a_book_is_true_of_real_books():
    unbounded, short = AnyLadder(), ShortLadder(4)
    unbounded.consider(*z3.Ints("a b"))
    price = z3.Var(0, z3.IntSort())
    assumed = z3.substitute_funs(
        z3.And(unbounded.facts()),
        (unbounded.demand(0).decl(), short.demand(price)),
        (unbounded.supply(0).decl(), short.supply(price)),
    )
    ends = [unbounded.floor <= short.floor, unbounded.ceiling >= short.ceiling]
    search = solver.solver_for([*short.facts(), *ends])
    assert solver.satisfiable(search, assumed)
    assert not solver.satisfiable(search, z3.Not(assumed))


@pytest.mark.parametrize("name", ["one-price", "tse-trades-when", "ose-condition-5-keeps-a-price"])
def test_a_false_theorem_fails_with_a_book(name):
    law = BY_ID[name]
    (problem,) = prove(replace(law, auctions=(law.wrong,))).problems
    assert " false of " in problem


def test_a_theorem_true_only_of_small_books_is_not_proved():
    def narrow(auction):
        return Claim(z3.BoolVal(True), auction.ladder.ceiling - auction.ladder.floor < 100)

    assert "tse: not proved" in prove(replace(INTERVAL, claim=narrow)).problems


def test_a_vacuous_theorem_fails():
    def vacuous(auction):
        return Claim(auction.ladder.market_buy < 0, z3.BoolVal(False))

    assert "vacuous" in prove(replace(INTERVAL, claim=vacuous)).problems[0]


def test_contradictory_assumptions_fail(monkeypatch):
    monkeypatch.setattr(AnyLadder, "facts", lambda self: [z3.BoolVal(False)])
    assert "vacuous" in prove(INTERVAL).problems[0]
    assert "vacuous" in survey(Tokyo).problems[0]


def test_a_theorem_that_its_wrong_variant_obeys_fails():
    (problem,) = prove(replace(INTERVAL, wrong=variants.IgnoresCentre)).problems
    assert "no book refutes" in problem


def test_an_example_with_no_book_fails():
    example = replace(
        BY_ID["tse-centre-needed"], auctions=(Tokyo,), search=lambda a: differs_from(Tokyo, a)
    )
    assert prove(example).problems == ["tse: no such book"]


def test_unknown_is_a_failure(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda *arguments: z3.unknown)
    for result in (prove(INTERVAL), prove(BY_ID["tse-centre-needed"]), survey(Tokyo)):
        assert "unknown" in result.problems[0]
