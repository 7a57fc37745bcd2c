"""What an engine says about itself."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import JsonObject, Request, Unchecked
from itayose.protocol.errors import InputError, printable
from itayose.protocol.features import in_order

from .engine_scope import WHOLE, EngineScope
from .gateway import KEY, SHOWN, Gateway, remarks_on
from .limits import NO_LIMITS, Limits
from .oracle_engine import PROTOCOL

HELLO: Request = {"op": "hello", "protocol": PROTOCOL}


@dataclass(frozen=True)
class Hello:
    name: str
    version: str
    rulebooks: tuple[str, ...]
    features: frozenset[str]
    readings: Mapping[str, str]
    limits: Limits = NO_LIMITS
    gateway: Gateway | None = None
    """If it is reached over FIX."""
    scope: EngineScope = WHOLE

    @property
    def unseen(self) -> list[str]:
        """The kinds of event that the engine, or its gateway, does not report."""
        over_fix = self.gateway.unseen if self.gateway else ()
        return [kind for kind in SHOWN if kind in (*over_fix, *self.scope.unreported)]

    def to_json(self) -> JsonObject:
        return ({KEY: self.gateway.to_json()} if self.gateway else {}) | {
            "name": self.name,
            "version": self.version,
            "readings": self.readings,
            "protocol": PROTOCOL,
            "rulebooks": list(self.rulebooks),
            "features": in_order(self.features),
            "limits": self.limits.to_json(),
            **self.scope.to_json(),
        }

    @staticmethod
    def from_json(stored: Unchecked) -> "Hello":
        """Read what `to_json` wrote. Unlike an engine's reply, that can speak for the transport."""
        try:
            gateway = Gateway.from_json(stored[KEY]) if KEY in stored else None
        except (TypeError, KeyError):
            raise InputError(f"'{KEY}' is not as the FIX transport writes it") from None
        return replace(Hello.read(stored), gateway=gateway)

    @staticmethod
    def read(reply: Unchecked) -> "Hello":
        def refuse(problem: str) -> InputError:
            return InputError(f"no handshake: in the engine's reply to hello, {problem}")

        if type(reply.get("protocol")) is not int or reply["protocol"] != PROTOCOL:
            raise refuse(f"'protocol' must be {PROTOCOL}, not {printable(reply.get('protocol'))}")
        for key in ("rulebooks", "features"):
            value = reply.get(key)
            if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
                raise refuse(f"'{key}' must be a list of strings")
        readings = reply.get("readings") or {}
        if not isinstance(readings, dict) or not all(isinstance(r, str) for r in readings.values()):
            raise refuse("'readings' must map open points to readings")
        if not isinstance(stated := reply.get("limits") or {}, dict):
            raise refuse("'limits' must be an object")
        try:
            limits = Limits.read(stated)
        except BadRequest as error:
            raise refuse(f"under 'limits', {printable(error)}") from None
        try:
            scope = EngineScope.read(reply)
        except BadRequest as error:
            raise refuse(str(error)) from None
        return Hello(
            printable(reply.get("name", "unnamed"), 200),
            printable(reply.get("version", "unknown"), 100),
            tuple(reply["rulebooks"]),
            frozenset(reply["features"]),
            readings,
            limits,
            remarks_on(reply).gateway,
            scope,
        )
