"""Comparing a reply with its expectation, in only what the rules determine."""

from collections import Counter, deque
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import count, groupby

from itayose.oracle.exchange import Oracle
from itayose.oracle.prices import SIDES
from itayose.oracle.tape import Message

from .wording import at, describe_event, describe_state

State = tuple[str | None, ...]
NO_QUOTE: State = ("none", None, None)


@dataclass(frozen=True)
class Difference:
    aspect: str
    """What kind of thing differs. The ledger says which rules govern each."""
    summary: str


class Comparer:
    """Follows one stream of replies, for it must know each symbol's present quote and phase."""

    def __init__(self, allow_any_split: bool = False) -> None:
        self._allow_any_split = allow_any_split
        self._shown: dict[tuple[str, str], State] = {}

    def reset(self, oracle: Oracle) -> None:
        """Start a scenario from the state in which the oracle starts it."""
        self._shown = {}
        if oracle.venue and oracle.venue.clockwork:
            for symbol, market in oracle.markets.items():
                self._shown |= {("phase", symbol): (market.phase,), ("quote", symbol): NO_QUOTE}

    def follow(self, reply: Message) -> None:
        if self._shown:
            for event in reply.get("events", ()):
                if event["event"] in ("quote", "phase"):
                    self._shown[event["event"], event["symbol"]] = _state(event)

    def compare(
        self, op: str, expect: Message, reply: Message, kinds: Collection[str] | None = None
    ) -> Difference | None:
        """`reply` has been through `read_reply`."""
        if op == "book":
            return _books(expect, reply)
        if op == "board":
            return _boards(expect, reply)
        if op == "auction":
            return _auctions(expect, reply)
        wanted, got = _by_kind(expect["events"], kinds), _by_kind(reply["events"], kinds)
        difference = (
            _acknowledgements(wanted["ack"], got["ack"])
            or self._states("phase", wanted["phase"], got["phase"])
            or self._trades(wanted["trade"], got["trade"])
            or self._states("quote", wanted["quote"], got["quote"])
            or _totals("expiry", wanted["expired"], got["expired"])
            or _totals("legs", wanted["leg"], got["leg"])
        )
        self.follow(reply)
        return difference

    def _trades(self, wanted: list[Message], got: list[Message]) -> Difference | None:
        if wanted == got:
            return None
        queues: dict[str, deque[Message]] = {}
        for trade in got:
            queues.setdefault(trade["symbol"], deque()).append(trade)
        for event in wanted:
            queue = queues.get(event["symbol"], deque())
            if not queue or queue[0].get("time") != event.get("time"):
                instead = f"; it has {describe_event(queue[0])}" if queue else ""
                return Difference("volume", f"missing {describe_event(event)}{instead}")
            check = self._cross if event["event"] == "cross" else _one_trade
            if difference := check(event, queue):
                return difference
        for queue in queues.values():
            if queue:
                return Difference("volume", f"unexpected {describe_event(queue[0])}")
        return None

    def _cross(self, event: Message, queue: deque[Message]) -> Difference | None:
        where = (event["price"], event.get("time"))
        if queue[0]["price"] != event["price"]:
            return Difference("price", f"trades at {queue[0]['price']}, not {event['price']}")
        fills: dict[str, Counter[str]] = {side: Counter() for side in SIDES}
        volume = 0
        while (
            queue and volume < event["qty"] and (queue[0]["price"], queue[0].get("time")) == where
        ):
            trade = queue.popleft()
            if trade["qty"] <= 0:
                return Difference("volume", f"unexpected {describe_event(trade)}")
            volume += trade["qty"]
            for side in SIDES:
                fills[side][trade[side]] += trade["qty"]
        if volume != event["qty"]:
            return Difference("volume", f"{volume} trades at {event['price']}, not {event['qty']}")
        pools = event.get("pools", []) if self._allow_any_split else []
        return _fills(event["buy"], fills["buy"], pools) or _fills(
            event["sell"], fills["sell"], pools
        )

    def _states(self, kind: str, wanted: list[Message], got: list[Message]) -> Difference | None:
        if wanted == got or not self._shown:
            return None
        for symbol in dict.fromkeys(event["symbol"] for event in wanted + got):
            before = self._shown.get((kind, symbol))
            should, does = (_changes(before, symbol, events) for events in (wanted, got))
            if before is None and len(does) == len(should) + 1:
                does = does[1:]  # A strategy may say which phase it is born in.
            if should != does:
                texts = [
                    ", then ".join(describe_state(state) + at(time) for time, state in changes)
                    or "no change"
                    for changes in _from_first_difference(should, does)
                ]
                return Difference(kind, f"{kind} of {symbol}: {texts[1]}, not {texts[0]}")
        return None


Changes = list[tuple[str | None, State]]


def _state(event: Message) -> State:
    if event["event"] == "phase":
        return (event["phase"],)
    return (event["kind"], event["side"], event["price"])


def _changes(state: State | None, symbol: str, events: list[Message]) -> Changes:
    """The state left at each instant, where it is a new one."""
    last_word = {e.get("time"): _state(e) for e in events if e["symbol"] == symbol}
    changes = []
    for time in sorted(last_word, key=str):
        if last_word[time] != state:
            state = last_word[time]
            changes.append((time, state))
    return changes


def _from_first_difference(should: Changes, does: Changes) -> tuple[Changes, Changes]:
    same = next(i for i in count() if should[i : i + 1] != does[i : i + 1])
    return should[same : same + 1], does[same : same + 1]


def _by_kind(events: list[Message], kinds: Collection[str] | None) -> dict[str, list[Message]]:
    found: dict[str, list[Message]] = {
        "ack": [], "trade": [], "phase": [], "quote": [], "expired": [], "leg": [],
    }  # fmt: skip
    for event in events:
        kind = "trade" if event["event"] == "cross" else event["event"]
        if kinds is None or kind in kinds:
            found.get(kind, found["ack"]).append(event)
    return found


def _acknowledgements(wanted: list[Message], got: list[Message]) -> Difference | None:
    if [(e["event"], e["id"]) for e in wanted] == [(e["event"], e["id"]) for e in got]:
        return None
    should, does = (", ".join(map(describe_event, events[:3])) for events in (wanted, got))
    return Difference("acceptance", f"{does or 'no acknowledgement'}, not {should or 'nothing'}")


def _one_trade(event: Message, queue: deque[Message]) -> Difference | None:
    def is_same(trade: Message, *keys: str) -> bool:
        return all(trade.get(key) == event.get(key) for key in keys)

    first, qty = queue[0], 0
    while queue and qty < event["qty"] and is_same(queue[0], "buy", "sell", "price", "time"):
        if queue[0]["qty"] <= 0:
            return Difference("volume", f"unexpected {describe_event(queue[0])}")
        qty += queue.popleft()["qty"]
    if qty == event["qty"]:
        return None
    if is_same(first, "buy", "sell"):
        aspect = "volume" if is_same(first, "price") else "price"
    else:
        aspect = "time-order" if is_same(first, "price") else "price-order"
    return Difference(aspect, f"{describe_event(first)}, not {describe_event(event)}")


def _totals(aspect: str, wanted: list[Message], got: list[Message]) -> Difference | None:
    if wanted == got:
        return None
    should, does = _add_up(wanted), _add_up(got)
    for key in should | does:
        if should.get(key) != does.get(key):
            texts = [
                describe_event(dict(key) | {"qty": sums[key]}) if key in sums else None
                for sums in (should, does)
            ]
            if None in texts:
                return Difference(
                    aspect, f"missing {texts[0]}" if texts[0] else f"unexpected {texts[1]}"
                )
            return Difference(aspect, f"{texts[1]}, not {texts[0]}")
    return None


def _add_up(events: Iterable[Message]) -> dict[tuple[tuple[str, str], ...], int]:
    sums: dict[tuple[tuple[str, str], ...], int] = {}
    for event in events:
        key = tuple(sorted(item for item in event.items() if item[0] != "qty"))
        sums[key] = sums.get(key, 0) + event["qty"]
    return sums


def _fills(
    wanted: dict[str, int], got: dict[str, int], pools: list[dict[str, int]]
) -> Difference | None:
    pooled = set()
    for pool in pools:
        should, does = (sum(fills.get(id, 0) for id in pool) for fills in (wanted, got))
        if should != does:
            names = " and ".join(list(pool)[:4])
            return Difference("allocation", f"{names}, of one member, fill {does}, not {should}")
        pooled |= {id for id in pool if 0 <= got.get(id, 0) <= pool[id]}
    for id in {**wanted, **got}:
        if id not in pooled and wanted.get(id, 0) != got.get(id, 0):
            return Difference("allocation", f"{id} fills {got.get(id, 0)}, not {wanted.get(id, 0)}")
    return None


def _auctions(expect: Message, reply: Message) -> Difference | None:
    if (expect["price"], expect["qty"]) == (reply["price"], reply["qty"]):
        return _fills(expect["fills"], reply["fills"], expect.get("pools", []))
    should, does = (
        f"{each['qty']} at {each['price']}" if each["price"] or each["qty"] else "no trade"
        for each in (expect, reply)
    )
    return Difference(
        "volume" if expect["price"] == reply["price"] else "price", f"{does}, not {should}"
    )


def _books(expect: Message, reply: Message) -> Difference | None:
    for side in SIDES:
        wanted, got = ([(r["id"], r["price"], r["qty"]) for r in b[side]] for b in (expect, reply))
        if wanted == got:
            continue
        missing, extra = Counter(wanted) - Counter(got), Counter(got) - Counter(wanted)
        for what, rows in (("lacks", missing), ("should not hold", extra)):
            for id, price, qty in rows:
                return Difference(
                    "book", f"the book {what} {side} {id}: {qty} at {price or 'market'}"
                )
        start = 0
        for _, rows_of_group in groupby(expect[side], key=lambda row: row.get("group", row["id"])):
            end = start + len(list(rows_of_group))
            group = set(wanted[start:end])
            for id, price, _ in (row for row in got[start:end] if row not in group):
                aspect = "time-order" if price == wanted[start][1] else "price-order"
                due = next(row[0] for row in wanted[start:end] if row not in got[start:end])
                return Difference(aspect, f"{side} {id} is ahead of {due} in the book")
            start = end
    return None


def _boards(expect: Message, reply: Message) -> Difference | None:
    for key, value in expect.items():
        if reply[key] != value:
            return Difference("board", f"the board's '{key}' differs")
    return None
