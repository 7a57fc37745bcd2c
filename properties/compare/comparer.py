"""Sorting a reply's events by kind, and comparing each kind in its own way."""

from collections.abc import Collection, Iterable

from itayose.oracle.tape import Message

from ..wording import describe_event
from .books import compare_boards, compare_books
from .difference import Difference
from .displayed import Displayed
from .trades import compare_auctions, compare_trades


class Comparer:
    """Follows one stream of replies, for it must know each symbol's present quote and phase."""

    def __init__(self, allow_any_split: bool = False) -> None:
        self._allow_any_split = allow_any_split
        self.displayed = Displayed()

    def compare(
        self, op: str, expect: Message, reply: Message, kinds: Collection[str] | None = None
    ) -> Difference | None:
        """`reply` has been through `read_reply`."""
        if op == "book":
            return compare_books(expect, reply)
        if op == "board":
            return compare_boards(expect, reply)
        if op == "auction":
            return compare_auctions(expect, reply)
        wanted, got = _by_kind(expect["events"], kinds), _by_kind(reply["events"], kinds)
        difference = (
            _acknowledgements(wanted["ack"], got["ack"])
            or self.displayed.compare("phase", wanted["phase"], got["phase"])
            or compare_trades(wanted["trade"], got["trade"], self._allow_any_split)
            or self.displayed.compare("quote", wanted["quote"], got["quote"])
            or _totals("expiry", wanted["expired"], got["expired"])
            or _totals("legs", wanted["leg"], got["leg"])
        )
        self.displayed.follow(reply)
        return difference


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
    return Difference("acceptance", f"expected {should or 'nothing'}; got {does or 'nothing'}")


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
            return Difference(aspect, f"expected {texts[0]}; got {texts[1]}")
    return None


def _add_up(events: Iterable[Message]) -> dict[tuple[tuple[str, str], ...], int]:
    sums: dict[tuple[tuple[str, str], ...], int] = {}
    for event in events:
        key = tuple(sorted(item for item in event.items() if item[0] != "qty"))
        sums[key] = sums.get(key, 0) + event["qty"]
    return sums
