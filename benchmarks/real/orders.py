"""An hour of real Tokyo pre-open orders, as requests."""

from collections.abc import Iterator

from itayose.oracle.messages import JsonObject

from .files import rows_of

DAY = "2024-11-05"


def instruments() -> list[JsonObject]:
    return [row | {"lot": int(row["lot"])} for row in rows_of("tse-preopen-instruments.csv")]


def orders() -> Iterator[JsonObject]:
    for row in rows_of("tse-preopen-orders.csv.gz"):
        request: JsonObject = {key: row[key] for key in ("op", "id", "symbol")}
        if row["op"] == "new":
            request |= {"side": row["side"], "qty": int(row["qty"]), "type": "market"}
            request |= {} if row["price"] == "market" else {"type": "limit", "price": row["price"]}
            request |= {"condition": row["condition"]} if row["condition"] else {}
        yield request


def session() -> Iterator[JsonObject]:
    """Every request, and then the open."""
    yield {
        "op": "reset",
        "rulebook": "tse-2024",
        "time": f"{DAY}T08:00:00",
        "instruments": instruments(),
    }
    yield from orders()
    yield {"op": "clock", "time": f"{DAY}T09:00:00"}


def auctions() -> list[JsonObject]:
    """Each issue's book as it stood at the open."""
    books: dict[str, dict[str, JsonObject]] = {
        instrument["symbol"]: {} for instrument in instruments()
    }
    for request in orders():
        if request["op"] == "cancel":
            books[request["symbol"]].pop(request["id"], None)
        elif request.get("condition") != "on-close":
            books[request["symbol"]][request["id"]] = request
    return [
        {
            "op": "auction",
            "rulebook": "tse-2024",
            "instrument": instrument,
            "orders": [*books[instrument["symbol"]].values()],
        }
        for instrument in instruments()
    ]
