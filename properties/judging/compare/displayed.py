"""Each symbol's phase and quote. Only the state left at each instant is compared."""

from itertools import count

from itayose.oracle.messages import PhaseChanged, QuoteShown, Reply, Request
from itayose.properties.scenarios import after
from itayose.protocol.wording import at, describe_state

from .difference import Difference

Shown = QuoteShown | PhaseChanged
Key = tuple[str, str]
"""A kind of event, and a symbol."""
State = tuple[str | None, ...]
Change = tuple[str | None, State]
"""A time, if the clock is moving, and the state that begins then."""

NO_QUOTE: State = ("none", None, None)


class Displayed:
    def __init__(self) -> None:
        self._reset: Request | None = None
        self._at_first: dict[Key, State] | None = None
        self._since: dict[Key, State] = {}

    def reset(self, request: Request) -> None:
        """Start from the state in which the oracle starts. With no clock, nothing is displayed."""
        self._reset = None if request["rulebook"] == "price-time" else request
        self._at_first, self._since = None, {}

    def _first(self) -> dict[Key, State]:
        """Worked out only when needed, since most scenarios never ask."""
        if self._at_first is None:
            self._at_first = {}
            for symbol, market in after(self._reset).markets.items() if self._reset else ():
                self._at_first |= _starting(symbol, (market.phase,))
        return self._at_first

    def _shown(self, key: Key) -> State | None:
        return self._since.get(key, self._first()[key]) if key in self._first() else None

    def add(self, symbol: str, like: str | None) -> None:
        """Add a strategy, which starts in the phase of its legs."""
        if like and (phase := self._shown(("phase", like))):
            for states in (self._first(), self._since):
                states.update(_starting(symbol, phase))

    def follow(self, reply: Reply) -> None:
        latest: dict[Key, str] = {}
        for event in reply.get("events", ()) if self._reset else ():
            if event["event"] == "quote" or event["event"] == "phase":
                key, time = (event["event"], event["symbol"]), event.get("time", "")
                if time >= latest.get(key, ""):
                    self._since[key], latest[key] = _state(event), time

    def compare(self, kind: str, wanted: list[Shown], got: list[Shown]) -> Difference | None:
        for symbol in dict.fromkeys(e["symbol"] for e in wanted + got) if wanted != got else ():
            if before := self._shown((kind, symbol)):
                should, does = (_changes(before, symbol, events) for events in (wanted, got))
                if should != does:
                    return _first_difference(kind, symbol, before, should, does)
        return None


def _starting(symbol: str, phase: State) -> dict[Key, State]:
    return {("phase", symbol): phase, ("quote", symbol): NO_QUOTE}


def _state(event: Shown) -> State:
    if event["event"] == "phase":
        return (event["phase"],)
    return (event["kind"], event["side"], event["price"])


def _changes(state: State, symbol: str, events: list[Shown]) -> list[Change]:
    last_word = {e.get("time"): _state(e) for e in events if e["symbol"] == symbol}
    changes = []
    for time in sorted(last_word, key=str):
        if last_word[time] != state:
            state = last_word[time]
            changes.append((time, state))
    return changes


def _first_difference(
    kind: str, symbol: str, before: State, should: list[Change], does: list[Change]
) -> Difference:
    same = next(i for i in count() if should[i : i + 1] != does[i : i + 1])
    pair = should[same : same + 1], does[same : same + 1]
    expected, actual = (
        describe_state(each[0][1]) + at(each[0][0]) if each else "no change" for each in pair
    )
    if expected == actual:
        expected, actual = (f"{expected} on {str(each[0][0])[:10]}" for each in pair)
    states = [should[same - 1][1] if same else before, *(state for _, state in pair[0] + pair[1])]
    aspect = "halt" if ("halted",) in states else kind
    return Difference(aspect, f"{kind} of {symbol}: expected {expected}; got {actual}")
