"""`itayose prove`, on a cut-down list of checks. The checks themselves are tested apart."""

import json
from dataclasses import replace

import pytest
import z3
from click.testing import CliRunner

from itayose.properties.faults import faulty_oracle
from itayose.properties.proofs import report
from itayose.properties.proofs.models.auctions import Tokyo
from itayose.properties.proofs.theorems.auction_theorems import THEOREMS
from itayose.runner.cli import cli
from itayose.runner.commands import prove

LAW, EXAMPLE = (t for t in THEOREMS if t.id in ("tse-interval", "tse-centre-needed"))


@pytest.fixture(autouse=True)
def few_checks(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(report, "THEOREMS", [LAW, EXAMPLE])
    monkeypatch.setattr(report, "AUCTIONS", [])
    monkeypatch.setattr(report, "COMPARISONS", [])


def run(*arguments):
    return CliRunner().invoke(cli, ["prove", *arguments])


def test_it_prints_each_theorem_and_leaves_no_file(tmp_path):
    result = run()
    assert result.exit_code == 0
    assert f"proved   {LAW.id}\n         {LAW.statement}\n         Scope: books of" in result.stdout
    assert "PASS: 5 of 5 checks hold" in result.stdout
    assert "\x1b" not in result.output
    assert list(tmp_path.iterdir()) == []


def test_json_has_stdout_to_itself_and_smtlib_rechecks(tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(report, "AUCTIONS", [Tokyo])
    result = run("--json", "-", "--smtlib", "queries")
    written = json.loads(capfd.readouterr().out + result.stdout)
    assert written["verdict"] == "pass"
    assert [theorem["result"] for theorem in written["theorems"]] == ["proved", "found"]
    assert "no-price" in written["branches"][0]["impossible"]
    assert "no-price" in result.stderr

    answers = {}
    for path in (tmp_path / "queries").iterdir():
        solver = z3.SimpleSolver()
        solver.from_file(str(path))
        answers[path.stem] = str(solver.check())
        assert f"(set-info :status {answers[path.stem]})" in path.read_text()
    assert answers["tse-interval.tse.proof"] == answers["branches.tse"] == "unsat"
    assert answers["tse-interval.wrong-variant"] == "sat"


def test_a_false_theorem_exits_1(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "THEOREMS", [replace(LAW, auctions=(LAW.wrong,))])
    result = run("--json", "report.json")
    assert result.exit_code == 1
    assert "FAILED   tse-interval" in result.stdout
    assert json.loads((tmp_path / "report.json").read_text())["verdict"] == "fail"


def test_a_faulty_oracle_exits_1(monkeypatch):
    monkeypatch.setattr(
        prove, "Oracle", lambda readings: faulty_oracle("ose-no-exclusion", readings)
    )
    result = run()
    assert result.exit_code == 1
    assert "FAILED   vectors" in result.stdout


@pytest.mark.parametrize("arguments", [("--json", "."), ("--smtlib", "file"), ("--smtlib", "-")])
def test_an_unwritable_output_is_refused_before_the_work(arguments, tmp_path):
    (tmp_path / "file").touch()
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
