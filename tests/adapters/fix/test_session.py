"""Logon, logout, heartbeats, gaps and resends."""

import socket
import time

import pytest
from support.fix_mock.acceptor import Acceptor, Gateway
from support.fix_mock.requests import CROSS, CROSSED, connected, events

from itayose.adapters.fix.link import fix_opener
from itayose.protocol.errors import InputError

CREDENTIALS = 'username_env = "FIX_USER"\npassword_env = "FIX_PASSWORD"\n'


@pytest.fixture
def credentials(monkeypatch):
    monkeypatch.setenv("FIX_USER", "alice")
    monkeypatch.setenv("FIX_PASSWORD", "sésame")


def test_hello_comes_from_the_config_and_each_start_is_a_logon(tmp_path):
    config = 'name = "acme"\nengine_version = "3"\n[readings]\namend-reduction = "loses"'
    with connected(tmp_path, config=config) as (engine, acceptor):
        engine.stop(politely=True)
        assert events(engine.ask(CROSS)) == CROSSED
    hello = engine.hello
    assert (hello.name, hello.version, hello.rulebooks) == ("acme", "3", ("price-time",))
    assert hello.readings == {"amend-reduction": "loses"}
    assert [(m[34], m[141], m[108]) for m in acceptor.of_type("A")] == [("1", "Y", "30")] * 2
    assert len(acceptor.of_type("5")) == 2


@pytest.mark.parametrize("lost", [3, 4, 5, 6, 7])
def test_a_lost_report_or_heartbeat_is_asked_for_again(tmp_path, lost):
    class Loses(Gateway):
        def transmit(self, kind, data):
            if len(self.sent) != lost:
                super().transmit(kind, data)
            elif kind == "0":
                self.send("0", {})

    with connected(tmp_path, Loses) as (engine, acceptor):
        assert events(engine.ask(CROSS)) == CROSSED
    assert [(m[7], m[16]) for m in acceptor.of_type("2")] == [(str(lost), "0")]


def test_a_lost_order_is_resent_and_a_test_request_is_gap_filled(tmp_path):
    class Deaf(Gateway):
        def sequence(self, message):
            if message[34] != "3" or 43 in message:
                super().sequence(message)

    with connected(tmp_path, Deaf) as (engine, acceptor):
        assert events(engine.ask(CROSS)) == CROSSED
    first, again, _ = acceptor.of_type("D")
    assert (again[34], again[43], again[122], again[11]) == ("3", "Y", first[52], first[11])
    assert [(m[34], m[43], m[123], m[36]) for m in acceptor.of_type("4")] == [("4", "Y", "Y", "5")]


def test_gaps_on_both_sides_at_once(tmp_path):
    class Both(Gateway):
        def sequence(self, message):
            if message[34] != "3" or 43 in message:
                super().sequence(message)
            else:
                self.sent.append(("0", {}))

    with connected(tmp_path, Both) as (engine, _):
        assert events(engine.ask(CROSS)) == CROSSED


def test_duplicates_a_sequence_reset_and_split_messages_change_nothing(tmp_path):
    class Untidy(Gateway):
        def on_order(self, message):
            self.connection.sendall(self.encode("4", 1, {36: len(self.sent) + 4}))
            self.sent += [("0", {})] * 3
            super().on_order(message)
            self.resend(1)

        def transmit(self, kind, data):
            for byte in data:
                self.connection.sendall(bytes([byte]))

    with connected(tmp_path, Untidy) as (engine, _):
        assert events(engine.ask(CROSS)) == CROSSED


def test_test_requests_are_answered_and_heartbeats_sent_while_waiting(tmp_path):
    class Tests(Gateway):
        def on_order(self, message):
            self.send("1", {112: "there?"})

    with connected(tmp_path, Tests, "heartbeat = 1", timeout=1.5) as (engine, acceptor):
        engine.ask(CROSS)
    answer, *later = [m for m in acceptor.received[4:] if m[35] in "01"]
    assert answer[112] == "there?"
    assert later


def test_a_session_dropped_while_the_suite_was_idle_is_no_fault(tmp_path):
    with connected(tmp_path, config="heartbeat = 1") as (engine, acceptor):
        time.sleep(1.25)
        acceptor.gateways[0].hang_up()
        assert events(engine.ask(CROSS)) == CROSSED


def test_cancels_left_over_from_an_earlier_logon_are_passed_over(tmp_path):
    class CancelsOnDisconnect(Gateway):
        def on_order(self, message):
            for earlier in self.acceptor.gateways[:-1]:
                for ticket in earlier.tickets.values():
                    self.send(*self.report(ticket, "4"))
            super().on_order(message)

    with connected(tmp_path, CancelsOnDisconnect) as (engine, _):
        engine.ask(CROSS[:2])
        engine.stop()
        assert events(engine.ask(CROSS)) == CROSSED


def test_a_busy_comp_id_is_tried_again_or_passed_over(tmp_path):
    class Busy(Gateway):
        def on_logon(self, message):
            if message[49] == "ONE" or len(self.acceptor.gateways) < 3:
                return self.hang_up()
            super().on_logon(message)

    with Acceptor(tmp_path, Busy) as acceptor:
        fix_opener(acceptor.config(sender='["ONE", "TWO"]'), 10)().close(True)
    assert [m[49] for m in acceptor.of_type("A")] == ["ONE", "TWO", "ONE", "TWO"]


@pytest.mark.usefixtures("credentials")
@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda g, m: g.send("5", {58: f"bad {m[553]}/{m[554]}"}), r"logged out: bad \*+/\*+$"),
        (lambda g, m: g.send("0", {}), "answered Logon with a message of type 0"),
        (lambda g, m: g.send("A", {49: "OTHER"}), "must be 'VENUE', not 'OTHER'"),
        (lambda g, m: g.transmit("", b"8=FIX.4.2\x019=5\x01"), "speaks FIX.4.2, not FIX.4.4"),
        (lambda g, m: None, "no answer to Logon within 0.5 s"),
    ],
)
def test_a_failed_logon_is_an_input_error_and_is_not_repeated(tmp_path, answer, cause):
    gateway = type("Refuses", (Gateway,), {"on_logon": answer})
    with Acceptor(tmp_path, gateway) as acceptor, pytest.raises(InputError, match=cause):
        fix_opener(acceptor.config(CREDENTIALS), 0.5)()
    assert len(acceptor.gateways) == 1


def test_a_refused_connection_is_an_input_error(tmp_path):
    acceptor = Acceptor(tmp_path)
    acceptor.listener.close()
    with socket.socket() as acceptor.listener:
        acceptor.listener.bind(("127.0.0.1", 0))  # ours, but not listening
        with pytest.raises(InputError, match=r"venue\.toml: cannot connect"):
            fix_opener(acceptor.config(), 10)()


@pytest.mark.usefixtures("credentials")
@pytest.mark.parametrize("tag", [554, 96])
def test_credentials_are_sent_and_never_shown(tmp_path, tag):
    class Echoes(Gateway):
        def on_order(self, message):
            if message[54] == "2":
                return self.send("3", {45: message[34], 58: "x" * 317 + "sésame"})
            self.send("5", {58: "alice may not use sésame"})

    with connected(tmp_path, Echoes, f"{CREDENTIALS}password_tag = {tag}") as (engine, acceptor):
        transcript = engine.ask(CROSS)
    [logon] = acceptor.of_type("A")
    assert (logon[553], logon[tag], logon.get(95)) == (
        "alice",
        "sésame",
        "7" if tag == 96 else None,
    )
    assert f"{tag}=***" in transcript.log_tail
    assert "alice" not in repr(transcript)
    assert "sé" not in repr(transcript)
