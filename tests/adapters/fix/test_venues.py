"""The command line against whole venues: order states, the set-up check, listed symbols and TLS."""

import signal
import subprocess
import threading

import pytest
from support import ITAYOSE
from support.fix_mock.certificates import Certificates
from support.fix_mock.front import mock_front
from support.fix_mock.habits import Habits
from support.fix_mock.markets import LISTED, MATCHER
from support.fix_mock.venue import Refusal, Venue

BRIEFLY = ["--only", "fuzz", "--scenarios", 3, "--fail-fast"]
ONE_SYMBOL = Habits(listed=LISTED[:1])


def run(folder, venue, *flags, **keys):
    with mock_front(venue, folder) as site:
        return site.test(*(flags or BRIEFLY), **keys)


@pytest.mark.parametrize(
    ("rule", "wrong"),
    [
        ("fix.cum-qty", lambda fill: {14: 0}),
        ("fix.leaves-qty", lambda fill: {151: fill[151] + 1}),
        ("fix.avg-px", lambda fill: {6: f"1{fill[6]}"}),
        ("fix.ord-status", lambda fill: {39: "0"}),
    ],
)
def test_a_fill_that_misstates_its_order_fails_under_its_own_rule(tmp_path, rule, wrong):
    class Misstates(Venue):
        def report(self, *arguments):
            owner, kind, fields = super().report(*arguments)
            return owner, kind, fields | (wrong(fields) if 32 in fields else {})

    result = run(tmp_path, Misstates(MATCHER))
    assert result.status == 1, result.said
    assert result.failures == [f"{rule}/order-state"]


def test_workers_may_not_share_listed_symbols(tmp_path):
    result = run(tmp_path, Venue(MATCHER, ONE_SYMBOL), "--jobs", 2)
    assert (result.status, "-n cannot share" in result.said) == (2, True)


class RefusesCancels(Venue):
    def cancel(self, ticket):
        raise Refusal("Account is required")


@pytest.mark.parametrize(
    ("venue", "keys", "words"),
    [
        (
            Venue(MATCHER, ONE_SYMBOL),
            {"symbols": None},
            ["at the symbol", "Unknown symbol", "'symbols'"],
        ),
        (
            Venue(MATCHER, ONE_SYMBOL),
            {"symbols": LISTED[1:2]},
            ["1306", "Unknown symbol", "the symbol's name"],
        ),
        (Venue(MATCHER, Habits(needed_tag=528)), {}, ["at the order", "Tag 528", "[tags.new]"]),
        (RefusesCancels(MATCHER), {}, ["at the cancel", "Account is", "[tags.cancel]"]),
        (RefusesCancels(MATCHER, ONE_SYMBOL), {}, ["7203", "Account is", "[tags.cancel]"]),
        (
            Venue(MATCHER, Habits(stops_self_trades=True)),
            {},
            ["at the trade", "Self-trade prevented", "[second]"],
        ),
    ],
    ids=["symbol", "listed symbol", "order", "cancel", "cancel on a listed symbol", "trade"],
)
def test_the_set_up_check_says_what_to_change(tmp_path, venue, keys, words):
    result = run(tmp_path, venue, **keys)
    assert result.status == 2
    assert [word for word in words if word not in result.said] == [], result.said


def session_reject(message, tag):
    return [(message[49], "3", {45: message[34], 371: tag, 58: "Not for this message"})]


def test_a_session_reject_of_a_valid_order_gives_no_verdict(tmp_path):
    class KnowsOnlyDayOrders(Venue):
        def new(self, message):
            return super().new(message) if message[59] == "0" else session_reject(message, 59)

    result = run(tmp_path, KnowsOnlyDayOrders(MATCHER), "--only", "vectors")
    assert (result.status, result.failures) == (2, [])
    assert "Not for this message (tag 59)" in result.said


def test_a_tag_that_cancels_refuse_is_left_off_those_that_clear_a_symbol(tmp_path):
    class Strict(Venue):
        def change(self, message):
            is_wrong = message[35] == "F" and 528 in message
            return session_reject(message, 528) if is_wrong else super().change(message)

    venue = Strict(MATCHER, Habits(needed_tag=528, listed=LISTED[:1]))
    result = run(tmp_path, venue, tags={"order": {528: "A"}})
    assert result.status == 0, result.said
    assert "Tag 528 of [tags.order] is left off cancels" in result.said
    assert venue.resting() == []


def test_a_listed_symbol_that_holds_a_strangers_order_gives_no_verdict(tmp_path):
    venue = Venue(MATCHER, ONE_SYMBOL)
    order = {35: "D", 49: "OTHER", 11: "theirs", 55: "7203", 54: "1", 38: 500, 40: "2", 44: "2100"}
    venue.answer(order)
    result = run(tmp_path, venue)
    assert result.status == 2
    assert "7203 is not empty" in result.said
    assert [(ticket.id, ticket.leaves) for ticket in venue.resting()] == [("theirs", 400)]


def test_a_cancelled_order_that_stays_in_a_listed_book_fails(tmp_path):
    class KeepsPartlyFilledOrders(Venue):
        def cancel(self, ticket):
            if not ticket.filled:
                return super().cancel(ticket)
            ticket.ended = "4"
            return "4", []

    venue = KeepsPartlyFilledOrders(MATCHER, ONE_SYMBOL)
    result = run(tmp_path, venue, "--only", "vectors", "--fail-fast")
    assert result.status == 1, result.said
    assert "sweep buys from o1" in result.said
    assert "FAIL core.cancel/" in result.said


@pytest.mark.parametrize("moment", ["in a scenario", "while it checks that the book is empty"])
def test_an_interrupt_leaves_no_order_behind(tmp_path, moment):
    interrupted = threading.Event()

    class Interrupts(Venue):
        def answer(self, message):
            reports = super().answer(message)
            is_a_check = message.get(44) == LISTED[0]["highest"]
            is_due = len(self.resting()) > 3 if moment == "in a scenario" else is_a_check
            if is_due and len(self.tickets) > 30 and not interrupted.is_set():
                interrupted.set()
                process.send_signal(signal.SIGINT)
            return reports

    with mock_front(Interrupts(MATCHER, ONE_SYMBOL), tmp_path) as site:
        command = [*ITAYOSE, "test", "--engine", site.engine(), "--only", "fuzz", "--seed", "1"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
            said = process.communicate(timeout=120)[0].decode()
    assert interrupted.is_set()
    assert "interrupted" in said
    assert site.venue.resting() == []


def test_tls_passes_only_with_the_authority(tmp_path):
    with mock_front(Venue(MATCHER), tmp_path, Certificates(tmp_path)) as site:
        trusting = site.test(*BRIEFLY, tls={"ca_file": "ca.pem"})
        doubting = site.test(*BRIEFLY, tls=True)
    assert trusting.status == 0, trusting.said
    assert doubting.status == 2
    assert "certificate is not trusted" in doubting.said
