"""Sorting a reply's events by kind, and comparing each kind in its own way."""

from collections.abc import Collection

from itayose.oracle.messages import (
    Accepted,
    Cross,
    Event,
    Expired,
    LegTraded,
    Rejected,
    Reply,
    Request,
    Trade,
)
from itayose.protocol.replies import ACKNOWLEDGEMENTS
from itayose.protocol.wording import describe_event
from itayose.vectors.vector import EVENT_KINDS

from .books import compare_boards, compare_books, compare_depths
from .difference import Difference
from .displayed import Displayed, Shown
from .meaning import nonsense_in
from .trades import compare_auctions, compare_trades

Summed = Expired | LegTraded


class Comparer:
    """Follows one stream of replies, for it must know each symbol's lot, quote and phase."""

    def __init__(self, allow_any_split: bool = False) -> None:
        self._allow_any_split = allow_any_split
        self._lots: dict[str, int] = {}
        self._displayed = Displayed()

    def begin(self, request: Request) -> None:
        """Start a scenario, from its `reset`."""
        self._lots = {
            instrument["symbol"]: instrument["lot"] for instrument in request["instruments"]
        }
        self._displayed.reset(request)

    def know(self, lots: dict[str, int]) -> None:
        """Start in mid-scenario, with these symbols. Their quotes and phases are not compared."""
        self._lots = lots

    def follow(self, request: Request, reply: Reply) -> None:
        """Take in a reply that is known to be right."""
        self._define_strategy(request, reply)
        self._displayed.follow(reply)

    def compare(
        self, request: Request, expect: Reply, reply: Reply, kinds: Collection[str] | None = None
    ) -> Difference | None:
        """How a reply that has been through `read_reply` is wrong, in these kinds of event."""
        op = request["op"]
        if op == "book":
            return compare_books(expect, reply)
        if op == "depth":
            return compare_depths(expect, reply)
        if op == "board":
            return compare_boards(expect, reply)
        if op == "terms":
            return _compare_terms(expect, reply)
        if op == "auction":
            return compare_auctions(expect, reply, request["instrument"]["lot"])
        self._define_strategy(request, reply)
        difference = self._compare_events(expect, reply, kinds)
        self._displayed.follow(reply)
        return difference or nonsense_in(request, reply, self._lots)

    def compare_unfixed(self, request: Request, reply: Reply) -> Difference | None:
        """The same where the text does not fix the reply, though the market cannot change."""
        if "events" not in reply:
            return None
        kinds = [kind for kind in EVENT_KINDS if kind not in ACKNOWLEDGEMENTS]
        return self.compare(request, {"events": []}, reply, kinds)

    def _define_strategy(self, request: Request, reply: Reply) -> None:
        if request["op"] == "strategy" and request["id"] not in self._lots:
            if any(event["event"] == "accepted" for event in reply["events"]):
                self._lots[request["id"]] = 1
                legs = [leg["symbol"] for leg in request.get("legs", ())]
                self._displayed.add(request["id"], like=legs[0] if legs else request.get("near"))

    def _compare_events(
        self, expect: Reply, reply: Reply, kinds: Collection[str] | None
    ) -> Difference | None:
        wanted, got = _ByKind(expect["events"], kinds), _ByKind(reply["events"], kinds)
        split_lots = self._lots if self._allow_any_split else {}
        return (
            _acknowledgements(wanted.acknowledgements, got.acknowledgements)
            or self._displayed.compare("phase", wanted.phases, got.phases)
            or compare_trades(wanted.trades, got.trades, split_lots)
            or self._displayed.compare("quote", wanted.quotes, got.quotes)
            or _totals("expiry", wanted.expiries, got.expiries)
            or _totals("legs", _by_party(wanted.legs), _by_party(got.legs))
        )


class _ByKind:
    def __init__(self, events: list[Event], kinds: Collection[str] | None) -> None:
        self.acknowledgements: list[Accepted | Rejected] = []
        self.trades: list[Trade | Cross] = []
        self.phases: list[Shown] = []
        self.quotes: list[Shown] = []
        self.expiries: list[Summed] = []
        self.legs: list[LegTraded] = []
        for event in events:
            if kinds is not None and event["event"].replace("cross", "trade") not in kinds:
                continue
            if event["event"] == "trade" or event["event"] == "cross":
                self.trades.append(event)
            elif event["event"] == "phase":
                self.phases.append(event)
            elif event["event"] == "quote":
                self.quotes.append(event)
            elif event["event"] == "expired":
                self.expiries.append(event)
            elif event["event"] == "leg":
                self.legs.append(event)
            else:
                self.acknowledgements.append(event)


def _compare_terms(expect: Reply, reply: Reply) -> Difference | None:
    for key, due in expect.items():
        if (given := reply.get(key)) != due:
            aspect = "tick" if key == "tick" else "limits"
            return Difference(aspect, f"expected {key} {due or 'null'}; got {given or 'null'}")
    return None


def _acknowledgements(
    wanted: list[Accepted | Rejected], got: list[Accepted | Rejected]
) -> Difference | None:
    if [(e["event"], e["id"]) for e in wanted] == [(e["event"], e["id"]) for e in got]:
        return None
    should, does = (", ".join(map(describe_event, events[:3])) for events in (wanted, got))
    return Difference("acceptance", f"expected {should or 'nothing'}; got {does or 'nothing'}")


def _by_party(legs: list[LegTraded]) -> list[Summed]:
    """An auction's pairings are free, so each side of a leg is added up by itself."""
    return [half for leg in legs for half in (leg | {"sell": "another"}, leg | {"buy": "another"})]


def _totals(aspect: str, wanted: list[Summed], got: list[Summed]) -> Difference | None:
    if wanted == got:
        return None
    should, does = _add_up(wanted), _add_up(got)
    for key in should | does:
        if should.get(key) != does.get(key):
            texts = [describe_event(sums[key]) if key in sums else None for sums in (should, does)]
            if None in texts:
                return Difference(
                    aspect, f"missing {texts[0]}" if texts[0] else f"unexpected {texts[1]}"
                )
            return Difference(aspect, f"expected {texts[0]}; got {texts[1]}")
    return None


def _add_up(events: list[Summed]) -> dict[frozenset[object], Summed]:
    """One event for all that differ only in quantity."""
    sums: dict[frozenset[object], Summed] = {}
    for event in events:
        key = frozenset(item for item in event.items() if item[0] != "qty")
        if key in sums:
            sums[key]["qty"] += event["qty"]
        else:
            sums[key] = event.copy()
    return sums
