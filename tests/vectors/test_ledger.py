import re

import pytest
from support import ROOT

from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.properties.authoring.ledger_links import links
from itayose.properties.scenarios.scenario import Scenario
from itayose.protocol.features import FEATURES
from itayose.vectors.library import shipped
from itayose.vectors.rules import LEDGER, STANDINGS

IN_SCOPE = [id for id, rule in LEDGER.items() if rule.rulebooks]


def test_every_rule_in_scope_and_every_open_point_has_code_and_a_vector():
    assert [id for id in (*IN_SCOPE, *OPEN_POINTS) if not links()[id].code] == []
    assert [id for id in (*IN_SCOPE, *OPEN_POINTS) if not links()[id].vectors] == []


def test_nothing_cites_an_unknown_rule():
    assert links().keys() - LEDGER.keys() - OPEN_POINTS.keys() == set()


def test_the_vectors_fire_every_rule_of_every_rulebook():
    fired = {rulebook: set() for rulebook in RULEBOOKS}
    for vector in shipped():
        fired[vector.rulebook] |= (
            Scenario.of(vector.requests, vector.rulebook, vector.readings).fired().keys()
        )
    assert [
        id for id in IN_SCOPE if not any(id in fired[rulebook] for rulebook in LEDGER[id].rulebooks)
    ] == []
    for rulebook, rules in fired.items():
        assert [id for id in rules if rulebook not in LEDGER[id].rulebooks] == []


def test_entries_are_whole():
    for rule in LEDGER.values():
        assert rule.standing in STANDINGS
        assert bool(rule.reason) == (rule.standing == "out-of-scope")
        assert set(rule.needs) <= set(FEATURES)
        assert set(rule.open_points) <= OPEN_POINTS.keys()
    assert OPEN_POINTS.keys() == {point for rule in LEDGER.values() for point in rule.open_points}


@pytest.mark.parametrize("number", range(1, 37))
def test_each_question_of_the_guide_is_accounted_for(number):
    assert any(
        re.search(rf"TSE-GUIDE[^;]*\bQ{number}\b", rule.citation) for rule in LEDGER.values()
    )


def test_the_manual_lists_each_open_point_as_the_oracle_has_it():
    rows = {
        row.split("`")[1]: row
        for row in (ROOT / "docs/open-points.md").read_text().splitlines()
        if row.startswith("| `")
    }
    assert rows.keys() == OPEN_POINTS.keys()
    for id, point in OPEN_POINTS.items():
        assert (
            " ".join(f"`{name}`: {meaning}" for name, meaning in point.readings.items()) in rows[id]
        )
