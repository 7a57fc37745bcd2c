"""`itayose rules`."""

from support import (
    itayose,
)

from itayose.vectors.rules import LEDGER


def test_rules_lists_the_ledger_and_explains_one():
    listing = itayose("rules").stdout
    assert [id for id in LEDGER if id not in listing] == []
    explained = itayose("rules", "ose.condition-4").stdout
    assert "oracle/ose/five_conditions.py: narrow" in explained
    assert "ose-jgate-pattern-3" in explained
    assert "theorems" in explained
    assert "did you mean core.ioc" in itayose("rules", "core.iok").stderr
