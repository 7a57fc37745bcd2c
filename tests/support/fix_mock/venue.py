"""A gateway's order logic, in front of any engine that speaks the protocol.

It knows no session layer, so it serves behind the mock acceptor and behind QuickFIX alike.
It follows the manual, and shares no code with the transport.
"""

import threading
from collections.abc import Callable
from decimal import Decimal
from itertools import count

from support.fix_mock.habits import Habits
from support.fix_mock.terms import changes, read_terms
from support.fix_mock.ticket import Ticket

# The comp id that it goes to, its MsgType, and its fields.
Report = tuple[str, str, dict]


class Refusal(Exception):
    pass


class Venue:
    def __init__(self, make_engine: Callable, habits: Habits | None = None) -> None:
        self.make_engine, self.habits = make_engine, habits or Habits()
        self.lock, self.exec_ids = threading.RLock(), count(1)
        self.engines, self.tickets, self.live = {}, {}, {}
        # The phases and quotes that the control has yet to pass on.
        self.news: list[dict] = []
        self.listed = {entry["symbol"]: entry for entry in self.habits.listed}
        for entry in self.listed.values():
            self.list_plain(entry["symbol"], entry["tick"], entry["lot"])

    def list_plain(self, symbol: str, tick: str, lot: int) -> None:
        terms = {"product": "generic", "reference_price": tick, "tick": tick, "lot": lot}
        self.open({"rulebook": "price-time", "instruments": [{"symbol": symbol, **terms}]})

    def open(self, reset: dict) -> None:
        """Give these instruments a new engine."""
        engine = self.make_engine()
        engine.handle({"op": "reset"} | reset)
        symbols = [instrument["symbol"] for instrument in reset["instruments"]]
        self.engines |= dict.fromkeys(symbols, engine)
        self.live |= {symbol: {} for symbol in symbols}

    def drop_orders(self) -> list[Report]:
        """Before a reset."""
        dropped = self.resting()
        for ticket in dropped:
            ticket.ended = "4"
        self.live.clear()
        return [self.report(ticket, "4") for ticket in dropped]

    def resting(self) -> list[Ticket]:
        with self.lock:
            return [ticket for book in self.live.values() for ticket in book.values()]

    def answer(self, message: dict) -> list[Report]:
        with self.lock:
            return self.new(message) if message[35] == "D" else self.change(message)

    def new(self, message: dict) -> list[Report]:
        id, terms = message[11], read_terms(message, self.habits.version)
        ticket = Ticket(message[49], id, id, message[55], message[54], terms, int(message[38]))
        try:
            self.check_new(ticket, message)
            events = self.ask(ticket, {"op": "new", **terms, "qty": ticket.total})
            if self.habits.rejects_idle_orders and [e["event"] for e in events] == ["expired"]:
                raise Refusal("Nothing to trade")
        except Refusal as refusal:
            ticket.ended = "8"
            return [self.report(ticket, "8", {58: refusal})]
        self.tickets[id] = self.live[ticket.symbol][id] = ticket
        return [self.report(ticket, "0"), *self.consequences(events)]

    def check_new(self, ticket: Ticket, message: dict) -> None:
        if ticket.symbol not in self.engines:
            if self.listed or ticket.symbol.count("/") != 2:
                raise Refusal("Unknown symbol")
            _, tick, lot = ticket.symbol.split("/")
            self.list_plain(ticket.symbol, tick, int(lot))
        if ticket.id in self.tickets:
            raise Refusal("Duplicate ClOrdID")
        if self.habits.needed_tag and self.habits.needed_tag not in message:
            raise Refusal(f"Tag {self.habits.needed_tag} is required")
        self.check_terms(ticket, ticket.terms, ticket.total)

    def check_terms(self, ticket: Ticket, terms: dict, total: int) -> None:
        if total > (self.habits.largest_qty or total):
            raise Refusal("OrderQty is too large")
        price = Decimal(terms["price"]) if "price" in terms else None
        entry = self.listed.get(ticket.symbol, {})
        if price is not None and not (
            Decimal(entry.get("lowest", price)) <= price <= Decimal(entry.get("highest", price))
        ):
            raise Refusal("Price is out of range")
        if self.habits.stops_self_trades:
            sign = 1 if terms["side"] == "buy" else -1
            for other in self.live[ticket.symbol].values():
                if other.owner == ticket.owner and other.terms["side"] != terms["side"]:
                    if price is None or sign * (price - Decimal(other.terms["price"])) >= 0:
                        raise Refusal("Self-trade prevented")

    def change(self, message: dict) -> list[Report]:
        ticket, is_cancel = self.tickets.get(message[41]), message[35] == "F"
        named = (message[49], message[41], message[55], message[54])
        if ticket and (ticket.owner, ticket.cl_ord_id, ticket.symbol, ticket.side) != named:
            ticket = None
        try:
            if ticket is None or not ticket.leaves:
                raise Refusal("Too late" if ticket else "Unknown order")
            exec_type, events = self.cancel(ticket) if is_cancel else self.replace(ticket, message)
        except Refusal as refusal:
            fields = {37: ticket.order_id if ticket else "NONE", 11: message[11], 41: message[41]}
            fields |= {39: ticket.status if ticket else "8", 434: 1 if is_cancel else 2}
            return [(message[49], "9", fields | {58: refusal})]
        ticket.cl_ord_id, self.tickets[message[11]] = message[11], ticket
        return [self.report(ticket, exec_type, {41: message[41]}), *self.consequences(events)]

    def cancel(self, ticket: Ticket) -> tuple[str, list[dict]]:
        events = self.ask(ticket, {"op": "cancel"})
        ticket.ended = "4"
        return "4", events

    def replace(self, ticket: Ticket, message: dict) -> tuple[str, list[dict]]:
        terms, total = read_terms(message, self.habits.version), int(message[38])
        self.check_terms(ticket, terms, total)
        if self.habits.ends_replaced_with and 0 < total <= ticket.filled:
            if self.habits.ends_replaced_with == "4":
                return self.cancel(ticket)
            events = self.ask(ticket, {"op": "cancel"})
            ticket.total = ticket.filled
            return "5", events
        amend = {"op": "amend", "qty": total - ticket.filled} | changes(ticket.terms, terms)
        events = self.ask(ticket, amend)
        ticket.terms, ticket.total = terms, total
        return "5", events

    def ask(self, ticket: Ticket, request: dict) -> list[dict]:
        """What follows from the request, if the engine accepts it."""
        request |= {"id": ticket.id, "symbol": ticket.symbol}
        events = self.engines[ticket.symbol].handle(request)["events"]
        for event in events:
            if event["event"] == "rejected":
                raise Refusal(event["reason"] or "Rejected")
        return [event for event in events if event["event"] != "accepted"]

    def consequences(self, events: list[dict]) -> list[Report]:
        reports = []
        for event in events:
            if event["event"] == "expired":
                ticket = self.tickets[event["id"]]
                at_once = "price" not in ticket.terms or "condition" in ticket.terms
                ticket.ended = "4" if at_once else "C"
                reports.append(self.report(ticket, ticket.ended))
            elif event["event"] == "trade":
                for side in ("buy", "sell"):
                    ticket = self.tickets[event[side]]
                    ticket.fill(event["price"], event["qty"])
                    reports.append(self.report(ticket, "F", {31: event["price"], 32: event["qty"]}))
            elif event["event"] in ("phase", "quote"):
                self.news.append(event)
        return reports

    def report(self, ticket: Ticket, exec_type: str, more: dict | None = None) -> Report:
        if not ticket.leaves and exec_type != "8":
            self.live.get(ticket.symbol, {}).pop(ticket.id, None)
        fields = {17: next(self.exec_ids)} | ticket.state(exec_type, self.habits.version)
        return ticket.owner, "8", fields | (more or {})
