"""What a scenario reaches in the oracle. Nothing here knows any one rule."""

import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import combinations
from unittest.mock import patch

from itayose.oracle import prices
from itayose.oracle.book import Order
from itayose.oracle.exchange import Oracle
from itayose.oracle.messages import QUERIES, Request
from itayose.oracle.trace import Answer
from itayose.properties.scenarios import Scenario
from itayose.protocol.features import is_rejection

from .slips import Slip, Values, kind_of, slips_between, values_in

Signal = tuple[str, ...]
"""Something reached. Its first word says what sort of thing."""

RECENT_REPLIES = 3
LARGE = 2**31
TERMS = ("type", "price", "condition", "valid_until")
"""An order whose terms have changed has *turned* into another kind."""

_rows: set[tuple[str, int, Decimal]] = set()
"""Each function that has looked in a table for the latest request, with the table and the value."""


@contextmanager
def watching_tables() -> Iterator[None]:
    look_up = prices.look_up

    def noting(table: prices.Rows, price: Decimal) -> Decimal:
        _rows.add((sys._getframe(1).f_code.co_qualname, id(table), value := look_up(table, price)))
        return value

    with ExitStack() as stack:
        for name, module in list(sys.modules.items()):
            if name.startswith("itayose.oracle") and getattr(module, "look_up", None) is look_up:
                stack.enter_context(patch.object(module, "look_up", noting))
        yield


@dataclass
class Reach:
    signals: dict[Signal, tuple[int, ...]] = field(default_factory=dict)
    """Each with the requests at which it is first reached."""
    slips: list[tuple[int, list[str], Slip]] = field(default_factory=list)
    """Each with the request that it would follow, and the rules that acted on that."""


def reach_of(scenario: Scenario) -> Reach:
    oracle, reach, before = Oracle(), Reach(), Values()
    acted: list[list[str]] = []
    changes: dict[str, set[tuple[str, str]]] = {}
    first_rows: dict[object, Decimal] = {}
    for step, request in enumerate(scenario.requests):
        _rows.clear()
        op, answer = request["op"], oracle.answer(request)
        rules = sorted({*answer.rules})
        found = [*_of_rules(op, answer, acted), *_of_rows(request, rules, first_rows)]
        found += _of_orders(request, answer, before, changes) if op not in QUERIES else ()
        for signal in found:
            reach.signals.setdefault(signal, (step,))
        if op in QUERIES:
            continue
        after = values_in(oracle)
        for slip in slips_between(before, after, request.get("id")):
            if slip.sort[-1] == "unchanged":
                ways = [op] if "the " in slip.sort[0] and slip.field in TERMS else rules
                changes.setdefault(slip.record, set()).update((slip.field, way) for way in ways)
            reach.slips.append((step, rules or [op], slip))
        acted += [] if is_rejection(answer) else [rules]
        before = after
    return reach


def _roughly(times: int) -> str:
    return f"{2 ** min(times.bit_length(), 5) // 2}+"


def _of_rules(op: str, answer: Answer, acted: list[list[str]]) -> Iterator[Signal]:
    """Rules that were checked in one reply, and rules that acted soon after one another."""
    rules, events = Counter(answer.rules), answer.expect.get("events", [])
    checked = {rule if is_met else f"not {rule}" for rule, is_met in answer.checks}
    for pair in combinations(sorted(checked.union(rules)), 2):
        yield "together", op, *pair
    recent = {rule for each in acted[-RECENT_REPLIES:] for rule in each}
    spread = len({event.get("price") for event in events})
    for rule, times in rules.items():
        yield "times", op, rule, _roughly(times)
        yield "events", op, rule, _roughly(len(events)), _roughly(spread)
        yield from (("after", rule, first) for first in sorted(recent))


def _of_rows(request: Request, rules: list[str], first: dict[object, Decimal]) -> Iterator[Signal]:
    """Tables that give a symbol another value than they did earlier in the scenario."""
    for reader, table, value in sorted(_rows, key=lambda row: row[::2]) * ("symbol" in request):
        if (was := first.setdefault((request["symbol"], reader, table), value)) != value:
            way = "up" if value > was else "down"
            yield from (("row", reader, way, request["op"], rule) for rule in rules)


def _of_orders(
    request: Request, answer: Answer, before: Values, changes: dict[str, set[tuple[str, str]]]
) -> Iterator[Signal]:
    """Orders that some rule has changed, and that are now named, or trade, or lapse."""
    said = str([request.get("id"), answer.expect])
    for name, (order, _) in before.items():
        if isinstance(order, Order) and repr(order.id) in said:
            is_named = order.id == request.get("id")
            hows = [request["op"]] if is_named else sorted({*answer.rules})
            yield "order", kind_of(order), hows[-1], "large" * (order.qty + order.traded >= LARGE)
            for changed, rule in sorted(changes.get(name, ())):
                is_repriced = (changed, rule) == ("price", "amend")
                sort = "turned" if changed in TERMS and not is_repriced else "changed"
                seen = hows if sort == "turned" else hows[-1:]
                yield from ((sort, kind_of(order), changed, rule, how) for how in seen)
