"""Terms that nobody knows, inputs that no exchange produces, and outdated vectors."""

import json
from itertools import islice
from pathlib import Path

import pytest
from support import (
    TESTS,
    accepted,
    altered,
    campaign,
    itayose,
    new,
    report_of,
    reset_at,
    scenarios,
    trade,
)

import itayose as library
from itayose.adapters.engine_scope import EngineScope
from itayose.adapters.oracle_engine import OracleEngine
from itayose.properties.scenarios import CAMPAIGNS, SendConstraints
from itayose.protocol.features import FEATURES, UNUSUAL

JGB = reset_at("2014-04-07T10:00:00", "145", "ose-2014", product="jgb10-future")
OPTION = reset_at("2014-04-07T10:00:00", "100", "ose-2014", product="nikkei225-option")
FIRST_FEATURES = FEATURES[: FEATURES.index("amend-type")]


def audit_of(*exchanges):
    lines = [json.dumps({"request": each, "reply": {"events": said}}) for each, said in exchanges]
    Path("log").write_text("\n".join(lines) + "\n")
    return itayose("audit", "log")


@pytest.mark.parametrize(("reset", "term"), [(JGB, "limit_widths"), (OPTION, "limit_base")])
def test_the_reply_names_an_unknown_term_and_no_limit_is_invented(reset, term):
    oracle = library.Oracle()
    (note,) = oracle.handle(reset)["notes"]
    assert note.startswith(f"X: {term} is neither known nor given")
    assert oracle.handle(new("a", "buy", 500, 1)) == {"events": [accepted("a")]}


def test_an_audit_says_so_and_does_not_fail_what_the_term_could_explain():
    refused = [{"event": "rejected", "id": "b"}]
    orders = [(new(id, "buy", 145, 1), [accepted(id)]) for id in "pqrs"]
    result = audit_of((JGB, []), *orders, (new("b", "buy", 500, 1), refused))
    assert result.returncode == 0
    assert "limit_widths is neither known nor given" in " ".join(result.stdout.split())


def test_an_audit_still_fails_what_it_could_not_explain():
    wrong = [accepted("s"), trade("b", "s", price="144.99")]
    bid = (new("b", "buy", 145, 1), [accepted("b")])
    assert audit_of((JGB, []), bid, (new("s", "sell", "144.99", 1), wrong)).returncode == 1


@pytest.mark.parametrize("each", CAMPAIGNS, ids=lambda each: each.id)
def test_an_engine_written_for_the_first_release_is_sent_nothing_new(each):
    for scenario in scenarios(each.rulebook, 40, each.kind, FIRST_FEATURES):
        assert scenario.is_fair_to(FIRST_FEATURES), scenario.features().difference(FIRST_FEATURES)


def test_a_users_own_unusual_requests_are_still_sent():
    hello = OracleEngine().handle({"op": "hello"}) | {"features": list(set(FEATURES) - UNUSUAL)}
    requests = [reset_at("2024-11-11T10:00:00", "10015"), new("a", "buy", 10010, 1)]
    library.assert_conforms(altered(OracleEngine, hello=hello), requests)
    with pytest.raises(AssertionError):
        library.assert_conforms(altered(OracleEngine, hello=hello, new={"events": []}), requests)


def test_a_vector_saved_before_a_correction_is_judged_by_todays_oracle():
    saved = TESTS / "frozen" / "vector-1-corrected.json"
    result = itayose("replay", saved, "--engine", "oracle")
    assert (result.returncode, "before a rule was corrected" in result.stdout) == (0, True)
    Path("own.json").write_text(saved.read_text().replace('"generated"', '"derived"'))
    assert report_of("replay", "own.json", "--engine", "oracle")["verdict"] == "fail"


@pytest.mark.parametrize(
    ("rulebook", "product", "term"),
    [
        ("ose-2014", "jgb20-future", "limit_widths"),
        ("ose-2026", "jpx400-option", "limit_widths"),
        ("ose-2026", "banks-future", "tick"),
    ],
)
def test_product_terms_asks_an_engine_to_know_no_more_than_it_did(rulebook, product, term):
    def stated(features):
        constraints = SendConstraints(features, scope=EngineScope(products=frozenset({product})))
        made = islice(campaign(rulebook).scenarios("1", constraints, {}), 40)
        return {term in each for s in made for each in s.requests[0]["instruments"]}

    assert stated(set(FEATURES) - {"more-product-terms"}) == {True}
    assert stated(FEATURES) == {True, False}
