"""Faults of kinds that plain random scenarios miss, and the means by which they are found."""

from itertools import islice

import pytest
from support import MINIMAL, campaign, fuzz, itayose, report_of

from itayose.properties.faults import Fault, faulty_engine
from itayose.properties.faults.patching import Patch
from itayose.properties.scenarios import SendConstraints
from itayose.protocol.features import FEATURES

ARRIVES = "order.arrival = order.turn = market.take_arrival_number()"
# fmt: off
KINDS = [
    ("an id's size is its time", "price-time", "core.time-priority",
     "entry.py", ARRIVES, "order.arrival = order.turn = int(order.id)"),
    ("a level's total ignores fills", "price-time", "core.depth",
     "exchange.py", "total(level)", "sum(vars(market).setdefault(o.id, o.qty) for o in level)"),
    ("a refused amendment still reduces", "price-time", "core.",
     "entry.py", "        return market.trace.reject(id, rule)\n    rule, outcome =",
     "        order.qty = min(order.qty, amended.qty if amended.qty > 0 else order.qty)\n"
     "        return market.trace.reject(id, rule)\n    rule, outcome ="),
    ("a triggered stop forgets its condition", "ose-2011", "ose.stop",
     "stops.py", "    stop.arrival = stop.turn =",
     "    stop.condition = None if stop.price else stop.condition\n    stop.arrival = stop.turn ="),
    ("a halt leaves the disclosure's timer", "tse-2024", "tse.halt",
     "tse/day.py", "= Halt(until)", "= Halt(until or (stock.halt and stock.halt.until))"),
    ("a halt ends at midnight", "ose-2014", "ose.dcb",
     "ose/dcb.py", "contract.clock.now + length",
     "min(contract.clock.now + length, "
     "contract.clock.now.replace(hour=23, minute=59, second=59) + length / 30)"),
]
# fmt: on


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind[0])
def test_a_kind_of_fault_is_found_with_a_small_case(kind):
    name, rulebook, rule, *patch = kind
    engine = faulty_engine(Fault(name, rulebook, rule, (Patch(*patch),)))
    (finding,) = fuzz(engine, rulebook, 499, fail_fast=True).findings
    assert any(each.startswith(rule) for each in finding.rules)
    assert finding.size <= 8


@pytest.mark.parametrize("rulebook", ["price-time", "tse-2025", "ose-2026"])
def test_aiming_reaches_most_situations_and_far_more_than_chance_does(rulebook):
    each, count = campaign(rulebook), 40 if rulebook == "price-time" else 250
    listed = set(each.situations(FEATURES))
    # With no clock there are so few situations that one stream's luck would decide it.
    streams = "123" if rulebook == "price-time" else "1"

    def reached(**aims):
        runs = (each.scenarios(stream, SendConstraints(FEATURES), {}, **aims) for stream in streams)
        found = (
            {s for scenario in islice(run, count) for s in scenario.situations} for run in runs
        )
        return sum(len(situations & listed) for situations in found) / len(streams)

    by_chance = reached(situations=[("op", "limit", "nowhere")])
    assert reached() > max(0.7 * len(listed), 1.2 * by_chance)


def test_a_run_reports_the_situations_and_says_if_no_large_book_was_sent():
    flags = ("test", "--engine", MINIMAL, "--only", "fuzz", "--scenarios", "2", "--seed", "1")
    report = report_of(*flags)
    reached = report["situations"]["price-time"]
    assert 0 < len(reached["unreached"]) < reached["reachable"]
    assert not any("stop" in name for name in reached["unreached"])
    assert "Untested: a book of over 16,384 orders" in itayose(*flags).stdout
