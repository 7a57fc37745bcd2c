"""cvc5 on the queries that `itayose prove --smtlib` wrote. Run by `tox -e proofs`."""

import os
from pathlib import Path

import pytest


@pytest.mark.skipif("ITAYOSE_QUERIES" not in os.environ, reason="run by `tox -e proofs`")
def test_cvc5_gives_each_expected_answer():
    import cvc5

    paths = sorted(Path(os.environ["ITAYOSE_QUERIES"]).glob("*.smt2"))
    assert len(paths) > 100
    for path in paths:
        solver = cvc5.Solver(cvc5.TermManager())
        parser = cvc5.InputParser(solver)
        parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(path))
        said = ""
        while not (command := parser.nextCommand()).isNull():
            said += command.invoke(solver, parser.getSymbolManager()).strip()
        assert f"(set-info :status {said})" in path.read_text(), path.name
