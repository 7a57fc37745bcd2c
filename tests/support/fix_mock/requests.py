"""Requests, and a connected engine, for the tests of the FIX transport."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from itayose.adapters.engine import Engine, Transcript
from itayose.adapters.spec import opener
from support import RESET, accepted, trade
from support.fix_mock.acceptor import Acceptor, Gateway


def new(id: str, side: str, qty: int, price: str = "100", **more: str) -> dict:
    order = {"id": id, "symbol": "X", "side": side, "type": "limit", "price": price, "qty": qty}
    return {"op": "new", **order, "member": "A", **more}


CROSS = [RESET, new("a", "sell", 2), new("b", "buy", 2)]
CROSSED = [[], [accepted("a")], [accepted("b"), trade("b", "a", 2)]]


def events(transcript: Transcript) -> list[list[dict]]:
    assert transcript.engine_failure is None, transcript.log_tail
    return [reply["events"] for reply in transcript.replies]


@contextmanager
def connected(
    folder: Path, gateway: type[Gateway] = Gateway, config: str = "", timeout: float = 10
) -> Iterator[tuple[Engine, Acceptor]]:
    with Acceptor(folder, gateway) as acceptor:
        engine = Engine(opener(f"fix:{acceptor.config(config)}", 10), timeout)
        try:
            yield engine, acceptor
        finally:
            engine.stop(politely=True)
