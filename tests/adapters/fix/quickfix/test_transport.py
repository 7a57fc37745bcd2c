"""The suite, and the transport's session layer, against a FIX engine written by others."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from support.fix_mock.requests import CROSS, CROSSED, events

from itayose.adapters.engine import Engine
from itayose.adapters.fix.connection import Connection
from itayose.adapters.fix.link import fix_opener

CONFIG = Path(__file__).with_name("ordermatch.toml")
FINDINGS = {
    "core.resting-price/price",
    "core.cancel-dead/hang",
    "core.quantity/acceptance",
    "core.tick/acceptance",
    "core.unique-id/acceptance",
}

pytestmark = pytest.mark.usefixtures("ordermatch")


def test_the_suite_finds_these_faults(tmp_path):
    command = [sys.executable, "-m", "itayose.runner", "test", "--engine", f"fix:{CONFIG}"]
    command += ["--seed", "1", "--time", "10", "--timeout", "2", "--json", "-"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert done.returncode == 1, done.stderr
    found = {failure["id"] for failure in json.loads(done.stdout)["failures"]}
    assert found == FINDINGS


def cross():
    engine = Engine(fix_opener(CONFIG, 10), 10)
    try:
        return events(engine.ask(CROSS))
    finally:
        engine.stop(politely=True)


@pytest.mark.parametrize("number", ["3", "5"])
def test_an_order_that_it_missed_is_resent(monkeypatch, number):
    write, lost = Connection.write, []

    def lossy(connection, fields):
        if dict(fields)[34] == number and not lost:
            return lost.append(dict(fields)[35])
        write(connection, fields)

    monkeypatch.setattr(Connection, "write", lossy)
    assert cross() == CROSSED
    assert lost == ["D"]


@pytest.mark.parametrize("number", ["3", "5", "6", "7"])
def test_a_report_that_we_missed_is_resent(monkeypatch, number):
    read, lost = Connection.read, []

    def lossy(connection, wait):
        message = read(connection, wait)
        if message and message.get(34) == number and not lost:
            return lost.append(message.type)
        return message

    monkeypatch.setattr(Connection, "read", lossy)
    assert cross() == CROSSED
    assert lost == ["8"]
