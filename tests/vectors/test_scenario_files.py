"""Scenarios that users write."""

import json
import random

import pytest
from support import RESET, new, scenarios

from itayose.properties.judging import disagreement
from itayose.properties.scenarios import Scenario
from itayose.protocol.errors import InputError
from itayose.protocol.wording import describe_order, describe_reply, describe_request
from itayose.vectors.scenario_files import read_scenario

START = "reset at 10:00: X stock (reference_price 500, lot 100)\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "case.txt").write_bytes(text.encode(encoding))
        return read_scenario(tmp_path / "case.txt")

    return read


def printed(scenario):
    for request, answer in zip(scenario.requests, scenario.answers, strict=True):
        yield describe_request(request, name_symbol=True)
        yield from map(describe_order, request.get("orders", ()))
        if answer.compared and "events" in answer.expect:
            lines = describe_reply(answer.expect)
            if not any(" more" in line or " quote" in line for line in lines):
                yield from (f"-> {line}" for line in lines * (request["op"] != "clock"))


@pytest.mark.parametrize(
    ("rulebook", "kind"),
    [
        ("price-time", None),
        ("tse-2025", None),
        ("tse-2025", "auction"),
        ("ose-2026", None),
        ("tse-2027", None),
        ("ose-2011", None),
    ],
)
def test_what_is_printed_reads_back_as_the_same_scenario(read, rulebook, kind):
    for made in scenarios(rulebook, 25, kind):
        if 0 < len(made.requests) < 300 and len(made.requests[0].get("instruments", ())) < 12:
            vector = read("\n".join(printed(made)))
            again = Scenario.of(vector.requests, vector.rulebook, {})
            assert (vector.rulebook, again.replies()) == (rulebook, made.replies())
            assert disagreement(vector, again) is None


def test_the_lines_under_a_board_in_the_manual_are_read_with_their_events(read):
    vector = read(
        START.replace("10:00", "08:50")
        + """A: sell 100 @ 500
        B: buy 300 @ 500 on-open
        09:00:00  continuous
        09:00:00  trade 100 @ 500 (buy B 100; sell A 100)
        09:00:00  expiry of 200 of B
        09:00:00  D: buy 300 @ 502 ioc  # nothing is left
                  -> expiry of 300 of D"""
    )
    assert [len((step.expect or {}).get("events", ())) for step in vector.steps] == [0, 0, 0, 3, 1]
    assert disagreement(vector, Scenario.of(vector.requests, "tse-2025", {})) is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_requests_alone_may_be_lines_or_a_list(read, encoding):
    requests = [RESET, new("a", "buy", 100, 1)]
    for text in ("\r\n".join(map(json.dumps, requests)), json.dumps(requests, indent=1)):
        assert read(text, encoding).requests == requests


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("a: bye 100 @ 500", "expected 'buy' or 'sell', but found 'bye'"),
        ("a: buy @ 500", "expected a quantity, but found '@'"),
        ("a: buy 100 @ 500 oic", "expected ioc, fok, "),
        ("a buy 100 @ 500", "expected an order such as"),
        ("25:00", "expected a date and time that exist"),
        ("09:00", "'time' must be from"),
        ("-> trade 1 @ 2", r"expected '\(', but found the end of the line"),
        ("book in Y", "'symbol' must be one of X"),
        ('{"op": "new"', "it is not JSON"),
    ],
)
def test_a_mistyped_line_gets_its_number_and_what_was_expected(read, line, said):
    with pytest.raises(InputError, match=f"line 3: {said}"):
        read(f"{START}\n{line}")


def test_no_damage_to_a_scenario_gives_a_traceback(read):
    rng, refused = random.Random(1), 0
    for made in [*scenarios("tse-2025", 4), *scenarios("ose-2026", 4)]:
        words = "\n".join([*printed(made)][:25]).split(" ")
        for _ in range(60):
            damaged = words.copy()
            damaged[rng.randrange(len(words))] = rng.choice([*words, "", "(", "[", "9" * 30, "\n"])
            try:
                read(" ".join(damaged))
            except InputError:
                refused += 1
    assert refused > 200
