"""Every branch that a book can take has its shipped vector."""

import pytest
import z3
from click.testing import CliRunner

from itayose.oracle.exchange import Oracle
from itayose.properties.faults import FAULTS, faulty_oracle
from itayose.properties.proofs.models.auctions import AUCTIONS, Tokyo
from itayose.properties.proofs.models.ladder import ShortLadder
from itayose.properties.proofs.solver import satisfiable, solver_for
from itayose.properties.proofs.solver_vectors import make_vectors, survey
from itayose.properties.proofs.solver_vectors.branches import PRICE, branches
from itayose.protocol.replies import read_expectation
from itayose.vectors.library import FOLDER, collection

BRANCHES = [v for v in collection("solver") if not v.id.startswith("solver-case-")]
each_auction = pytest.mark.parametrize("auction", AUCTIONS, ids=lambda auction: auction.name)


@each_auction
def test_a_branch_has_a_vector_unless_it_is_proved_impossible(auction):
    result = survey.survey(auction)
    assert result.problems == []
    assert {v.id for v in BRANCHES if v.rulebook in auction.rulebooks} == {
        make_vectors.vector_id(rulebook, branch)
        for rulebook in auction.rulebooks
        for branch in result.possible
    }


@each_auction
def test_each_book_takes_exactly_one_branch(auction):
    ladder = ShortLadder(3)
    rule = auction(ladder)
    taken = z3.Sum([z3.If(branch.formula, 1, 0) for branch in branches(rule)])
    priced = z3.Implies(ladder.some(rule.is_price), rule.is_price(PRICE))
    solver = solver_for([*ladder.facts(), priced, z3.Sum(*ladder.quantities.values()) > 0])
    assert satisfiable(solver)
    assert not satisfiable(solver, taken != 1)


def test_a_branch_too_wide_to_find_is_not_called_impossible(monkeypatch):
    monkeypatch.setattr(survey, "SEARCH_TICKS", 1)
    assert "uncrossed-limit: no book found, and not proved impossible" in (
        survey.survey(Tokyo).problems
    )


def test_the_oracle_gives_each_price_volume_and_fill():
    for vector in BRANCHES:
        (step,) = vector.steps
        reply = read_expectation("auction", Oracle().answer(step.request).expect)
        assert reply == step.expect, vector.id


@pytest.mark.parametrize("name", [name for name, fault in FAULTS.items() if fault.auction])
def test_these_vectors_alone_catch_a_seeded_fault(name):
    steps = [v.steps[0] for v in BRANCHES if v.rulebook == FAULTS[name].rulebook]
    replies = [faulty_oracle(name).answer(step.request).expect for step in steps]
    assert [read_expectation("auction", r) for r in replies] != [step.expect for step in steps]


def test_regenerating_gives_the_shipped_files(tmp_path, monkeypatch):
    monkeypatch.setattr(make_vectors, "AUCTIONS", [Tokyo])  # the quickest
    assert CliRunner().invoke(make_vectors.main, [str(tmp_path)]).exit_code == 0
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        path.name: path.read_text() for path in (FOLDER / "solver").glob("solver-[tc][sa]*.json")
    }
