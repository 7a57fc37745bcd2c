"""Ids for an engine that takes only integers."""

import json
from pathlib import Path

from support import RESET, new, report_of

from itayose.adapters.integer_ids import with_integer_ids, with_own_ids


def test_an_engine_that_asks_for_integer_ids_gets_no_other():
    flags = ("--rulebook", "ose-2014", "--rulebook", "price-time", "--scenarios", "10")
    assert report_of("test", "--engine", "oracle", *flags, "--record", "log")["verdict"] == "pass"
    lines = map(json.loads, Path("log").read_text().splitlines())
    requests = [line["request"] for line in lines if "request" in line]
    orders = [o for r in requests for o in r.get("orders", [r]) if r["op"] != "strategy"]
    numbers = [int(order["id"]) for order in orders if "id" in order]
    assert 0 < min(numbers) <= max(numbers) < 2**31
    assert numbers != sorted(numbers)


def test_numbers_are_put_in_and_taken_out_again():
    requests = [RESET, new("a", "buy", 100, 1), new("7", "sell", 100, 1)]
    (_, first, second), ids = with_integer_ids(requests)
    assert (ids, second["id"]) == ({first["id"]: "a"}, "7")
    reply = {"events": [{"event": "trade", "buy": first["id"], "sell": "7", "price": first["id"]}]}
    assert with_own_ids(reply, ids)["events"] == [reply["events"][0] | {"buy": "a"}]
