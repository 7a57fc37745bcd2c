"""Habits that real gateways have, which must pass, and faults that they have, which must fail."""

import queue
import subprocess
import sys
import threading
import time
from decimal import Decimal

import pytest
from support.fix_mock.habits import Habits
from support.fix_mock.markets import LISTED, MATCHER, faulty
from support.fix_mock.venue import Refusal, Venue

BRIEFLY = ["--only", "fuzz", "--scenarios", 6]
ONE_SYMBOL = Habits(listed=LISTED[:1])
WIDE = Habits(listed=[{"symbol": "X", "tick": "0.01", "lot": 1, "lowest": "1", "highest": "3000"}])


@pytest.fixture
def run(front):
    def run(venue, *flags, **keys):
        with front(venue) as site:
            venue.deliver = site.deliver
            return site.test(*(flags or BRIEFLY), **keys)

    return run


def passes(result):
    assert result.status == 0, result.said
    return result


def stops_saying(result, *words):
    assert (result.status, [word for word in words if word not in result.said]) == (2, []), (
        result.said
    )
    assert not result.report.get("failures")


def test_a_price_truncated_in_floating_point_fails(run):
    class Truncates(Venue):
        def answer(self, message):
            if 44 in message and Decimal(message[44]) % Decimal("0.01") == 0:
                message[44] = str(Decimal(int(float(message[44]) * 100)) / 100)
            return super().answer(message)

    result = run(Truncates(MATCHER, WIDE), "--only", "fuzz", "--scenarios", 30, "--fail-fast")
    assert result.status == 1, result.said


class Separate(Venue):
    """The gateway refuses a cancel of an unknown order itself, and queues all else."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.queue = queue.SimpleQueue()
        threading.Thread(target=self.match, daemon=True).start()

    def answer(self, message):
        if message[35] == "F" and message[41] not in self.tickets:
            return super().answer(message)
        self.queue.put(message)
        return []

    def match(self):
        while message := self.queue.get():
            time.sleep(0.002)
            self.deliver(Venue.answer(self, message))


def test_the_set_up_check_finds_the_barrier_that_reaches_the_matcher(run):
    result = passes(run(Separate(MATCHER, ONE_SYMBOL), "--only", "fuzz", "--scenarios", 2))
    assert "The order barrier ends each reply" in result.said


def test_a_named_barrier_that_is_not_sound_is_refused_for_one_that_is(run):
    stops_saying(run(Separate(MATCHER, ONE_SYMBOL), barrier="cancel"), 'set barrier = "order"')


def test_a_pending_cancel_is_waited_out(run):
    class Pends(Venue):
        def change(self, message):
            ticket = self.tickets.get(message[41])
            if message[35] != "F" or not (ticket and ticket.leaves):
                return super().change(message)
            pending = self.report(ticket, "6", {11: message[11], 41: message[41], 39: "6"})
            threading.Timer(0.005, lambda: self.deliver(Venue.change(self, message))).start()
            return [pending]

    passes(run(Pends(MATCHER, ONE_SYMBOL), "--only", "fuzz", "--scenarios", 4, features=["limit"]))


def test_a_cancel_refused_in_clearing_is_said_and_is_no_leak(run):
    class Keeps(Venue):
        def cancel(self, ticket):
            if ticket.filled and ticket.terms["price"] not in ("2000", "3000"):
                raise Refusal("Partly filled orders stand")
            return super().cancel(ticket)

    result = run(
        Keeps(MATCHER, ONE_SYMBOL), "--only", "fuzz", "--scenarios", 12, features=["limit"]
    )
    assert "refused to cancel an open order: Partly filled orders stand" in passes(result).said


class Miscounts(Venue):
    def report(self, ticket, exec_type, more=None):
        wrong = {14: ticket.total} if exec_type == "0" else {}
        return super().report(ticket, exec_type, (more or {}) | wrong)


def test_a_wrong_cum_qty_is_one_finding_and_hides_no_other(run):
    alone = run(Miscounts(MATCHER), "--only", "vectors")
    assert alone.failures == ["fix.cum-qty/order-state"]
    assert sum(rule["status"] == "passed" for rule in alone.report["rules"]["price-time"]) >= 15
    both = run(Miscounts(faulty("incoming-price")), "--only", "vectors")
    assert both.failures == ["core.resting-price/price", "fix.cum-qty/order-state"]


def test_a_fill_that_is_never_reported_is_a_finding_about_that_order(run):
    class Forgets(Venue):
        def consequences(self, events):
            reports = super().consequences(events)
            return reports[:-1] if sum(e["event"] == "trade" for e in events) > 2 else reports

    result = run(Forgets(MATCHER), "--only", "vectors", "--fail-fast")
    assert result.failures == ["fix.fill-reported/order-state"], result.said


class Strict(Venue):
    """It wants Parties on an order, and no OrderID on a cancel or a replace."""

    def answer(self, message):
        if 37 in message:
            problem = "OrderID is not defined"
        elif message[35] == "D" and (message.get(453), message.get(48)) != ("1", message[55]):
            problem = "Parties or SecurityID is missing"
        else:
            return super().answer(message)
        fields = {45: message[34], 372: message[35], 379: message[11], 380: 5, 58: problem}
        return [(message[49], "j", fields)]


PARTIES = {48: "{symbol}", 453: [{448: "{member}", 447: "D", 452: "1"}]}


def test_tags_may_be_taken_off_and_may_hold_the_symbol_or_a_group(run):
    tags = {"new": PARTIES, "cancel": {37: False}, "replace": {37: False}}
    passes(run(Strict(MATCHER, ONE_SYMBOL), tags=tags))


def test_a_business_reject_of_one_kind_of_request_is_not_blamed_on_matching(run):
    result = run(Strict(MATCHER), tags={"new": PARTIES, "cancel": {37: False}})
    stops_saying(result, "OrderID is not defined", "'amend'", "[tags.replace]")


class Caps(Venue):
    def check_terms(self, ticket, terms, total):
        if Decimal(terms.get("price", 0)) * total > 2_000_000:
            raise Refusal("Order value is too large")
        super().check_terms(ticket, terms, total)


def test_a_cap_on_value_gets_advice_and_then_passes(run):
    flags = ["--only", "fuzz", "--scenarios", 25]
    stops_saying(run(Caps(MATCHER, ONE_SYMBOL), *flags), "'value' under [limits]")
    passes(run(Caps(MATCHER, ONE_SYMBOL), *flags, limits={"value": 2_000_000}))


class Throttles(Venue):
    """Thirty requests in a quarter of a second."""

    times = ()

    def answer(self, message):
        self.times = (*self.times[-30:], time.monotonic())
        if len(self.times) > 30 and self.times[-1] - self.times[0] < 0.25:
            return [(message[49], "j", {45: message[34], 372: "D", 380: 0, 58: "Throttled"})]
        return super().answer(message)


def test_a_throttle_gets_advice_and_then_passes(run):
    stops_saying(run(Throttles(MATCHER)), "throttles the suite", "Set 'rate'")
    passes(run(Throttles(MATCHER), "--only", "fuzz", "--scenarios", 1, rate=60))


def test_pytest_workers_may_not_share_listed_symbols(front):
    with front(Venue(MATCHER, ONE_SYMBOL)) as site:
        command = [sys.executable, "-m", "pytest", "-n2", f"--itayose-engine={site.engine()}"]
        done = subprocess.run(command, capture_output=True, text=True, cwd=site.folder)
    assert (done.returncode != 0, "-n cannot share" in done.stdout + done.stderr) == (True, True)
    assert site.venue.tickets == {}
