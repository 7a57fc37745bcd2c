"""The oracle as an engine."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from importlib.metadata import version
from typing import Any

from itayose.oracle.exchange import Oracle
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.oracle.tape import Message
from itayose.vectors.features import FEATURES

PROTOCOL = 1


@cache
def suite_version() -> str:
    return version("itayose")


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

    def handle(self, request: Message) -> Message:
        if request.get("op") == "hello":
            return {
                "protocol": PROTOCOL,
                "name": self._name,
                "version": suite_version(),
                "rulebooks": list(self._rulebooks),
                "features": list(FEATURES),
            }
        try:
            return as_reply(self._oracle.answer(request).expect)
        except ValueError as error:
            # By name, since an oracle with a seeded fault has a BadRequest class of its own.
            if type(error).__name__ != "BadRequest":
                raise
            refusal: Message = {"error": str(error)}
            if request.get("op") in ("new", "cancel", "amend") and isinstance(
                request.get("id"), str
            ):
                refusal["events"] = [
                    {"event": "rejected", "id": request["id"], "reason": str(error)}
                ]
            return refusal


def as_reply(expect: Message) -> Message:
    """An expectation as an engine would say it."""
    if "events" in expect:
        for event in expect["events"]:
            if event["event"] == "cross":
                return {"events": [e for each in expect["events"] for e in _as_events(each)]}
        return expect
    if "fills" in expect:
        return {key: expect[key] for key in ("price", "qty", "fills")}
    return expect | {
        side: [{k: v for k, v in row.items() if k != "group"} for row in expect[side]]
        for side in ("buy", "sell")
    }


def _as_events(event: Message) -> Iterator[Message]:
    if event["event"] != "cross":
        yield event
        return
    common: Message = {key: event[key] for key in ("symbol", "price", "time") if key in event}
    sells, seller, unsold = iter(event["sell"].items()), "", 0
    for buyer, wanted in event["buy"].items():
        while wanted > 0:
            if unsold <= 0:
                seller, unsold = next(sells, (seller, wanted))
            qty = min(wanted, unsold)
            yield {"event": "trade", **common, "qty": qty, "buy": buyer, "sell": seller}
            wanted, unsold = wanted - qty, unsold - qty
