"""The minimal engine, broken in the ways that its arguments name. Most act on the first trade."""

import json
import os
import random
import socket
import subprocess
import sys
import time
from decimal import Decimal
from pathlib import Path

from itayose.adapters.examples import minimal

HOSTILE = (
    "<script>alert(1)</script> [bold red]x[/] \x1b[2J\x00 ``` ]]> & $(touch pwned) \u202e\ud800"
)
LINES = {
    "bad-utf8": b"\xff\xfe{}",
    "bad-json": b"{events:",
    "not-an-object": b"[]",
    "blank-line": b"",
    "deep": b'{"events":' + b"[" * 100_000 + b"]" * 100_000 + b"}",
    "nan": b'{"events":[{"event":"expired","id":"o1","qty":NaN}]}',
    "huge-integer": b'{"events":[{"event":"expired","id":"o1","qty":' + b"9" * 9000 + b"}]}",
    "huge-exponent": b'{"events":[{"event":"expired","id":"o1","qty":1e999999999}]}',
    "wrong-type": b'{"events":[{"event":"accepted","id":7}]}',
    "events-not-a-list": b'{"events":{}}',
}


def misreport(modes, request, reply):
    """Faults in what is said, which leave the protocol whole."""
    for event in list(reply.get("events", ())):
        if event["event"] == "trade":
            if "incoming-price" in modes and request.get("price"):
                event["price"] = request["price"]
            if "buys-at-own-price" in modes and request.get("side") == "buy":
                event["price"] = request.get("price", event["price"])
            if "one-too-high" in modes:
                event["price"] = str(Decimal(event["price"]) + 1)
            if "long-sweeps-overfill" in modes and len(reply["events"]) > 9:
                event["qty"] += request.get("side") == "buy" and event["price"] == request.get(
                    "price"
                )
            if "unknown-id" in modes:
                event["buy"] = "nobody"
            if "hostile" in modes:
                event["buy"] = HOSTILE
            if "flaky" in modes and random.random() < 0.3:
                event["qty"] += 1
            if "numbers" in modes:
                event["price"], event["note"] = float(event["price"]), "ignored"
        if (
            event["event"] == "expired"
            and "silent-ioc" in modes
            and request.get("condition") == "ioc"
        ):
            reply["events"].remove(event)
        if (
            event["event"] == "rejected"
            and "cancels-anything" in modes
            and request["op"] == "cancel"
        ):
            event["event"] = "accepted"


def break_down(modes, out, line):
    """Returns the line to send, or None."""
    if "hang" in modes:
        print("about to hang", file=sys.stderr, flush=True)
        time.sleep(600)
    if "crash" in modes:
        print("segfault in the matcher", file=sys.stderr, flush=True)
        os._exit(3)
    if "exit-quietly" in modes:
        os._exit(0)
    if "close-output" in modes:
        os.close(1)
        time.sleep(600)
    if "close-input" in modes:
        os.close(0)
        time.sleep(600)
    while "endless-line" in modes or "flood" in modes:
        out.write((line + b"\n") * 1000 if "flood" in modes else b"x" * 2**20)
    while "endless-log" in modes:
        sys.stderr.write("noise\n" * 1000)
    if "missing" in modes:
        return None
    if "extra" in modes:
        return line + b"\n" + line
    return next((LINES[mode] for mode in modes if mode in LINES), line)


def serve(modes, requests, out):
    engine = minimal.Engine()
    for text in requests:
        request = json.loads(text)
        earlier = engine.books
        reply = engine.handle(request)
        if request["op"] == "reset" and "leak" in modes and "X" in earlier and "X" in engine.books:
            engine.books["X"].resting = earlier["X"].resting
            engine.books["X"].queues = earlier["X"].queues
        if request["op"] == "hello":
            reply["name"] = HOSTILE if "hostile" in modes else reply["name"]
            reply["features"] = ["limit"] if "limit-only" in modes else reply["features"]
        if "hostile" in modes or "chatty" in modes:
            print(ascii(HOSTILE) * 20 if "chatty" in modes else HOSTILE, file=sys.stderr)
        misreport(modes, request, reply)
        line = json.dumps(reply).encode()
        on_cancel = "on-cancel" in modes
        if request["op"] == "cancel" if on_cancel else b'"trade"' in line:
            line = break_down(modes, out, line)
        if line is not None:
            out.write(line + (b"\r\n" if "chatty" in modes else b"\n"))
            out.flush()


def serve_on_tcp(modes):
    server = socket.create_server(("127.0.0.1", 0))
    print(server.getsockname()[1], flush=True)
    while True:
        connection, _ = server.accept()
        if os.fork() == 0:
            try:
                serve(modes, connection.makefile("rb"), connection.makefile("wb"))
            finally:
                os._exit(0)
        connection.close()


if __name__ == "__main__":
    if "grandchildren" in sys.argv:
        sleep = [sys.executable, "-c", "import time; time.sleep(600)"]
        children = [subprocess.Popen(sleep, start_new_session=each) for each in (False, True)]
        with Path("pids").open("a") as pids:
            print(os.getpid(), *(child.pid for child in children), file=pids)
    if "tcp" in sys.argv:
        serve_on_tcp(sys.argv)
    serve(sys.argv, sys.stdin.buffer, sys.stdout.buffer)
