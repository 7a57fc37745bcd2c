import pytest
from support import answers, new, reset_at

from itayose.properties.judging import violations
from itayose.properties.scenarios import Scenario

STEP = {"new_listing": {"step": "250", "renewal_seconds": 600}}
FUTURE = {"product": "nikkei225-future"}
JGB_OPTION = {"product": "jgb10-option", "limit_widths": ["2"]}
ACCOUNT = {"stp_account": "P", "stp": "cancel-old"}
DRAWN = {"tick_table": "O", "closing_times": ["2027-10-18T15:29:41"]}
OPENED = [new("x", "buy", 500, 1), new("y", "sell", 500, 1)]


def clock(time):
    return {"op": "clock", "time": time}


def amend(**terms):
    return {"op": "amend", "id": "a", "symbol": "X", **terms}


def tokyo(time="10:00:00", base="500", **terms):
    return reset_at(f"2024-11-11T{time}", base, **terms)


def today(**terms):
    return reset_at("2025-06-02T10:00:00", "500", "tse-2025", **terms)


def osaka(base, **terms):
    return reset_at("2014-04-07T10:00:00", base, "ose-2014", **terms)


CASES = {
    "could take its first price at a close": [
        tokyo("15:26:00", "5000", **STEP), new("a", "buy", 5100, 1), new("b", "sell", 5100, 1),
        clock("2024-11-11T15:30:00"),
    ],
    "step reaches the price that clears": [
        tokyo("08:30:00", "5000", **STEP), new("a", "buy", 5200, 1), new("b", "sell", 5200, 1),
        clock("2024-11-11T09:10:00"),
    ],
    "has not been seen": [tokyo(), new("a", "buy", 499, 1), amend(condition="ioc")],
    "type and price do not go together": [
        tokyo(), new("a", "buy", 499, 1), amend(type="market", price="499"),
    ],
    "no disclosure": [tokyo(), {"op": "halt", "symbol": "X"}, clock("2024-11-12T08:00:00")],
    "below one yen": [
        tokyo(base="5", dividends=[{"ex_date": "2024-11-12", "amount": "5"}]),
        clock("2024-11-12T08:00:00"),
    ],
    "reference that is in doubt": [
        osaka("1", **JGB_OPTION), new("a", "buy", "0.01", 1), new("b", "sell", "2.5", 1),
        new("c", "sell", "1.01", 1), new("d", "buy", "1.01", 1),
    ],
    "dated on no business day": [
        osaka("10000", **FUTURE), new("a", "buy", 10000, 1, valid_until="2014-04-12"),
    ],
    "whole order": [
        today(), *OPENED, new("a", "sell", 500, 2, **ACCOUNT), new("b", "buy", 500, 1, **ACCOUNT),
    ],
    "between the last trade and a quote": [
        today(short_restricted=True), *OPENED, new("a", "buy", None, 1),
        new("b", "sell", 505, 1, short_sale=True),
    ],
    "lot from 2 to 9": [today(product="etf", lot=5)],
    "window of a random close": [
        reset_at("2027-10-18T15:29:35", "500", "tse-2027", **DRAWN), new("a", "buy", 500, 1),
    ],
    "holiday that no business day follows": [
        reset_at("2026-06-04T10:00:00", "40000", "ose-2026", **FUTURE)
        | {"holidays": ["2026-06-05"]},
        new("a", "buy", 39000, 1, valid_until="cancelled"), clock("2026-06-06T06:00:00"),
    ],
    "beyond a daily limit": [
        reset_at("2026-06-01T15:41:00", "20000", "ose-2026", dcb_width="5000", **FUTURE),
        new("a", "sell", 21600, 5), new("b", "buy", None, 10, condition="ioc"),
        clock("2026-06-01T15:45:00"),
    ],
    "may or may not take on-close": [
        reset_at("2026-06-01T10:00:00", "20000", "ose-2026", product="gold-future"),
        new("a", "buy", 20000, 1, condition="on-close"),
    ],
    "own orders meet in an auction": [
        reset_at("2026-06-01T08:30:00", "20000", "ose-2026", **FUTURE),
        new("a", "buy", 20000, 1, **ACCOUNT), new("b", "sell", 20000, 1, **ACCOUNT),
        clock("2026-06-01T08:45:00"),
    ],
    "FOK stop order": [
        reset_at("2014-04-07T08:30:00", "10000", "ose-2014", **FUTURE),
        new("a", "buy", 10000, 1, condition="fok") | {"type": "stop", "stop_price": "10010"},
    ],
    "neither rests nor trades": [
        osaka("10000", **FUTURE), new("a", "buy", 10800, 1, condition="ioc"),
    ],
}  # fmt: skip


@pytest.mark.parametrize("reason", CASES)
def test_what_no_source_fixes_is_undefined_from_that_request_and_no_earlier(reason):
    *earlier, last = answers(*CASES[reason])
    assert [answer.undefined for answer in earlier if answer.undefined] == []
    assert reason in last.undefined


def test_wide_quotes_leave_no_doubt_where_the_instrument_says_how_wide():
    _, *orders = CASES["reference that is in doubt"]
    *_, last = answers(osaka("1", max_spread="0.1", **JGB_OPTION), *orders)
    assert (last.undefined, last.expect["events"][-1]["event"]) == (None, "trade")


@pytest.mark.parametrize("reason", CASES)
def test_the_guess_breaks_no_invariant(reason):
    requests = CASES[reason]
    assert list(violations(Scenario.of(requests, requests[0]["rulebook"], {}).exchanges())) == []
