"""An exact scenario: a log of an engine's own replies, less what does not repeat."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Any

from itayose.oracle.messages import JsonObject, Request, Unchecked
from itayose.protocol.jsontext import parse_object

from .link import EngineFailure
from .recording import FORMAT
from .stdio import encode

Wire = list[tuple[Request, bytes]]
"""Each request as it was sent, with the line that answered it."""


class Tap:
    """Stands in for a recorder, and keeps what goes over the wire."""

    def __init__(self) -> None:
        self.wire: Wire = []

    def write(
        self,
        requests: list[Request],
        lines: list[bytes],
        replies: list[Unchecked],
        end: EngineFailure | None,
    ) -> None:
        self.wire += zip(requests, (line.strip() for line in lines), strict=False)


def without_keys(value: Any, keys: Collection[str]) -> Any:
    """Return a JSON value with these keys taken out at every depth."""
    if isinstance(value, dict):
        return {key: without_keys(item, keys) for key, item in value.items() if key not in keys}
    return [without_keys(item, keys) for item in value] if isinstance(value, list) else value


def differing_keys(first: Wire, second: Wire) -> dict[str, set[str]]:
    """Return, by op, the keys whose values differ between two runs of one scenario."""
    found: dict[str, set[str]] = defaultdict(set)
    for (request, one), (_, other) in zip(first, second, strict=True):
        if one != other:
            found[str(request["op"])] |= {*_differing(parse_object(one), parse_object(other), "")}
    return found


def _differing(one: Any, other: Any, key: str) -> Iterator[str]:
    if isinstance(one, dict) and isinstance(other, dict):
        for name in one.keys() | other.keys():
            yield from _differing(one.get(name), other.get(name), name)
    elif isinstance(one, list) and isinstance(other, list) and len(one) == len(other):
        for pair in zip(one, other, strict=True):
            yield from _differing(*pair, key)
    elif one != other:
        yield key


def exact_log(wire: Wire, ignored: dict[str, set[str]], about: JsonObject) -> Iterator[bytes]:
    """Yield the lines of the file. A reply that loses no key stands byte for byte."""
    yield encode({"format": FORMAT, **about}) + b"\n"
    for request, line in wire:
        if keys := ignored.get(request["op"]):
            kept = _text(without_keys(parse_object(line), keys)).encode()
            line = b'%b,"ignore":%b' % (kept, json.dumps(sorted(keys)).encode())
        yield b'{"request":%b,"reply":%b}\n' % (encode(request), line)


def _text(value: Any) -> str:
    """JSON in which a number that was read as a decimal is still a number."""
    if isinstance(value, dict):
        return "{" + ",".join(f"{json.dumps(k)}:{_text(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{','.join(map(_text, value))}]"
    return str(value) if isinstance(value, Decimal) else json.dumps(value)
