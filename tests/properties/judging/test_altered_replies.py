"""Any one change to a right transcript fails, unless docs/protocol.md lists it as free."""

import copy
import random
from collections import Counter
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache
from typing import get_args

import pytest
from support import outcome_of, scenarios

from itayose.adapters.engine import Transcript
from itayose.adapters.oracle_engine import OracleEngine
from itayose.oracle.messages import INTERRUPTIONS, STATELESS, Op
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.oracle.terms import WITH_TABLES
from itayose.properties.diagnosis import write_up
from itayose.properties.judging import Judge
from itayose.properties.scenarios import CAMPAIGNS, Scenario, SendConstraints, after, every_row
from itayose.protocol.features import FEATURES
from itayose.runner.reports.story import plain_text
from itayose.vectors.library import under_every_rulebook

LONGEST = 40
WORDS = {
    "event": ["accepted", "rejected", "trade", "expired", "quote", "phase", "leg", "cross"],
    "phase": ["pre-open", "continuous", "pre-close", "halted", "closed"],
    "kind": ["special", "sequential", "none"],
    "side": ["buy", "sell"],
}
JUNK = [None, True, False, [], {}, "nonesuch", -1]


@cache
def samples(rulebook):
    """Scripts that end in a reply of each shape: its op, its kinds of event, and its freedoms."""
    vectors = [v for v in under_every_rulebook() if v.rulebook == rulebook and not v.readings]
    every = [Scenario.of(v.requests, rulebook, {}) for v in vectors]
    for campaign in (campaign for campaign in CAMPAIGNS if campaign.rulebook == rulebook):
        every += scenarios(rulebook, 10, campaign.kind)
    days = [
        each.requests for each in every if each.requests[:1] and each.requests[0]["op"] == "reset"
    ]
    every += [
        Scenario.of([*day[:3], {"op": op}], rulebook, {})
        for day in days[:1]
        for op in INTERRUPTIONS
    ]
    if rulebook in WITH_TABLES:
        every.append(
            Scenario.of(
                every_row(rulebook, SendConstraints(FEATURES), {}).requests[:1], rulebook, {}
            )
        )
    found = {}
    for scenario in every:
        for index, answer in enumerate(scenario.answers[:LONGEST]):
            kinds = frozenset(event["event"] for event in answer.expect.get("events", ()))
            swarm = (
                scenario.requests[index]["op"],
                kinds,
                answer.compared,
                "pools" in str(answer.expect),
            )
            found.setdefault(swarm, []).append(scenario.requests[: index + 1])
    return [Scenario.of(min(cases, key=len), rulebook, {}) for cases in found.values()]


def other_values(key, value, scenario):
    if key in WORDS:
        return WORDS[key]
    if key == "time":
        moment = datetime.fromisoformat(value)
        return [(moment + timedelta(seconds=by)).isoformat() for by in (-1, 1)]
    if key in ("price", "tick", "lower_limit", "upper_limit"):
        return [str(Decimal(value or 100) + by) for by in (-1, 1, Decimal("0.001"))]
    if isinstance(value, int):
        return [0, -value, value + 1, value * 2, value + 100, str(value)]
    parts = [
        p for r in scenario.requests for p in (r, *r.get("orders", ()), *r.get("instruments", ()))
    ]
    return [part[name] for part in parts for name in ("id", "symbol") if name in part]


def stray_event(scenario, rng):
    request = scenario.requests[-1]
    names = [*other_values("id", "", scenario), "nonesuch"]
    event = {key: rng.choice(words) for key, words in WORDS.items()}
    event |= {key: rng.choice(names) for key in ("id", "symbol", "buy", "sell")}
    event |= {"qty": rng.choice([-100, 0, 1, 100]), "price": "100", "time": request.get("time")}
    return event | {
        key: request[key] for key in ("id", "symbol") if key in request and rng.random() < 0.7
    }


def objects_in(reply):
    lists = (value for value in reply.values() if isinstance(value, list))
    inner = [item for each in lists for item in each if isinstance(item, dict)]
    return [reply, *inner, *([reply["fills"]] if reply.get("fills") else [])]


def changed(scenario, rng):
    """The last reply, with one event or field added, dropped, repeated, split or altered."""
    reply = copy.deepcopy(scenario.replies()[-1])
    items = rng.choice([value for value in reply.values() if isinstance(value, list)] or [[]])
    how = rng.choice(["add", "drop", "repeat", "split", "alter", "alter", "alter", "unset"])
    at = rng.randrange(len(items)) if items else None
    if how == "add" and "fills" in reply:
        reply["fills"].setdefault(rng.choice(other_values("id", "", scenario) or ["x"]), 100)
    elif how == "add":
        items.insert(rng.randint(0, len(items)), stray_event(scenario, rng))
    elif how == "drop" and items:
        del items[at]
    elif how == "repeat" and items:
        items.insert(at, dict(items[at]))
    elif how == "split" and items and "qty" in items[at]:
        part = rng.choice([-900, 0, 1])
        items[at : at + 1] = [items[at] | {"qty": q} for q in (items[at]["qty"] - part, part)]
    else:
        target = rng.choice(objects_in(reply))
        key = rng.choice(sorted(target))
        value = target.pop(key)
        if how != "unset":
            others = [] if isinstance(value, list | dict) else other_values(key, value, scenario)
            target[key] = rng.choice(others if others and rng.random() < 0.7 else JUNK)
    return reply


class NoReplyAtAll(Exception):
    pass


def field(item, key, *types):
    if not isinstance(item, dict) or type(item.get(key, ...)) not in types:
        raise NoReplyAtAll
    return item[key]


def price_of(item, optional=False):
    if optional and isinstance(item, dict) and item.get("price") is None:
        return None
    if (price := field(item, "price", str, int)) == "nonesuch":
        raise NoReplyAtAll
    return Decimal(price)


def displayed_before(scenario):
    """Each symbol's quote and phase before the last request."""
    if scenario.requests[-1]["op"] == "reset":
        oracle = after(scenario.requests[-1])
        earlier = []
    else:
        oracle = Scenario.of(scenario.requests[:-1], scenario.rulebook, {}).oracle
        start = max(n for n, request in enumerate(scenario.requests) if request["op"] == "reset")
        earlier = [e for reply in scenario.replies()[start:-1] for e in reply.get("events", ())]
    markets = scenario.oracle.markets | oracle.markets
    shown = {("phase", symbol): market.phase for symbol, market in markets.items()}
    shown |= {("quote", symbol): "none" for symbol in markets}
    return shown | {
        (e["event"], e["symbol"]): state_in(e) for e in earlier if e["event"] in ("quote",)
    }


def state_in(event):
    if event["event"] == "phase":
        return field(event, "phase", str)
    if field(event, "kind", str) == "none":
        return "none"
    return event["kind"], field(event, "side", str), price_of(event)


def meaning(reply, scenario):
    """What is left of a reply without the freedoms that the protocol's page lists."""
    request, is_fixed = scenario.requests[-1], scenario.answers[-1].compared
    op = request["op"]
    if op == "terms":
        keys = ("tick", "lower_limit", "upper_limit")
        return [price_of({"price": field(reply, key, str, int)}) for key in keys]
    if op == "auction":
        fills = field(reply, "fills", dict)
        fills = {id: fills[id] for id in fills if field(fills, id, int)}
        return price_of(reply, optional=True), field(reply, "qty", int), fills
    if op in ("book", "depth", "board"):
        rows = [
            (
                side,
                field(row, "id", str) if op == "book" else "",
                price_of(row, op != "board"),
                field(row, "qty", int),
            )
            for side in ("buy", "sell")
            for row in field(reply, side, list)
        ]
        totals = ("over", "under", "market_sell", "market_buy") if op == "board" else ()
        return is_fixed, [rows, [field(reply, key, int) for key in totals]][: 2 * is_fixed]
    shown, answers, trades, totals, states = displayed_before(scenario), [], [], Counter(), {}
    for event in field(reply, "events", list):
        kind = field(event, "event", str)
        if kind not in WORDS["event"][:-1]:
            continue
        time = field(event, "time", str) if op == "clock" else None
        if time == "nonesuch":
            raise NoReplyAtAll
        if kind in ("accepted", "rejected"):
            answers.append((kind, field(event, "id", str)))
        elif kind in ("phase", "quote"):
            if (kind, field(event, "symbol", str)) not in shown:
                raise NoReplyAtAll
            states[kind, event["symbol"], time] = state_in(event)
        elif field(event, "qty", int) < (kind == "trade"):
            raise NoReplyAtAll
        elif kind == "expired":
            totals[field(event, "id", str), time] += event["qty"]
        else:
            symbol, buy, sell = (field(event, key, str) for key in ("symbol", "buy", "sell"))
            if kind == "leg":
                totals.update(
                    {
                        ("buy", symbol, buy, time): event["qty"],
                        ("sell", symbol, sell, time): event["qty"],
                    }
                )
            elif trades and trades[-1][0] == (key := (symbol, buy, sell, price_of(event), time)):
                trades[-1] = key, trades[-1][1] + event["qty"]
            else:
                trades.append(((symbol, buy, sell, price_of(event), time), event["qty"]))
    changes = []
    for (kind, symbol, time), state in sorted(states.items(), key=lambda item: str(item[0])):
        if shown[kind, symbol] != state and scenario.rulebook != "price-time":
            shown[kind, symbol] = state
            changes.append((kind, symbol, time, state))
    if not is_fixed and [id for _, id in answers] in ([], [request["id"]]):
        answers = []
    return answers, trades, dict(totals), changes


def is_free(reply, scenario):
    try:
        return meaning(reply, scenario) == meaning(scenario.replies()[-1], scenario)
    except NoReplyAtAll:
        return False


def may_be_another_split(reply, scenario):
    """Whether it only moves a fill between two orders of one member. Other tests cover that."""
    members = {r["id"]: r.get("member") for r in scenario.requests if r["op"] == "new"}
    if "pools" not in str(scenario.answers[-1].expect.get("events")) or not isinstance(
        reply.get("events"), list
    ):
        return False
    return any(
        right[side] != got.get(side) and members[right[side]] == members.get(str(got.get(side)))
        for right, got in zip(scenario.replies()[-1]["events"], reply["events"], strict=False)
        if right["event"] == "trade"
        for side in ("buy", "sell")
    )


@pytest.mark.parametrize("rulebook", RULEBOOKS)
@pytest.mark.parametrize("changes", [25, pytest.param(200, marks=pytest.mark.slow)])
def test_one_change_to_a_right_reply_fails_unless_it_is_free(rulebook, changes):
    rng, judge, verdicts = random.Random(rulebook), Judge(FEATURES), Counter()
    for scenario in samples(rulebook):
        for number in range(changes):
            reply = changed(scenario, rng)
            transcript = Transcript(scenario.requests, [*scenario.replies()[:-1], reply])
            checked, place = judge.judge_under({}, transcript), (scenario.requests[-1], reply)
            if not may_be_another_split(reply, scenario):
                assert checked.failed != is_free(reply, scenario), place
                assert judge.agrees(scenario, transcript) != checked.failed, place
            verdicts[checked.failed] += 1
            if checked.failed and number % 4 == 0:
                assert "expected" in plain_text(write_up(checked), None), place
    assert verdicts[True] > verdicts[False] > 0


def test_every_op_is_among_the_replies_changed():
    ops = {scenario.requests[-1]["op"] for rulebook in RULEBOOKS for scenario in samples(rulebook)}
    assert ops == set(get_args(Op)) - {"hello"}


@pytest.mark.parametrize("rulebook", ["price-time", "tse-2025", "ose-2026"])
def test_an_engine_that_makes_such_a_change_is_diagnosed(rulebook):
    rng = random.Random(rulebook)
    in_process = [each for each in samples(rulebook) if each.requests[-1]["op"] != "kill"]
    for scenario in rng.sample(in_process, 12):
        reply = changed(scenario, rng)
        while is_free(reply, scenario) or may_be_another_split(reply, scenario):
            reply = changed(scenario, rng)

        def engine(scenario=scenario, reply=reply):
            oracle, sent = OracleEngine(), []

            def handle(request):
                sent[:] = [request] if request["op"] in ("reset", *STATELESS) else [*sent, request]
                right = oracle.handle(request)
                if request["op"] == "hello":
                    return right | {
                        "readings": scenario.consulted,
                        "features": [f for f in (*FEATURES, "restart") if f != "integer-ids"],
                    }
                return (
                    reply
                    if sent == scenario.requests[-len(sent) :] and sent[-1] == scenario.requests[-1]
                    else right
                )

            return handle

        vector = scenario.as_vector("changed", "Changed", "generated", ["core.limit"], "")
        assert outcome_of(vector, engine).findings, (scenario.requests, reply)
