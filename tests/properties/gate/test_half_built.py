"""An engine that lacks a part gets no credit for it, and keeps the credit for the rest."""

from functools import partial

import pytest
from support import altered, gate, with_fault

from itayose.adapters.examples.exchange import Engine
from itayose.adapters.examples.half_built import REPLACEMENTS, taken_out
from itayose.adapters.oracle_engine import OracleEngine
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.properties.gate.baselines.pins import Pins
from itayose.vectors.deciding import mistakes
from itayose.vectors.parts import PART_OF, PARTS, rules_of
from itayose.vectors.rules import LEDGER

TOKYO, OSAKA = "tse-2025", "ose-2026"
TAKEN_OUT = [
    (part, rulebook)
    for part in REPLACEMENTS
    for rulebook in (TOKYO, OSAKA)
    if any(rulebook in LEDGER[rule].rulebooks for rule in PARTS[part].rules)
]
IN_QUICK_TIER = [("member-rounds", TOKYO)]
EACH_PART = pytest.mark.parametrize(
    ("part", "rulebook"),
    [pytest.param(*p, marks=[pytest.mark.slow] * (p not in IN_QUICK_TIER)) for p in TAKEN_OUT],
)


def rules_with(status, run, rulebook):
    return {result.id for result in run.scope.rules[rulebook] if result.status == status}


def oracle(rulebook, **hello):
    return altered(partial(OracleEngine, None, [rulebook]), hello=hello)


@EACH_PART
def test_a_part_that_is_taken_out_is_not_passed(part, rulebook):
    with taken_out(part):
        run = gate(Engine, rulebooks=[rulebook], only="vectors")
        omitting = gate(Engine, rulebooks=[rulebook], only="vectors", omits=[part])
    passed = rules_with("passed", run, rulebook)
    assert passed.isdisjoint(PARTS[part].rules)
    assert PART_OF[run.scope.next_rules[0]].id == part
    # What can be shown without the part is withheld only for a finding that points elsewhere.
    suspected = {rule for finding in run.failures for rule in finding.rules}
    astray = {finding.id for finding in run.failures if finding.rules[0] not in rules_of([part])}
    suspected |= {each.id for each in run.scope.rules[rulebook] if astray & {*each.blocked_by}}
    assert rules_with("passed", omitting, rulebook) - passed <= suspected


@EACH_PART
def test_an_engine_passes_once_it_omits_what_it_lacks(part, rulebook):
    with taken_out(part):
        run = gate(Engine, rulebooks=[rulebook], omits=[part], scenarios=15)
    assert run.failures == []
    own = {rule for rule in rules_of([part]) if rulebook in LEDGER[rule].rulebooks}
    assert rules_with("omitted", run, rulebook) == own
    assert len(rules_with("passed", run, rulebook)) > len(run.scope.rules[rulebook]) / 2


def test_an_era_is_not_offered_if_other_replies_rule_it_out():
    with taken_out("circuit-breaker"):
        run = gate(Engine, rulebooks=[OSAKA], rules=["ose.breaker-at-once"], only="vectors")
    assert [finding.behaves_as for finding in run.failures] == [[]]


def test_a_fault_elsewhere_still_fails():
    engine = with_fault("halt-lasts-thirty-minutes")
    omits = ["special-quote", "sequential-quote", "member-rounds", "close", "daily-limits"]
    run = gate(engine, rules=["tse.halt-resumes"], omits=omits, only="vectors")
    assert [finding.rules[0] for finding in run.failures] == ["tse.halt-resumes"]


def test_an_omitted_rule_does_not_meet_a_requirement():
    rule = "tse.special-quote"
    run = gate(oracle(TOKYO, omits=["special-quote"]), required=[rule], rules=["tse.hours"])
    assert "the engine omits it" in run.error


def test_only_the_listed_products_are_sent():
    named, engine = set(), oracle(TOKYO, products=["stock"])()

    def watching(request):
        listed = request.get("instruments", [request.get("instrument", {"product": "stock"})])
        named.update(instrument["product"] for instrument in listed)
        return engine(request)

    run = gate(lambda: watching, scenarios=10)
    assert (named, run.failures) == ({"stock"}, [])
    assert "tse.etf-widening" in rules_with("untested", run, TOKYO)


def test_an_engine_that_keeps_its_quotes_to_itself_is_judged_by_its_trades():
    def silent(factory):
        def handle(request, engine=factory().handle):  # noqa: B008
            reply = engine(request)
            events = [event for event in reply.get("events", ()) if event["event"] != "quote"]
            return reply | {"events": events} if "events" in reply else reply

        return lambda: handle

    options = {"rules": ["tse.quote-renewal", "tse.renewal-interval"], "only": "vectors"}
    right = partial(OracleEngine, None, [TOKYO])
    assert gate(silent(right), **options).failures
    assert not gate(silent(right), unreported=["quote"], **options).failures
    wrong = silent(with_fault("renewal-interval-row-wrong"))
    assert gate(wrong, unreported=["quote"], **options).failures


@pytest.mark.parametrize(
    ("third", "rule"),
    [
        ("tick-validation", "core.tick"),
        ("lot-validation", "core.quantity"),
        ("id-validation", "core.unique-id"),
    ],
)
def test_each_third_of_validation_stands_alone(third, rule):
    run = gate(oracle("price-time", features=["limit", "cancel", third]), scenarios=10)
    passed = rules_with("passed", run, "price-time")
    assert passed & {"core.tick", "core.quantity", "core.unique-id"} == {rule}


def test_a_baseline_lets_an_engine_build_more_but_not_omit_more():
    def hello(**scope):
        return gate(oracle("price-time", **scope), cases=["fuzz-*"], scenarios=1).hello

    pins = Pins.from_json(Pins.of(hello(omits=["close"]), {}, {}).to_json())
    assert not list(pins.broken_by(hello(), {}))
    (finding,) = pins.broken_by(hello(omits=["close", "dcb"]), {})
    assert "dcb is now omitted" in finding.summary


@pytest.mark.parametrize("rulebook", RULEBOOKS)
def test_every_rule_has_a_deciding_vector(rulebook):
    own = [id for id, rule in LEDGER.items() if rulebook in rule.rulebooks]
    assert [rule for rule in own if not mistakes(rulebook, rule) or rule not in PART_OF] == []
