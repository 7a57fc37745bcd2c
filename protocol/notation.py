"""Reading the short notation that `wording` prints: one request, or one event, to a line."""

import re
from collections.abc import Callable
from typing import Any

from itayose.oracle.messages import JsonObject

from .errors import printable

TOKEN = re.compile(r"[()\[\],;]|[^\s()\[\],;]+")
NUMBER = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,40})?")
INTEGER = re.compile(r"-?[0-9]{1,20}")
CLOCK_TIME = r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?"
TIME = re.compile(rf"(?:[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}T)?{CLOCK_TIME}")
RULEBOOK = re.compile(r"price-time|(tse|ose)-\S+")
INTEGER_KEYS = ("qty", "lot", "underlying_unit", "halt_minutes", "renewal_seconds")
CONSTANTS = {"true": True, "false": False, "null": None}
CONDITIONS = ("ioc", "fok", "on-open", "on-close", "funari")
PHASES = ("pre-open", "continuous", "pre-close", "halted", "closed")
SIDES = ("buy", "sell")
MAX_NESTING = 8


class BadLine(ValueError):
    """The message says what was expected."""


class Words:
    """The words of a line, taken from the left."""

    def __init__(self, line: str) -> None:
        self._words: list[str] = TOKEN.findall(line)[::-1]

    def peek(self, ahead: int = 0) -> str:
        return self._words[-1 - ahead] if ahead < len(self._words) else ""

    def fail(self, wanted: str) -> BadLine:
        found = f"'{printable(self.peek(), 40)}'" if self.peek() else "the end of the line"
        return BadLine(f"expected {wanted}, but found {found}")

    def takes(self, word: str) -> bool:
        return self.peek() == word and bool(self._words.pop())

    def one_of(self, *words: str) -> str:
        if self.peek() not in words:
            raise self.fail(" or ".join(f"'{word}'" for word in words))
        return self._words.pop()

    def phrase(self, words: str) -> None:
        for word in words.split():
            self.one_of(word)

    def name(self, wanted: str) -> str:
        if self.peek() in ("", *"()[],;"):
            raise self.fail(wanted)
        return self._words.pop()

    def id(self) -> str:
        word = self.name("an order's id")
        return word[1:] if re.fullmatch("#[0-9]+", word) else word

    def matching(self, pattern: re.Pattern[str], wanted: str) -> str:
        if not pattern.fullmatch(self.peek()):
            raise self.fail(wanted)
        return self._words.pop()

    def price(self) -> str:
        return self.matching(NUMBER, "a price")

    def qty(self) -> int:
        return int(self.matching(INTEGER, "a quantity"))

    def time(self) -> str:
        return self.matching(TIME, "a time such as 09:00 or 2026-06-01T09:00:00")

    def cut_colon(self) -> None:
        """Part the next word from a colon at its end."""
        if len(word := self.peek()) > 1 and word.endswith(":"):
            self._words[-1:] = [":", word[:-1]]

    def end(self, wanted: str = "") -> None:
        if self.peek():
            raise self.fail(f"{wanted}the end of the line")

    def value(self, key: str, depth: int = 0) -> Any:
        if depth > MAX_NESTING:
            raise self.fail("fewer brackets")
        if self.takes("("):
            terms = self.terms(depth + 1) if self.peek() != ")" else {}
            self.one_of(")")
            return terms
        if self.takes("["):
            items = self.several(lambda: self.value(key, depth + 1)) if self.peek() != "]" else []
            self.one_of("]")
            return items
        if key in INTEGER_KEYS:
            return int(self.matching(INTEGER, f"a whole number for {key}"))
        word = self.name(f"a value for {printable(key, 40)}")
        return CONSTANTS.get(word, word)

    def terms(self, depth: int = 0) -> JsonObject:
        def term() -> tuple[str, Any]:
            key = self.name("the name of a field")
            return key, self.value(key, depth)

        return dict(self.several(term))

    def several(self, read: Callable[[], Any]) -> list[Any]:
        items = [read()]
        while self.takes(","):
            items.append(read())
        return items


def read_request(line: str) -> JsonObject:
    """Return the request as written: it may lack its symbol, its rulebook or a time's date."""
    words = Words(line)
    words.cut_colon()
    is_an_op = words.peek() in OPS and words.peek(2) not in (*SIDES, "cancel")
    if is_an_op or words.peek(1) != ":":
        if words.peek() not in OPS:
            raise words.fail(f"an order such as 'o1: buy 100 @ 500', or one of {', '.join(OPS)}")
        op = words.one_of(*OPS)
        request = {"op": op, **OPS[op](words)}
    else:
        id = words.id()
        words.one_of(":")
        request = _mass_cancel(words, id) if words.takes("cancel") else _order(words, id)
    if words.takes("in"):
        request["symbol"] = words.name("a symbol")
    words.end()
    return request


def _order(words: Words, id: str) -> JsonObject:
    order: JsonObject = {"op": "new", "id": id, "side": words.one_of(*SIDES), "qty": words.qty()}
    words.one_of("@")
    if words.peek() in ("market", "market-to-limit"):
        order["type"] = words.name("")
    else:
        order |= {"type": "limit", "price": words.matching(NUMBER, "a price, or 'market'")}
    while words.peek() not in ("", "in"):
        if words.peek() in CONDITIONS:
            order["condition"] = words.name("")
        elif words.peek() in ("cancel-old", "cancel-new"):
            order["stp"] = words.name("")
        elif words.takes("when"):
            if (trigger := words.one_of("last", "bid", "offer")) != "last":
                order["trigger"] = trigger
            words.one_of("reaches")
            order |= {"type": "stop", "stop_price": words.price()}
        elif words.takes("until"):
            order["valid_until"] = words.name("a date, or 'cancelled'")
        elif words.takes("short"):
            order["short_sale"] = True
        elif words.takes("account"):
            order["stp_account"] = words.name("an account")
        elif words.takes("("):
            words.one_of("member")
            order["member"] = words.name("a member")
            words.one_of(")")
        else:
            others = "when, until, short, account, (member NAME), in SYMBOL"
            words.end(f"{', '.join(CONDITIONS)}, {others} or ")
    return order


def _mass_cancel(words: Words, id: str) -> JsonObject:
    words.one_of("the")
    side = words.one_of("buys", "sells")[:-1]
    words.phrase("of account")
    account = words.name("an account")
    words.one_of("at")
    price = words.price()
    words.phrase("or better")
    return {"op": "mass-cancel", "id": id, "side": side, "stp_account": account, "price": price}


def _heading(words: Words, at: str, read_at: Callable[[], str]) -> JsonObject:
    """Read `[RULEBOOK] [at VALUE]`, which a colon may follow at once."""
    words.cut_colon()
    heading = {"rulebook": words.name("")} if RULEBOOK.fullmatch(words.peek()) else {}
    if at and words.takes("at"):
        words.cut_colon()
        heading[at] = read_at()
    return heading


def _instrument(words: Words) -> JsonObject:
    wanted = "an instrument such as 'X stock (reference_price 500, lot 100)'"
    names = [words.name(wanted) for _ in range(1 if words.peek(1) == "(" else 2)]
    if words.peek() != "(":
        raise words.fail(wanted)
    return dict(zip(("product", "symbol"), names[::-1], strict=False)) | words.value("")  # type: ignore[no-any-return]


def _reset(words: Words) -> JsonObject:
    reset = _heading(words, "time", words.time)
    while words.takes(","):
        key = words.one_of("holidays", "closed_holidays")
        reset[key] = words.value(key)
    words.one_of(":")
    return reset | {"instruments": words.several(lambda: _instrument(words))}


def _stateless(words: Words, at: str) -> JsonObject:
    request = _heading(words, at, words.price)
    words.one_of(":")
    return request | {"instrument": _instrument(words)}


def _amend(words: Words) -> JsonObject:
    id = words.id()
    words.one_of("to")
    return {"id": id} | (words.terms() if words.peek() not in ("", "in") else {})


def _strategy(words: Words) -> JsonObject:
    id = words.name("the strategy's symbol")
    if words.peek() != "(":
        raise words.fail("terms such as '(near X, far Y)'")
    return {"id": id, **words.value("")}


OPS: dict[str, Callable[[Words], JsonObject]] = {
    "reset": _reset,
    "cancel": lambda words: {"id": words.id()},
    "amend": _amend,
    "clock": lambda words: {"time": words.time()},
    "auction": lambda words: _stateless(words, "") | {"orders": []},
    "terms": lambda words: _stateless(words, "price"),
    "settle": lambda words: {"price": words.price()},
    "strategy": _strategy,
    "jnet": lambda words: {"id": words.id(), "legs": words.value("legs")},
    **{
        op: lambda words: {}
        for op in ("book", "depth", "board", "halt", "disclose", "restart", "kill")
    },
}


def read_event(line: str) -> JsonObject:
    """Return the event as written: it may lack its symbol, and a time lacks its date."""
    words = Words(line)
    event: JsonObject
    if words.peek() in ("accepted", "rejected"):
        event = {"event": words.name(""), "id": words.id()}
        while words.peek():  # The reason is never compared.
            words.one_of(words.peek())
    elif words.takes("expiry"):
        words.one_of("of")
        event = {"event": "expired", "qty": words.qty()}
        words.one_of("of")
        event["id"] = words.id()
    elif words.takes("trade"):
        event = {"event": "trade", "qty": words.qty()}
        words.one_of("@")
        event |= {"price": words.price(), **_parties(words)}
    elif words.takes("leg"):
        words.one_of("of")
        event = {"event": "leg", "qty": words.qty(), "symbol": words.name("a symbol")}
        event |= _parties(words)
    elif words.takes("no"):
        event = {"event": words.one_of("quote"), "kind": "none"}
    elif words.peek() in ("special", "sequential"):
        event = {"kind": words.name(""), "side": words.one_of(*SIDES)}
        event |= {"event": words.one_of("quote"), "price": words.price()}
    elif words.peek() in PHASES or words.peek(1) in PHASES:
        event = {"symbol": words.name("")} if words.peek(1) in PHASES else {}
        event |= {"event": "phase", "phase": words.name("")}
    else:
        kinds = "accepted, rejected, trade, expiry, leg, special, sequential, no quote"
        raise words.fail(f"an event: {kinds} or a phase")
    if words.takes("at"):
        event["time"] = words.time()
    words.end()
    return event


def _parties(words: Words) -> JsonObject:
    words.one_of("(")
    parties: JsonObject
    if words.peek(1) == "buys":
        parties = {"buy": words.id()}
        words.phrase("buys from")
        parties["sell"] = words.id()
    else:
        parties = {"event": "cross"}
        for side, opening in (("buy", "buy"), ("sell", "; sell")):
            words.phrase(opening)
            parties[side] = dict(words.several(lambda: (words.id(), words.qty())))
    words.one_of(")")
    return parties
