"""The oracle as an engine."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from importlib.metadata import version
from typing import Any, Literal, cast

from itayose.oracle.allocation import pairings
from itayose.oracle.exchange import Oracle
from itayose.oracle.messages import STATELESS, Event, JsonObject, Reply, Unchecked, without
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.prices import SIDES
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.oracle.trace import Answer
from itayose.protocol.errors import InputError, printable
from itayose.protocol.features import FEATURES

PROTOCOL: Literal[1] = 1
UNFIXED = "no source fixes this reply, though it changes nothing"


@cache
def suite_version() -> str:
    return version("itayose")


def check_readings(readings: Mapping[str, str]) -> dict[str, str]:
    for point, reading in readings.items():
        if point not in OPEN_POINTS or reading not in OPEN_POINTS[point].readings:
            raise InputError(
                f"no such reading: {printable(f'{point}={reading}')}; see `itayose rules`"
            )
    return dict(readings)


class OracleEngine:
    def __init__(
        self,
        readings: Mapping[str, str] | None = None,
        rulebooks: Sequence[str] = tuple(RULEBOOKS),
        make_oracle: Callable[[Mapping[str, str] | None], Any] = Oracle,
        name: str = "itayose oracle",
    ) -> None:
        self._oracle = make_oracle(readings)
        self._rulebooks, self._name = rulebooks, name
        self._undefined: str | None = None

    def handle(self, request: Unchecked) -> Unchecked:
        if request.get("op") == "hello":
            return {
                "protocol": PROTOCOL,
                "name": self._name,
                "version": suite_version(),
                "rulebooks": list(self._rulebooks),
                "features": list(FEATURES),
            }
        try:
            answer = self._oracle.answer(request)
        except ValueError as error:
            # By name, since an oracle with a seeded fault has a BadRequest class of its own.
            if type(error).__name__ != "BadRequest":
                raise
            refusal: JsonObject = {"error": str(error)}
            if request.get("op") in ("new", "cancel", "amend") and isinstance(
                request.get("id"), str
            ):
                refusal["events"] = [
                    {"event": "rejected", "id": request["id"], "reason": str(error)}
                ]
            return refusal
        reply, marks = as_reply(answer.expect), self._marks(request, answer)
        return {**reply, **marks} if marks else reply

    def _marks(self, request: Unchecked, answer: Answer) -> Reply:
        """What in a reply is the oracle's guess, and not the exchange's answer."""
        marks, readings, op = Reply(), self._oracle.readings, request["op"]
        self._undefined = (None if op == "reset" else self._undefined) or answer.undefined
        if self._undefined and op not in STATELESS:
            marks["undefined"] = self._undefined
        if notes := answer.notes if answer.compared else (*answer.notes, UNFIXED):
            marks["notes"] = list(notes)
        rulebook = request["rulebook"] if op in STATELESS else readings.rulebook
        for point, reading in readings.just_consulted.items():
            if OPEN_POINTS[point].open_readings(rulebook) != (reading,):
                marks.setdefault("open_points", {})[point] = reading
        return marks


def as_reply(expect: Reply) -> Reply:
    """An expectation as an engine would say it."""
    if "events" in expect:
        for event in expect["events"]:
            if event["event"] == "cross":
                return {"events": [e for event in expect["events"] for e in _as_events(event)]}
        return expect
    if "tick" in expect:
        return expect
    if "fills" in expect:
        return {"price": expect["price"], "qty": expect["qty"], "fills": expect["fills"]}
    buy, sell = ([without(row, "group") for row in expect[side]] for side in SIDES)
    return {**expect, "buy": buy, "sell": sell}


def _as_events(event: Event) -> Iterable[Event]:
    if event["event"] != "cross":
        return [event]
    common = {key: event.get(key) for key in ("symbol", "price", "time") if key in event}
    return [
        cast(Event, {"event": "trade", **common, "qty": qty, "buy": buy, "sell": sell})
        for buy, sell, qty in pairings(event["buy"], event["sell"])
    ]
