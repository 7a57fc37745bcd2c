"""Each finding about `ordermatch`, shown with plain FIX messages and none of the suite's code."""

import socket
from itertools import count

import pytest
import simplefix

BUY, SELL = "1", "2"
NEW, PARTLY_FILLED, FILLED, CANCELED = "0", "1", "2", "4"


class Client:
    def __init__(self, connection: socket.socket) -> None:
        self.connection, self.parser, self.numbers = connection, simplefix.FixParser(), count(1)

    def send(self, kind: str, fields: dict) -> None:
        message = simplefix.FixMessage()
        header = {8: "FIX.4.2", 35: kind, 49: "ITAYOSE", 56: "ORDERMATCH", 34: next(self.numbers)}
        for tag, value in header.items():
            message.append_pair(tag, value)
        message.append_utc_timestamp(52)
        for tag, value in fields.items():
            message.append_pair(tag, value)
        if kind in "DF":
            message.append_utc_timestamp(60)
        self.connection.sendall(message.encode())

    def read(self) -> dict[int, str]:
        while (message := self.parser.get_message()) is None:
            data = self.connection.recv(4096)
            assert data, "ordermatch hung up"
            self.parser.append_buffer(data)
        return {int(tag): value.decode() for tag, value in message.pairs}

    def ask(self, kind: str, fields: dict) -> list[dict[int, str]]:
        """It has one thread for both matching and the session, so a Heartbeat ends the answer."""
        self.send(kind, fields)
        self.send("1", {112: "end"})
        answer = []
        while (message := self.read()).get(112) != "end":
            answer.append(message)
        return answer

    def new(self, id: str, side: str, qty: int, price: str) -> list[dict[int, str]]:
        return self.ask("D", {11: id, 21: 1, 55: "X", 54: side, 38: qty, 40: 2, 44: price})

    def cancel(self, id: str, side: str) -> list[dict[int, str]]:
        return self.ask("F", {11: f"cancel-{id}", 41: id, 55: "X", 54: side, 38: 1})


@pytest.fixture
def client(ordermatch):
    with socket.create_connection(ordermatch, timeout=10) as connection:
        client = Client(connection)
        client.send("A", {98: 0, 108: 30, 141: "Y"})
        assert client.read()[35] == "A"
        yield client


def kinds(reports):
    return [report[150] for report in reports]


def test_an_incoming_sell_trades_at_its_own_price(client):
    client.new("a", BUY, 1, "101")
    assert [fill[31] for fill in client.new("b", SELL, 1, "100")[1:]] == ["100", "100"]


def test_an_incoming_buy_trades_at_the_resting_price(client):
    client.new("a", SELL, 1, "100")
    assert [fill[31] for fill in client.new("b", BUY, 1, "101")[1:]] == ["100", "100"]


def test_a_cancel_of_an_unknown_or_filled_order_gets_no_answer(client):
    assert client.cancel("unknown", BUY) == []
    client.new("a", BUY, 1, "100")
    client.new("b", SELL, 1, "100")
    assert client.cancel("a", BUY) == []
    client.connection.settimeout(2)
    with pytest.raises(TimeoutError):
        client.read()


def test_a_cancel_is_confirmed_under_the_id_of_the_order(client):
    client.new("a", BUY, 1, "100")
    [report] = client.cancel("a", BUY)
    assert (report[150], report[11], report.get(41)) == (CANCELED, "a", None)


def test_a_quantity_of_zero_is_accepted(client):
    assert kinds(client.new("a", BUY, 0, "100")) == [NEW]


def test_a_negative_quantity_trades_and_enlarges_the_other_order(client):
    client.new("a", BUY, 1, "100")
    _, buy, _ = reports = client.new("b", SELL, -5, "100")
    assert kinds(reports) == [NEW, PARTLY_FILLED, FILLED]
    assert (buy[11], buy[32], buy[151]) == ("a", "-5", "6")


def test_any_price_is_on_a_tick(client):
    assert kinds(client.new("a", BUY, 1, "100.5")) == [NEW]


def test_the_id_of_a_live_order_is_accepted_again(client):
    assert kinds(client.new("a", BUY, 1, "100") + client.new("a", BUY, 1, "100")) == [NEW, NEW]
