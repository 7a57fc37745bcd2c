"""Requests into FIX, reports into events, and knowing where a reply ends."""

import json
import subprocess
import threading
from contextlib import suppress

import pytest
from support import GENERIC, ITAYOSE, RESET, accepted, trade
from support.fix_mock.acceptor import Acceptor, Gateway, QueuedGateway
from support.fix_mock.requests import CROSS, CROSSED, connected, events, new

from itayose.protocol.errors import InputError


def run_suite(acceptor, *flags, config=""):
    command = [*ITAYOSE, "test", "--seed", "1", "--json", "-"]
    command += ["--engine", f"fix:{acceptor.config(config)}", *flags]
    done = subprocess.run(command, cwd=acceptor.folder, capture_output=True, text=True, timeout=120)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize(
    ("version", "barrier"), [("FIX.4.2", "test-request"), ("FIX.4.4", "cancel")]
)
def test_a_right_engine_passes_the_suite(tmp_path, version, barrier):
    with Acceptor(tmp_path, version=version) as acceptor:
        status, report, said = run_suite(acceptor, "--time", "0.5", config=f'barrier = "{barrier}"')
    assert status == 0, said
    assert json.loads(report)["verdict"] == "pass"
    assert all(acceptor.of_type(kind) for kind in "DFG5")


def test_a_fault_behind_the_gateway_fails_the_suite(tmp_path):
    class TakesOrderQtyForOpenQty(Gateway):
        def change(self, book, message):
            if message[35] == "G" and (ticket := self.tickets.get(message[41])):
                message = message | {38: int(message[38]) + ticket.filled}
            return super().change(book, message)

    with Acceptor(tmp_path, TakesOrderQtyForOpenQty) as acceptor:
        status, report, _ = run_suite(acceptor, "--only", "vectors", "--fail-fast")
    assert status == 1
    assert "core.amend" in report


def test_an_amend_sends_the_total_quantity_and_follows_the_chain_of_ids(tmp_path):
    amend = {"op": "amend", "id": "a", "symbol": "X"}
    requests = [RESET, new("a", "sell", 10), new("b", "buy", 4)]
    requests += [amend | {"qty": 3}, amend | {"price": "101"}, amend | {"qty": 0}]
    with connected(tmp_path) as (engine, acceptor):
        replies = events(engine.ask(requests))
    assert [reply[0]["event"] for reply in replies[3:]] == ["accepted", "accepted", "rejected"]
    sent = acceptor.of_type("G")
    assert [(m[38], m[44]) for m in sent] == [("7", "100"), ("7", "101"), ("4", "101")]
    assert [m[41] for m in sent] == [acceptor.of_type("D")[0][11], sent[0][11], sent[1][11]]


def test_only_a_live_duplicate_repeats_its_id_and_each_reset_has_new_symbols(tmp_path):
    again = new("a", "sell", 2)
    with connected(tmp_path) as (engine, acceptor):
        engine.ask([RESET, again, again, new("b", "buy", 2), again, RESET, again])
    first, duplicate, _, reused, after_reset = acceptor.of_type("D")
    assert first[11] == duplicate[11]
    assert len({first[11], reused[11], after_reset[11]}) == 3
    assert first[55] == reused[55] != after_reset[55]


def is_fill(report):
    return report[1].get(150) == "F"


def by_side(reports, first):
    return sorted(reports, key=lambda report: (is_fill(report), report[1][54] != first))


def one_report_for_the_taker(reports):
    takers = [r for r in reports if is_fill(r) and r[1][54] == "1"]
    whole = [("8", last | {32: last[14]}) for _, last in takers[-1:]]
    return [report for report in reports if report not in takers] + whole


STYLES = {
    "buys first": lambda reports: by_side(reports, "1"),
    "sells first": lambda reports: by_side(reports, "2"),
    "one report for the taker": one_report_for_the_taker,
    "no New before a fill": lambda reports: reports[1:] or reports,
    "pending first": lambda reports: [("8", reports[0][1] | {150: "A"}), *reports],
    "with news": lambda reports: [("B", {148: "hello"}), *reports],
    "possible resends": lambda reports: reports + [("8", r | {97: "Y"}) for _, r in reports],
    "decimal sizes": lambda reports: [
        ("8", r | {32: f"{r[32]}.00"} if 32 in r else r) for _, r in reports
    ],
}


@pytest.mark.parametrize("style", STYLES)
def test_each_way_of_reporting_gives_the_same_trades(tmp_path, style):
    class Styled(Gateway):
        def answer(self, message):
            return STYLES[style](super().answer(message))

    requests = [RESET, new("a", "sell", 1), new("b", "sell", 2), new("c", "buy", 3)]
    with connected(tmp_path, Styled) as (engine, _):
        last = events(engine.ask(requests))[-1]
    assert last == [accepted("c"), trade("c", "a", 1), trade("c", "b", 2)]


@pytest.mark.parametrize("barrier", ["test-request", "cancel"])
@pytest.mark.parametrize(
    "refusal",
    [
        lambda m: ("3", {45: m[34], 58: "no"}),
        lambda m: ("j", {45: m[34], 372: m[35], 380: 0, 58: "no"}),
        lambda m: ("j", {379: m[11], 372: m[35], 380: 0, 58: "no"}),
        lambda m: ("j", {372: m[35], 380: 0, 58: "no"}),
    ],
)
def test_session_and_business_rejects_are_rejections(tmp_path, refusal, barrier):
    class Refuses(Gateway):
        def answer(self, message):
            return [refusal(message)]

    requests = [RESET, new("a", "buy", 1), {"op": "cancel", "id": "a", "symbol": "X"}]
    with connected(tmp_path, Refuses, f'barrier = "{barrier}"') as (engine, _):
        replies = events(engine.ask(requests))
    assert replies[1:] == [[{"event": "rejected", "id": "a", "reason": "no"}]] * 2


def test_no_text_can_add_a_field(tmp_path):
    nasty = "x\x0144=1\x0110=000\x01{lot}売"
    reset = RESET | {"instruments": [GENERIC | {"symbol": nasty}]}
    tags = '[tags.order]\n1 = "{member}"\n[tags.header]\n57 = "DESK"\n[tags.logon]\n9001 = "Y"'
    with connected(tmp_path, config=tags) as (engine, acceptor):
        replies = events(engine.ask([reset, new(nasty, "buy", 1, symbol=nasty, member=nasty)]))
    assert replies[1] == [accepted(nasty)]
    [order] = acceptor.of_type("D")
    assert order[44] == "100"
    assert order[1] == "x%0144%3D1%0110%3D000%01%7Blot%7D%E5%A3%B2"
    assert all(message[57] == "DESK" for message in acceptor.received)
    assert acceptor.of_type("A")[0][9001] == "Y"


class FillsLater(Gateway):
    """It acknowledges at once, and reports what follows from another thread."""

    def on_order(self, message):
        first, *rest = self.answer(message)
        self.send(*first)
        threading.Timer(0.05, self.send_all, [rest]).start()

    def send_all(self, reports):
        with suppress(OSError):
            for report in reports:
                self.send(*report)


@pytest.mark.parametrize("gateway", [QueuedGateway, FillsLater])
def test_a_barrier_that_does_not_hold_gives_no_verdict(tmp_path, gateway):
    with connected(tmp_path, gateway) as (engine, _), pytest.raises(InputError, match="'settle'"):
        engine.ask_one_by_one(CROSS)


def test_the_suite_does_not_blame_a_right_engine_for_late_fills(tmp_path):
    with Acceptor(tmp_path, FillsLater) as acceptor:
        status, _, said = run_suite(acceptor, "--only", "vectors")
    assert status == 2
    assert "'settle'" in said
    assert not list(tmp_path.glob("itayose-failures/*"))


@pytest.mark.parametrize(
    ("gateway", "config"), [(QueuedGateway, 'barrier = "cancel"'), (FillsLater, "settle = 0.3")]
)
def test_asynchronous_gateways_can_be_judged(tmp_path, gateway, config):
    with connected(tmp_path, gateway, config) as (engine, _):
        assert events(engine.ask(CROSS)) == CROSSED
