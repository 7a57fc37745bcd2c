"""A scenario in any form that a user may write: a vector, requests alone, or short notation."""

import json
import re
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import cast

from itayose.oracle.exchange import Oracle
from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import JsonObject, Request
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.oracle.timeline import TIMELINE
from itayose.oracle.tse.eras import PRODUCTS
from itayose.protocol.errors import InputError, printable
from itayose.protocol.jsontext import BadJson, decoded, parse_object, read_bytes
from itayose.protocol.notation import OPS, TIME, BadLine, read_event, read_request
from itayose.protocol.replies import ACKNOWLEDGEMENTS, Malformed, read_expectation

from .vector import EVENT_KINDS, Step, Vector, checked_vector

COMMENT = re.compile(r"(^|\s)#(?![0-9]).*")
STEP_NUMBER = re.compile(r"^[0-9]+\s+")
EXPECTATION = re.compile(r"(?:->|→|(?:>\s*)?expected:)\s*(.*)")
NOT_READ = re.compile(r"(>\s*)?actual:")
HAS_A_SYMBOL = ("new", "cancel", "amend", "mass-cancel", "settle")
ASKS_OF_A_SYMBOL = ("book", "depth", "board", "halt", "disclose")
RECORDED = "recorded"
"""The origin of requests that were read from a log."""
TOKYO_TODAY, OSAKA_TODAY = "tse-2025", "ose-2026"


def read_scenario(path: Path) -> Vector:
    """Return a file's scenario as a vector. Its steps expect only what the file says."""
    data = read_bytes(path)
    text = decoded(data, json.detect_encoding(data), path)
    first = text.lstrip().partition("\n")[0]
    if first.startswith("["):
        return _from_a_list(text, path)
    if (first.startswith("{") or not first) and not _is_one_of_json_lines(first, text):
        return checked_vector(_parsed(text, path), str(path))
    reader = _Reader()
    for number, line in enumerate(text.split("\n"), 1):
        try:
            reader.read(line.strip(), number)
        except (BadLine, BadJson, Malformed) as error:
            raise InputError(f"{path}, line {number}: {printable(error, 500)}") from None
    return reader.vector(path, "line")


def _is_one_of_json_lines(first: str, text: str) -> bool:
    """Whether a file that begins so is a request or a log, and not a vector."""
    try:
        entry = parse_object(first)
    except BadJson:
        return first.endswith("}") and '"op"' in first and '"steps"' not in first
    return "steps" not in entry and ("op" in entry or "\n" in text.strip())


def _parsed(text: str, path: Path) -> JsonObject:
    try:
        return parse_object(text)
    except BadJson as error:
        raise InputError(f"{path}: {error}") from None


def _from_a_list(text: str, path: Path) -> Vector:
    reader = _Reader()
    requests = _parsed(f'{{"":{text}}}', path)[""]
    for number, request in enumerate(requests, 1):
        if not isinstance(request, dict):
            raise InputError(f"{path}, request {number}: it is not a JSON object")
        reader.add(request, number)
    return reader.vector(path, "request")


class _Reader:
    """Fills in what the notation leaves out, from the lines before."""

    def __init__(self) -> None:
        self._steps: list[JsonObject] = []
        self._symbol, self._origin = "X", "derived"
        self._symbols: dict[str, str] = {}
        """Of each order."""
        self._now = self._step_began = datetime.min

    def read(self, line: str, number: int) -> None:
        if line.startswith("{"):
            entry = parse_object(line)
            if isinstance(entry.get("request"), dict):
                self._origin, entry = RECORDED, entry["request"]
            if "format" not in entry:
                self.add(entry, number)
            return
        if said := EXPECTATION.fullmatch(line):
            return self._expect(said[1] if said[1].startswith("{") else COMMENT.sub("", said[1]))
        line = STEP_NUMBER.sub("", COMMENT.sub("", line)).strip()
        if not line or NOT_READ.match(line):
            return
        first, _, rest = line.partition(" ")
        if TIME.fullmatch(first):
            line, is_an_event = rest.strip(), bool(rest.strip()) and not _is_a_request(rest)
            self._move_to(first, number, joins=is_an_event)
            if is_an_event:
                return self._expect(f"{line} at {first}")
        if line:
            self._complete(read_request(_first_column(line)), number)

    def add(self, request: JsonObject, number: int) -> None:
        if request.get("op") != "hello":
            self._steps.append({"request": request, "place": number})
        try:
            if request.get("op") == "reset":
                self._symbol = request["instruments"][0]["symbol"]
            elif request.get("op") == "new":
                self._symbols[request["id"]] = request["symbol"]
            if "time" in request:
                self._step_began, self._now = self._now, datetime.fromisoformat(request["time"])
        except (LookupError, TypeError, ValueError):
            pass  # The oracle says what is wrong with it.

    def _move_to(self, written: str, number: int, joins: bool) -> None:
        """A run of timed events is the reply to one step of the clock."""
        time, last = _moment(written, self._now), self._last_request
        if joins and last.get("op") == "clock":
            last["time"], self._now = time.isoformat(), time
        elif time != self._now:
            self.add({"op": "clock", "time": time.isoformat()}, number)

    @property
    def _last_request(self) -> JsonObject:
        return cast(JsonObject, self._steps[-1]["request"]) if self._steps else {}

    def _complete(self, request: JsonObject, number: int) -> None:
        op, last = request["op"], self._last_request
        if op == "new":
            request.setdefault("member", request["id"])
            if last.get("op") == "auction":
                del request["op"]
                last["orders"].append(request)
                return
        if op in (*HAS_A_SYMBOL, *ASKS_OF_A_SYMBOL):
            own = self._symbols.get(request.get("id", "")) if op != "new" else None
            request.setdefault("symbol", own or self._symbol)
        elif op == "clock":
            request["time"] = _moment(request["time"], self._now).isoformat()
        elif op in ("reset", "auction", "terms"):
            instruments = request.get("instruments") or [request["instrument"]]
            for instrument in request.get("instruments", ()):
                instrument.setdefault("symbol", "X")
            time = request.get("time", "")
            rulebook = request.setdefault("rulebook", _rulebook_for(instruments[0], time))
            if time and rulebook in TIMELINE:
                monday = datetime.combine(TIMELINE[rulebook].quiet_monday, datetime.min.time())
                request["time"] = _moment(time, monday).isoformat()
        self.add(request, number)

    def _expect(self, said: str) -> None:
        """Only the kinds of event that are written are compared."""
        if not self._steps:
            raise BadLine("expected a request before what it leads to")
        step, request = self._steps[-1], self._last_request
        if said.startswith("{"):
            step["expect"] = read_expectation(str(request.get("op")), parse_object(said))
            return
        if request.get("op") in ("book", "depth", "board", "auction", "terms"):
            raise BadLine(f"expected the reply to {request['op']} as a JSON object")
        events = step.setdefault("expect", {}).setdefault("events", [])
        kinds = step.setdefault("compare", [])
        if said.strip() == "nothing":
            kinds += [kind for kind in EVENT_KINDS if kind not in ACKNOWLEDGEMENTS]
            return
        event = read_event(said)
        parties = event.get("buy", "")
        own = self._symbols.get(parties if isinstance(parties, str) else next(iter(parties)))
        event.setdefault("symbol", own or request.get("symbol", self._symbol))
        if request.get("op") == "clock":
            written = event.get("time", self._now.isoformat())
            event["time"] = _moment(written, self._step_began, self._now).isoformat()
        events += read_expectation(str(request.get("op")), {"events": [event]})["events"]
        kind = event["event"].replace("cross", "trade")
        kinds += ACKNOWLEDGEMENTS if kind in ACKNOWLEDGEMENTS else [kind]

    def vector(self, path: Path, unit: str) -> Vector:
        if not self._steps:
            raise InputError(f"{path}: it holds no request")
        oracle, steps = Oracle(), []
        for step in self._steps:
            try:
                oracle.answer(step["request"])
            except BadRequest as error:
                raise InputError(f"{path}, {unit} {step['place']}: {printable(error)}") from None
            kinds = tuple(dict.fromkeys(step["compare"])) if "compare" in step else None
            steps.append(Step(cast(Request, step["request"]), step.get("expect"), kinds))
        return Vector(
            id=re.sub(r"[^a-z0-9.-]+", "-", path.stem.lower()).strip(".-")[:100] or "scenario",
            title=path.name,
            origin=self._origin,
            citation="",
            rulebook=steps[0].request["rulebook"],
            rules=(),
            steps=tuple(steps),
        )


def _is_a_request(line: str) -> bool:
    first = line.split()[0]
    return first.endswith(":") or first in OPS


def _first_column(line: str) -> str:
    """In a finding's table the replies follow the request, after a gap."""
    return re.split(r" {3,}(?=>|accepted|rejected|nothing|same)", line)[0]


def _moment(written: str, since: datetime, until: datetime | None = None) -> datetime:
    """A time with no date is on the day of `since`; or, if that is past, on a day up to `until`."""
    day, _, clock = written.rpartition("T")
    try:
        hours, minutes, seconds = (*map(int, clock.split(":")), 0)[:3]
        on = date.fromisoformat(day) if day else since.date()
        moment = datetime(on.year, on.month, on.day, hours, minutes, seconds)
    except ValueError:
        raise BadLine(f"expected a date and time that exist, but found '{written}'") from None
    is_tomorrow = not day and until and moment <= since and until.date() > on
    return moment + timedelta(days=1) if is_tomorrow else moment


def _rulebook_for(instrument: JsonObject, time: str) -> str:
    """The one in force at that time for that product; with no date, today's."""
    if instrument["product"] == "generic":
        return "price-time"
    today = TOKYO_TODAY if instrument["product"] in PRODUCTS else OSAKA_TODAY
    eras = [id for id in TIMELINE if id[:3] == today[:3] and RULEBOOKS[id].venue]
    begun = (id for id in eras if str(TIMELINE[id].first_day or "") <= time)
    return next(begun, eras[-1]) if "T" in time else today
