"""The example exchange answers after a restart or a kill as if there had been none."""

import json
import os
import random
import subprocess
import sys
from contextlib import contextmanager

import pytest

from itayose.adapters.examples.exchange import Engine
from itayose.adapters.examples.exchange.journal import MemoryJournal
from itayose.vectors.library import shipped

HELLO, RESTART, BOOK = {"op": "hello"}, {"op": "restart"}, {"op": "book", "symbol": "X"}
RESET = {
    "op": "reset",
    "rulebook": "price-time",
    "instruments": [{"symbol": "X", "product": "generic", "tick": "1", "lot": 1}],
}


def bid(number):
    order = {"id": str(number), "symbol": "X", "side": "buy", "type": "limit"}
    return {"op": "new", **order, "price": "5", "qty": 1}


def resting(book):
    return [int(row["id"]) for row in book["buy"]]


def committed(folder, *requests):
    engine = Engine(folder=folder)
    for request in requests:
        engine.handle(request)
    engine.commit()
    return engine


@contextmanager
def process(folder, *arguments):
    """Yields functions that send requests and read one reply, and ends in a kill."""
    command = [sys.executable, "-m", "itayose.adapters.examples.exchange", *arguments]
    environment = os.environ | {"ITAYOSE_STATE_DIR": str(folder)}
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment) as child:

        def send(*requests):
            child.stdin.write("".join(json.dumps(each) + "\n" for each in requests).encode())
            child.stdin.flush()

        try:
            yield send, lambda: json.loads(child.stdout.readline())
        finally:
            child.kill()


def test_restarts_change_no_reply():
    steady, restarted, chance = Engine(without=["restart"]), Engine(), random.Random(1)
    for vector in shipped():
        for request in vector.requests:
            assert restarted.handle(request) == steady.handle(request), vector.id
            while request["op"] != "auction" and chance.random() < 0.3:
                assert restarted.handle(RESTART) == {"events": [], "feed": []}


def test_a_new_engine_takes_up_the_folder(tmp_path):
    steady, durable, chance = Engine(), Engine(folder=tmp_path), random.Random(2)
    for vector in chance.sample(shipped(), 400):
        for request in vector.requests:
            assert durable.handle(request) == steady.handle(request), vector.id
            if chance.random() < 0.1:
                durable.commit()
                durable = Engine(folder=tmp_path)


def test_kills_change_no_reply(tmp_path):
    steady, chance = Engine(), random.Random(3)
    for rulebook in ("price-time", "tse-2025", "ose-2026"):
        long = [each for each in shipped() if each.rulebook == rulebook and len(each.steps) > 12]
        requests = chance.choice(long).requests
        first, second = sorted(chance.sample(range(3, len(requests) - 1), 2))
        for part in (requests[:first], requests[first:second], requests[second:]):
            with process(tmp_path) as (send, read):
                send(HELLO, *part)
                assert "durable" in read()["features"]
                assert [read() for _ in part] == [steady.handle(request) for request in part]


def test_a_kill_in_flight_keeps_all_that_was_answered_and_leaves_no_gap(tmp_path):
    with process(tmp_path) as (send, read):
        send(RESET, *map(bid, range(400)))
        for _ in range(151):
            read()
    kept = resting(Engine(folder=tmp_path).handle(BOOK))
    assert kept == list(range(max(len(kept), 150)))


@pytest.mark.parametrize("last", [bid(2), RESET])
@pytest.mark.parametrize("missing", [1, 20])
def test_a_torn_line_takes_no_effect(tmp_path, last, missing):
    engine = committed(tmp_path, RESET, bid(1))
    engine.handle(last)
    engine.commit()
    [journal] = tmp_path.glob("*.journal")
    journal.write_bytes(journal.read_bytes()[:-missing])
    committed(tmp_path, bid(3))
    assert resting(Engine(folder=tmp_path).handle(BOOK)) == [1, 3]


def test_a_half_written_snapshot_is_ignored(tmp_path):
    committed(tmp_path, RESET, bid(1), RESTART, bid(2))
    (tmp_path / "partial").write_text('{"reset":{"op"')
    assert resting(Engine(folder=tmp_path).handle(BOOK)) == [1, 2]


def test_a_journal_that_a_snapshot_covers_is_not_replayed(tmp_path):
    engine = committed(tmp_path, RESET, bid(1), bid(2))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    engine.handle({"op": "cancel", "id": "1", "symbol": "X"})
    engine.handle(bid(3))
    engine._take_snapshot(engine._journal)
    for path, data in before.items():  # as if the kill came before they were removed
        path.write_bytes(data)
    assert resting(Engine(folder=tmp_path).handle(BOOK)) == [2, 3]
    assert len(list(tmp_path.iterdir())) == 2


def test_the_folder_does_not_grow_with_the_number_of_scenarios(tmp_path):
    engine = Engine(folder=tmp_path)
    for number in range(2000):
        engine.handle(RESET)
        engine.handle(bid(number))
        engine.commit()
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) < 100_000
    assert resting(Engine(folder=tmp_path).handle(BOOK)) == [1999]


def test_a_request_that_could_not_be_read_does_not_stop_a_replay():
    engine = committed(None, RESET, bid(1))
    with pytest.raises(KeyError):
        engine.handle({"op": "new"})
    engine.handle(bid(2))
    engine.handle(RESTART)
    assert resting(engine.handle(BOOK)) == [1, 2]


def test_a_short_scenario_recovers_from_the_snapshot_or_the_journal_or_both(monkeypatch):
    seen, read = [], MemoryJournal.read

    def watched(journal):
        snapshot, lines = read(journal)
        seen.append((snapshot is not None, len(lines)))
        return snapshot, lines

    monkeypatch.setattr(MemoryJournal, "read", watched)
    committed(None, RESET, bid(1), RESTART, RESTART, bid(2), RESTART, bid(3), bid(4), RESTART)
    assert seen == [(False, 2), (True, 0), (True, 1), (True, 0)]


def test_snapshots_of_a_growing_book_cost_no_more_than_its_orders(monkeypatch):
    written = []
    monkeypatch.setattr(MemoryJournal, "replace", lambda _, text: written.append(text))
    committed(None, RESET, *map(bid, range(16_000)))
    assert 0 < sum(text.count(b'"qty"') for text in written) < 2 * 16_000


def test_recovery_can_be_left_out(tmp_path):
    assert "durable" not in Engine().handle(HELLO)["features"]
    with process(tmp_path, "--without", "restart", "durable") as (send, read):
        send(HELLO, RESET, RESTART)
        assert {"restart", "durable"}.isdisjoint(read()["features"])
        assert ["error" in read(), "error" in read()] == [False, True]
    assert not list(tmp_path.iterdir())


def test_only_an_optional_feature_can_be_left_out():
    with pytest.raises(ValueError, match="'limit' is not one of"):
        Engine(without=["limit"])
