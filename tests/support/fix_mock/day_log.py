"""A trading day through the mock gateway, and the log that a FIX engine would write of it."""

import random
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path

from itayose.vectors.scenario_files import read_scenario
from support.fix_mock.site import toml
from support.fix_mock.venue import Venue

TIME_IN_FORCE = {None: "0", "ioc": "3", "fok": "4", "on-open": "2", "on-close": "7", "funari": "0"}
ECHOED = (40, 44, 59, 1)
DAY = """reset at 07:55: X stock (reference_price 500, lot 100)
08:10 a1: buy 100 @ 500 (member A)
a2: buy 100 @ 500 (member A)
b: buy 500 @ 500 (member B)
s: sell 300 @ 500 (member C)
09:00 late: buy 100 @ 490 (member A)
09:30 cancel b
cancel a2
far: sell 100 @ 525 (member C)
up: buy 100 @ 530 (member B)
09:33:00 tied: buy 100 @ 480 (member A)
14:00 amend late to price 491
15:26 c1: sell 100 @ 544 (member A)
c2: buy 100 @ 544 (member B)
15:40
"""


def written(text):
    Path("day.txt").write_text(text)
    return read_scenario(Path("day.txt")).requests


def stamp(time: datetime) -> str:
    return f"{time - timedelta(hours=9):%Y%m%d-%H:%M:%S.%f}"[:-3]


def as_fix(request: dict, tickets: dict, number: int) -> dict | None:
    """None for a request that names no order which was sent."""
    fields = {11: f"{request['id']}.{number}", 55: request["symbol"]}
    if request["op"] == "new":
        terms, total = request, request["qty"]
        fields[35] = "D"
    elif ticket := tickets.get(request["id"]):
        terms = ticket.terms | request
        total = ticket.filled + request["qty"] if "qty" in request else ticket.total
        fields |= {35: "F" if request["op"] == "cancel" else "G", 41: ticket.cl_ord_id}
    else:
        return None
    fields |= {49: terms["member"], 1: terms["member"], 38: total}
    fields[54] = "1" if terms["side"] == "buy" else "2"
    if request["op"] != "cancel":
        kind = "I" if terms.get("condition") == "funari" else "2" if "price" in terms else "1"
        fields |= {40: kind, 59: TIME_IN_FORCE[terms.get("condition")]}
        fields |= {44: terms["price"]} if "price" in terms else {}
    return fields


def messages(make_engine, requests: list[dict], jitter: float = 0, seed: int = 0):
    """Yield each message's fields. The log's times are out by up to `jitter` seconds."""
    rng, venue, numbers = random.Random(seed), Venue(make_engine), Counter()
    reset, tickets, sent = requests[0], {}, {}
    venue.open(reset)
    engine = venue.engines[reset["instruments"][0]["symbol"]]
    now = logged = datetime.fromisoformat(reset.get("time", "2026-06-01T09:00:00"))

    def message(sender, target, kind, fields):
        numbers[sender, target] += 1
        header = {35: kind, 34: numbers[sender, target], 49: sender, 52: stamp(logged), 56: target}
        return {8: "FIX.4.4", 9: 0} | header | {t: v for t, v in fields.items() if t not in header}

    def reported(reports, at):
        nonlocal logged
        logged = max(logged, at + timedelta(seconds=rng.uniform(-jitter, jitter)))
        for owner, kind, fields in reports:
            echo = {t: v for t, v in sent.get(fields[11], {}).items() if t in ECHOED}
            yield message("VENUE", owner, kind, fields | echo | {60: stamp(logged)})

    yield message("A", "VENUE", "A", {553: "user", 554: "hunter2"})
    yield message("VENUE", "A", "A", {58: "welcome, hunter2"})
    for number, request in enumerate(requests[1:]):
        if request["op"] == "clock":
            for event in engine.handle(request)["events"]:
                yield from reported(
                    venue.consequences([event]), datetime.fromisoformat(event["time"])
                )
            now = datetime.fromisoformat(request["time"])
        elif request["op"] in ("new", "cancel", "amend") and (
            fields := as_fix(request, tickets, number)
        ):
            sent[fields[11]] = fields
            yield message(fields[49], "VENUE", fields[35], fields)
            yield from reported(venue.answer(fields), now)
            if request["op"] == "new" and fields[11] in venue.tickets:
                tickets[request["id"]] = venue.tickets[fields[11]]
    yield from reported([], now)
    yield message("VENUE", "A", "0", {})


def line(fields: dict, separator: str = "\x01") -> str:
    body = "".join(f"{tag}={value}{separator}" for tag, value in fields.items())
    return f"{fields[52]}000 : {body}10=000{separator}\n"


def config_for(reset: dict) -> str:
    symbols = [{"symbol": each["symbol"], "instrument": each} for each in reset["instruments"]]
    keys = {"version": "FIX.4.4", "target_comp_id": "VENUE", "rulebooks": [reset["rulebook"]]}
    keys |= {"symbols": symbols, "tags": {"new": {1: "{member}"}}}
    return "".join(f"{key} = {toml(value)}\n" for key, value in keys.items())
