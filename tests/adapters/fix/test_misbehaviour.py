"""An acceptor that misbehaves gives a breakdown, at the request that met it."""

import os
import signal
from contextlib import suppress
from random import Random

import pytest
from support.fix_mock.acceptor import Gateway, frame
from support.fix_mock.requests import CROSS, connected

from itayose.adapters.fix import connection, scenario
from itayose.adapters.fix.errors import Broken
from itayose.adapters.fix.wire import Decoder
from itayose.adapters.interrupts import Interrupted, deferred_interrupts


def on_the_buy(misbehave):
    """A gateway that calls `misbehave` with the reports that it should have sent."""

    class Misbehaves(Gateway):
        def on_order(self, message):
            if message[54] == "2":
                return super().on_order(message)
            misbehave(self, [fields for _, fields in self.answer(message)])

    return Misbehaves


def raw(data):
    return lambda gateway, reports: gateway.transmit("", data)


def sending(choose):
    return lambda gateway, reports: [gateway.send("8", each) for each in choose(reports)]


def last_with(changes):
    return sending(lambda reports: [*reports[:-1], reports[-1] | changes])


def forever(act, first=lambda gateway, reports: None):
    def misbehave(gateway, reports):
        first(gateway, reports)
        while True:
            act(gateway, reports)

    return misbehave


def framed(body):
    return raw(frame("FIX.4.4", body))


HANGS = {
    "silence": (sending(lambda reports: []), "neither accepted nor rejected"),
    "pending for ever": (sending(lambda r: [r[0] | {150: "A"}]), "neither accepted nor rejected"),
    "heartbeats": (forever(lambda gateway, _: gateway.send("0", {})), "no reply within"),
    "a gap never filled": (forever(lambda g, _: g.send("0", {34: 10**17})), "no reply within"),
}
CRASHES = {
    "disconnect": (lambda gateway, _: gateway.hang_up(), "closed the connection"),
    "logout": (lambda gateway, _: gateway.send("5", {58: "bye\x1b[2J"}), r"out: bye\x1b[2J"),
}
MALFORMED = {
    "garbage": (raw(b"\xff\x00 what?"), "do not begin a FIX.4.4 message"),
    "checksum": (raw(b"8=FIX.4.4\x019=5\x0135=0\x0110=000\x01"), "CheckSum (10) is 000"),
    "short length": (raw(b"8=FIX.4.4\x019=3\x0135=0\x0110=000\x01"), "BodyLength"),
    "huge length": (raw(b"8=FIX.4.4\x019=999999999\x01"), "BodyLength"),
    "endless length": (raw(b"8=FIX.4.4\x019=" + b"0" * 100), "BodyLength"),
    "endless message": (
        forever(raw(b"x" * 4096), first=raw(b"8=FIX.4.4\x019=60000\x0135=8\x0158=")),
        "BodyLength",
    ),
    "not fields": (framed(b"35=8\x01what=1\x01"), "tag=value"),
    "raw data overruns": (framed(b"35=8\x0195=99\x0196=x\x01"), "tag=value"),
    "no type": (framed(b"49=VENUE\x01"), "MsgType"),
    "number goes back": (last_with({34: 2}), "went back"),
    "huge sequence number": (last_with({34: "9" * 5000}), "MsgSeqNum"),
    "reset goes back": (lambda gateway, _: gateway.send("4", {36: 1}), "NewSeqNo"),
    "resend of the future": (lambda g, _: g.send("2", {7: 999, 16: 0}), "asks again"),
    "second logon": (lambda gateway, _: gateway.send("A", {}), "second Logon"),
    "stray reject": (lambda gateway, _: gateway.send("3", {45: 1}), "nothing outstanding"),
    "unknown id": (last_with({11: "nobody"}), "unknown order"),
    "unknown symbol": (last_with({55: "ELSE"}), "one symbol"),
    "unknown side": (last_with({54: "9"}), "Side (54)"),
    "unknown kind": (last_with({150: "Z"}), "ExecType (150)"),
    "bust": (last_with({20: "1"}), "corrects"),
    "huge size": (last_with({32: "9" * 5000}), "LastQty (32)"),
    "fractional size": (last_with({32: "1.5"}), "must be whole"),
    "NaN": (last_with({31: "NaN"}), "LastPx (31)"),
    "exponent": (last_with({31: "1e999999999"}), "LastPx (31)"),
    "two prices": (last_with({31: "101"}), "disagree"),
    "flood of fills": (forever(sending(lambda reports: reports[1:])), "flood"),
    **{f"no tag {tag}": (last_with({tag: None}), f"({tag}) is missing")
       for tag in (11, 17, 31, 32, 34, 49, 54, 55, 150, 151)},
}  # fmt: skip
KINDS = {"hang": HANGS, "crash": CRASHES, "malformed": MALFORMED}


@pytest.mark.parametrize(("kind", "name"), [(k, name) for k in KINDS for name in KINDS[k]])
def test_breakdown(tmp_path, monkeypatch, kind, name):
    monkeypatch.setattr(scenario, "SPARE_REPORTS", 200)
    misbehave, detail = KINDS[kind][name]
    with connected(tmp_path, on_the_buy(misbehave)) as (engine, _):
        assert engine.ask(CROSS[:2]).engine_failure is None
        transcript = engine.ask(CROSS[2:], timeout=0.3 if kind == "hang" else 10)
    assert transcript.engine_failure.kind == kind
    assert detail in transcript.engine_failure.detail
    assert len(transcript.engine_failure.detail) < 400
    assert 0 < len(transcript.log_tail) < 5000


def test_questions_whose_answers_are_not_read_do_not_fill_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(connection, "MAX_UNSENT", 2**16)

    def ask(gateway, reports):
        gateway.send("1", {112: "x" * 60_000})

    with connected(tmp_path, on_the_buy(forever(ask))) as (engine, _):
        assert "does not read" in engine.ask(CROSS, timeout=60).engine_failure.detail


def test_an_acknowledgement_too_many_is_an_extra_reply(tmp_path):
    with connected(tmp_path) as (engine, acceptor):
        engine.ask(CROSS[:2])
        [gateway] = acceptor.gateways
        gateway.send(*gateway.sent[2])
        assert engine.has_more_to_say(0.03)
        assert engine.ask(CROSS).engine_failure.kind == "extra-reply"


def test_a_wait_can_be_interrupted(tmp_path):
    gateway = on_the_buy(lambda *_: os.kill(os.getpid(), signal.SIGTERM))
    interrupted = pytest.raises(Interrupted)
    with deferred_interrupts(), connected(tmp_path, gateway) as (engine, _), interrupted:
        engine.ask(CROSS, timeout=600)


def test_the_decoder_only_ever_reads_waits_or_refuses():
    rng = Random(1)
    for _ in range(3000):
        body = bytearray(b"35=8\x0134=7\x0195=3\x0196=a\x01b\x0158=text\x01")
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(body))
            body[at : at + rng.randint(0, 2)] = rng.choice(
                [b"", b"\x01", b"=", b"-", b"10=", b"\x018=", b"9" * 5000, rng.randbytes(2)]
            )
        decoder = Decoder("FIX.4.4")
        decoder.unread += frame("FIX.4.4", bytes(body))
        with suppress(Broken):
            assert decoder.next() is not None
