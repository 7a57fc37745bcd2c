"""A FIX acceptor on loopback with the minimal example engine behind it. Subclass it to misbehave.

It shares no code with the transport, so that the two cannot agree on a mistake.
"""

import queue
import socket
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from itayose.adapters.examples.minimal import Book

FEATURES = ["limit", "market", "ioc", "fok", "cancel", "amend", "validation", "multi-symbol"]
REQUIRED = {
    "D": {11, 21, 55, 54, 60, 38, 40},
    "F": {11, 41, 55, 54, 60, 38},
    "G": {11, 41, 21, 55, 54, 60, 38, 40},
}


def frame(version: str, body: bytes) -> bytes:
    head = f"8={version}\x019={len(body)}\x01".encode() + body
    return head + b"10=%03d\x01" % (sum(head) % 256)


@dataclass
class Ticket:
    order_id: str
    cl_ord_id: str
    symbol: str
    side: str
    total: int
    filled: int = 0
    done: bool = False


class Gateway:
    """One connection. Symbols are `NAME/TICK/LOT`, and are listed when they are first used."""

    def __init__(self, connection: socket.socket, acceptor: "Acceptor") -> None:
        self.connection, self.acceptor, self.version = connection, acceptor, acceptor.version
        self.client, self.next_in, self.sent = "", 1, []
        self.books, self.tickets, self.by_order_id = {}, {}, {}
        self.ids, self.writing, self.in_gap = count(1), threading.RLock(), False

    # The session

    def serve(self) -> None:
        unread = b""
        with self.connection, suppress(OSError):
            while data := self.connection.recv(2**16):
                unread += data
                while (at := unread.find(b"\x0110=")) >= 0 and len(unread) >= at + 8:
                    whole, unread = unread[: at + 8], unread[at + 8 :]
                    assert whole == frame(self.version, whole[: at + 1].split(b"\x01", 2)[2])
                    pairs = [pair.split("=", 1) for pair in whole.decode().split("\x01")[:-1]]
                    message = {int(tag): value for tag, value in pairs}
                    assert len(message) == len(pairs), "a tag is repeated"
                    self.acceptor.received.append(message)
                    self.sequence(message)

    def sequence(self, message: dict) -> None:
        number = int(message[34])
        if message[35] == "2":
            self.resend(int(message[7]))
        if number > self.next_in and not self.in_gap:
            self.in_gap = True
            self.send("2", {7: self.next_in, 16: 0})
        elif number == self.next_in:
            self.in_gap = False
            self.next_in = int(message[36]) if message[35] == "4" else number + 1
            self.dispatch(message)
        elif number < self.next_in:
            assert message.get(43) == "Y"

    def dispatch(self, message: dict) -> None:
        if message[35] == "A":
            self.client = message[49]
            self.on_logon(message)
        elif message[35] == "1":
            self.send("0", {112: message[112]})
        elif message[35] == "5":
            self.send("5", {})
            self.hang_up()
        elif message[35] in REQUIRED:
            assert REQUIRED[message[35]] <= message.keys()
            self.on_order(message)

    def on_logon(self, message: dict) -> None:
        self.send("A", {98: 0, 108: message[108], 141: "Y"})

    def hang_up(self) -> None:
        with suppress(OSError):
            self.connection.shutdown(socket.SHUT_RDWR)

    def encode(self, kind: str, number: int, fields: dict) -> bytes:
        now = time.strftime("%Y%m%d-%H:%M:%S", time.gmtime())
        header = {35: kind, 49: "VENUE", 56: self.client, 34: number, 52: now}
        pairs = [f"{tag}={v}\x01" for tag, v in (header | fields).items() if v is not None]
        return frame(self.version, "".join(pairs).encode())

    def send(self, kind: str, fields: dict) -> None:
        with self.writing:
            self.sent.append((kind, fields))
            self.transmit(kind, self.encode(kind, len(self.sent), fields))

    def transmit(self, kind: str, data: bytes) -> None:
        self.connection.sendall(data)

    def resend(self, first: int) -> None:
        for number, (kind, fields) in enumerate(self.sent[first - 1 :], first):
            if kind in "0125A":
                kind, fields = "4", {123: "Y", 36: number + 1}
            self.connection.sendall(self.encode(kind, number, {43: "Y"} | fields))

    # Orders

    def on_order(self, message: dict) -> None:
        for kind, fields in self.answer(message):
            self.send(kind, fields)

    def answer(self, message: dict) -> list[tuple[str, dict]]:
        symbol = message[55]
        if symbol not in self.books:
            _, tick, lot = symbol.split("/")
            self.books[symbol] = Book({"symbol": symbol, "tick": tick, "lot": int(lot)})
        return (self.new if message[35] == "D" else self.change)(self.books[symbol], message)

    def new(self, book: Book, message: dict) -> list[tuple[str, dict]]:
        order_id = f"V{next(self.ids)}"
        ticket = Ticket(order_id, message[11], message[55], message[54], int(message[38]))
        request = {
            "id": order_id,
            "side": {"1": "buy", "2": "sell"}[ticket.side],
            "type": {"1": "market", "2": "limit"}[message[40]],
            "price": message.get(44),
            "qty": ticket.total,
            "condition": {"0": None, "3": "ioc", "4": "fok"}[message[59]],
        }
        # As FIX has it, a ClOrdID is good once only, even after its order has gone.
        events = [] if ticket.cl_ord_id in self.tickets else book.new(request)
        if not events or events[0]["event"] == "rejected":
            ticket.done = True
            return [self.report(ticket, "8", {58: "duplicate or invalid"})]
        self.tickets[ticket.cl_ord_id] = self.by_order_id[order_id] = ticket
        return [self.report(ticket, "0"), *self.consequences(events[1:])]

    def change(self, book: Book, message: dict) -> list[tuple[str, dict]]:
        ticket, is_cancel = self.tickets.get(message[41]), message[35] == "F"
        events = []
        if ticket and (ticket.cl_ord_id, ticket.side) == (message[41], message[54]):
            assert message[37] == ticket.order_id
            qty = int(message[38]) - ticket.filled
            request = {"id": ticket.order_id, "price": message.get(44), "qty": qty}
            events = book.cancel(request) if is_cancel else book.amend(request)
        if not events or events[0]["event"] == "rejected":
            ids = {37: "NONE", 11: message[11], 41: message[41]}
            return [("9", ids | {39: "8", 434: 1 if is_cancel else 2, 58: "unknown or invalid"})]
        ticket.cl_ord_id, ticket.total, ticket.done = message[11], int(message[38]), is_cancel
        self.tickets[ticket.cl_ord_id] = ticket
        first = self.report(ticket, "4" if is_cancel else "5", {41: message[41]})
        return [first, *self.consequences(events[1:])]

    def consequences(self, events: list[dict]) -> list[tuple[str, dict]]:
        reports = []
        for event in events:
            if event["event"] == "expired":
                ticket = self.by_order_id[event["id"]]
                ticket.done = True
                reports.append(self.report(ticket, "4"))
                continue
            for side in ("buy", "sell"):
                ticket = self.by_order_id[event[side]]
                ticket.filled += event["qty"]
                older = "2" if ticket.filled == ticket.total else "1"
                kind = "F" if self.version == "FIX.4.4" else older
                reports.append(self.report(ticket, kind, {31: event["price"], 32: event["qty"]}))
        return reports

    def report(self, ticket: Ticket, kind: str, more: dict | None = None) -> tuple[str, dict]:
        leaves = 0 if ticket.done else ticket.total - ticket.filled
        fields = {37: ticket.order_id, 11: ticket.cl_ord_id, 17: next(self.ids), 150: kind}
        fields |= {20: "0" if self.version == "FIX.4.2" else None}
        fields |= {39: kind if kind != "F" else "1" if leaves else "2"}
        fields |= {55: ticket.symbol, 54: ticket.side, 38: ticket.total}
        return "8", fields | {151: leaves, 14: ticket.filled, 6: 0} | (more or {})


class QueuedGateway(Gateway):
    """Its matcher runs behind the session layer, so a Heartbeat overtakes the reports."""

    def serve(self) -> None:
        self.orders = queue.SimpleQueue()
        threading.Thread(target=self.match, daemon=True).start()
        super().serve()
        self.orders.put(None)

    def on_order(self, message: dict) -> None:
        self.orders.put(message)

    def match(self) -> None:
        with suppress(OSError):
            while message := self.orders.get():
                time.sleep(0.02)
                Gateway.on_order(self, message)


class Acceptor:
    def __init__(self, folder: Path, gateway: type[Gateway] = Gateway, version="FIX.4.4") -> None:
        self.folder, self.gateway, self.version = folder, gateway, version
        self.received: list[dict] = []
        self.gateways: list[Gateway] = []
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.thread = threading.Thread(target=self.accept, daemon=True)

    def __enter__(self) -> "Acceptor":
        self.thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.listener.shutdown(socket.SHUT_RDWR)
        self.thread.join()
        self.listener.close()
        for gateway in self.gateways:
            gateway.hang_up()

    def accept(self) -> None:
        with suppress(OSError):
            while True:
                connection, _ = self.listener.accept()
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self.gateways.append(self.gateway(connection, self))
                threading.Thread(target=self.gateways[-1].serve, daemon=True).start()

    def of_type(self, kind: str) -> list[dict]:
        return [message for message in self.received if message[35] == kind]

    def config(self, more: str = "", sender: str = '"SUITE"') -> Path:
        path = self.folder / "venue.toml"
        path.write_text(
            f'host = "127.0.0.1"\nport = {self.listener.getsockname()[1]}\n'
            f'version = "{self.version}"\nsender_comp_id = {sender}\ntarget_comp_id = "VENUE"\n'
            f'features = {FEATURES}\nsymbol = "{{fresh}}/{{tick}}/{{lot}}"\n{more}'
        )
        return path
