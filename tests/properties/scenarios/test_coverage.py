"""Faults of kinds that plain random scenarios miss, and the means by which they are found."""

import pytest
from support import MINIMAL, fuzz, itayose, report_of

from itayose.properties.faults import Fault, faulty_engine
from itayose.properties.faults.patching import Patch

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
    ("an order that the exchange moved cannot be cancelled", "tse-2025", "core.cancel",
     "tse/itayose.py", "order.price = limit", "order.price, order.trigger = limit, 'moved'",
     "entry.py", '"core.cancel-dead", id not in market.live',
     '"core.cancel-dead", id not in market.live or market.live[id].trigger == "moved"'),
    ("a table's row outlasts a settlement", "ose-2026", "ose.",
     "ose/terms.py", "    theoretical: Price | None\n",
     "    theoretical: Price | None\n    first: Price | None = None\n",
     "ose/terms.py", "look_up(table, bases.base)", "look_up(table, bases.first or bases.base)",
     "ose/day.py", "replace(contract.bases, base=price)",
     "replace(contract.bases, base=price, first=contract.bases.first or contract.bases.base)"),
    ("an order amended to on-close skips a later check", "tse-2025", "tse.",
     "entry.py", "        was_in_the_book = ",
     "        amended.trigger = str(amended.condition != order.condition)\n"
     "        was_in_the_book = ",
     "tse/short_sales.py", 'stock.with_condition("on-close") if',
     '[o for o in stock.with_condition("on-close") if o.trigger != "True"] if'),
]
# fmt: on


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind[0])
def test_a_kind_of_fault_is_found_with_a_small_case(kind):
    name, rulebook, rule, *parts = kind
    patches = tuple(Patch(*parts[at : at + 3]) for at in range(0, len(parts), 3))
    engine = faulty_engine(Fault(name, rulebook, rule, patches))
    (finding,) = fuzz(engine, rulebook, 499, fail_fast=True).findings
    assert any(each.startswith(rule) for each in finding.rules)
    assert finding.size <= 8


def test_a_run_reports_the_situations_and_says_if_no_large_book_was_sent():
    flags = ("test", "--engine", MINIMAL, "--only", "fuzz", "--scenarios", "60", "--seed", "1")
    report = report_of(*flags)
    reached = report["situations"]["price-time"]
    assert 0 < len(reached["unreached"]) < reached["reachable"]
    assert not any(
        "core.stop" in name.replace("not core.stop", "") for name in reached["unreached"]
    )
    assert "Untested: a book of over 16,384 orders" in itayose(*flags).stdout
