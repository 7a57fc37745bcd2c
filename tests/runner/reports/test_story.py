"""A failure shows what decided it, and nothing else, in either language."""

import re
import string

import pytest
from support import new, reset_at, with_fault

from itayose.adapters.engine import Transcript
from itayose.adapters.oracle_engine import OracleEngine
from itayose.properties.diagnosis import write_up
from itayose.properties.gate.options import Options
from itayose.properties.gate.outcome import Outcome
from itayose.properties.gate.run import Run
from itayose.properties.judging import Judge
from itayose.protocol.features import FEATURES
from itayose.runner.reports import html, markdown
from itayose.runner.reports.language import LANGUAGES, Language, _phrases
from itayose.runner.reports.story import plain_text, tell
from itayose.vectors.rules import LEDGER


def finding(fault, *requests):
    handle = with_fault(fault)().handle
    return write_up(Judge(FEATURES).judge(Transcript([*requests], [*map(handle, requests)])))


def run_with(failure):
    run = Run(Options(engine="oracle", out=None))
    run.add(Outcome("case", failure.rulebooks[0], "vector", findings=[failure], requests=1))
    return run


def clock(time):
    return {"op": "clock", "time": f"2024-11-11T{time}"}


def closing():
    pair = [new(side, side, 589, 1, condition="on-close") for side in ("buy", "sell")]
    reset = reset_at("2024-11-11T10:00:00", "600")
    return finding("morning-close-two-intervals", reset, *pair, clock("11:30:00"))


def test_a_price_that_may_not_trade_is_shown_with_the_range_that_forbids_it():
    page = html.render(run_with(closing()))
    assert "closing range: 590 to 610, around 600" in page
    assert "would be the price, but is outside the closing range" in page
    assert "the engine&#39;s price 589" in page
    assert page.count(LEDGER["tse.morning-close"].statement) == 1


def test_a_quote_has_a_chart_of_the_day_and_none_of_an_auction():
    reset = reset_at("2024-11-11T09:00:00", "1000")
    failure = finding("quote-passes-its-order", reset, new("a", "buy", 1040, 1), clock("09:03:00"))
    page = html.render(run_with(failure))
    assert "Price against time" in page
    assert "cumulative" not in page.partition("<h2>Rules")[0]
    assert re.findall("<mark>(.*?)</mark>", page) == [
        f"special buy quote {price} at 09:03:00" for price in (1040, 1060)
    ]


def test_the_ladder_is_that_of_the_symbol_that_went_wrong():
    reset = reset_at("2024-11-11T08:30:00", "500")
    reset["instruments"].append(reset["instruments"][0] | {"symbol": "Z", "reference_price": "100"})
    reset["instruments"].reverse()
    in_z = [new("a", "buy", 102, 1, symbol="Z"), new("b", "sell", 98, 1, symbol="Z")]
    in_x = [new("c", "buy", 500, 1), new("d", "sell", 500, 1)]
    failure = finding("tse-tie-goes-to-lowest", reset, *in_z, *in_x, clock("09:00:00"))
    assert [level.price for level in tell(failure).evidence.decision.ladder] == [98, 100, 102]


def test_a_long_reply_is_not_cut_before_the_line_that_differs():
    orders = [new(f"o{number}", "buy", 990, 1) for number in range(20)]
    reset = reset_at("2024-11-11T15:26:00", "1000")
    handle = OracleEngine().handle
    requests = [reset, *orders, clock("15:30:00")]
    replies = [*map(handle, requests)]
    replies[-1]["events"][18]["qty"] = 7
    failure = write_up(Judge(FEATURES).judge(Transcript(requests, replies)))
    assert "> actual:   expiry of 7 of o18" in plain_text(failure, None)


@pytest.mark.parametrize("render", [html.render, markdown.render])
def test_in_japanese_the_rule_and_the_steps_are_japanese(render):
    page = render(run_with(closing()), Language("ja"))
    rule = LEDGER["tse.morning-close"]
    assert all(
        each in page
        for each in ("不適合", rule.statement_ja, "引けの値幅：590〜610", "約定 1 @ 589")
    )
    assert rule.statement not in page


def test_every_rule_and_every_phrase_has_both_languages():
    assert [
        id for id, rule in LEDGER.items() if not (rule.reason or (rule.term and rule.statement_ja))
    ] == []
    for key, forms in _phrases().items():
        fields = [
            {field for _, field, _, _ in string.Formatter().parse(form)} - {None} for form in forms
        ]
        assert fields == fields[:1] * len(LANGUAGES), key
