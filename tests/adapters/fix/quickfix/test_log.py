"""The log that QuickFIX itself writes of a Tokyo day. The engine's times are in TransactTime."""

import socket
from itertools import count
from pathlib import Path

import pytest
import simplefix
from support import report_of
from support.fix_mock.day_log import DAY, config_for, messages, written
from support.fix_mock.markets import EXCHANGE, faulty
from support.fix_mock.venue import Venue

HEADER = (8, 9, 34, 35, 49, 52, 56)


def play(site, day):
    """Send each request to QuickFIX, and have it send each report."""
    parser, numbers = simplefix.FixParser(), count(1)
    with socket.create_connection(("127.0.0.1", site.port), timeout=10) as connection:

        def send(kind, fields):
            message = simplefix.FixMessage()
            header = {8: "FIX.4.4", 35: kind, 49: "SUITE", 56: "VENUE", 34: next(numbers)}
            for pair in header.items():
                message.append_pair(*pair)
            message.append_utc_timestamp(52)
            for pair in fields.items():
                message.append_pair(*pair)
            if kind in "DFG":
                message.append_utc_timestamp(60)
            connection.sendall(message.encode())

        def wait_for(kind):
            while (message := parser.get_message()) is None or message.get(35) != kind:
                assert message is None or message.get(35) != b"3", str(message)
                if message is None:
                    parser.append_buffer(connection.recv(4096))

        send("A", {98: 0, 108: 30, 141: "Y", 554: "hunter2"})
        wait_for(b"A")
        for each in day:
            body = {tag: value for tag, value in each.items() if tag not in HEADER}
            if each[35] in "DFG":
                send(each[35], body)
                send("1", {112: "read"})
                wait_for(b"0")
            elif each[35] in "89":
                site.deliver([("SUITE", each[35], body)])


def audited(front, engine, seed=0):
    day, venue = written(DAY), Venue(EXCHANGE)
    venue.answer = lambda message: []
    with front(venue) as site:
        play(site, messages(engine, day, 0.4, seed))
    Path("audit.toml").write_text(config_for(day[0]))
    log = site.folder / "log" / "FIX.4.4-VENUE-SUITE.messages.current.log"
    return report_of("audit", log, "--fix", "audit.toml")


@pytest.mark.parametrize("seed", range(3))
def test_a_right_day_passes_with_jitter(front, seed):
    report = audited(front, EXCHANGE, seed)
    assert (report["verdict"], report["requests"]) == ("pass", 12)


@pytest.mark.parametrize(
    ("fault", "word"),
    [
        ("renewal-every-five-minutes", "quote"),
        ("members-ranked-by-time", "member-rounds"),
        ("closing-range-one-interval", "clos"),
    ],
)
def test_a_seeded_fault_fails(front, fault, word):
    (failure,) = audited(front, faulty(fault))["failures"]
    assert word in failure["id"]
