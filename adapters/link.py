"""What every way of reaching an engine has in common."""

from dataclasses import dataclass
from typing import Protocol


@dataclass(frozen=True)
class EngineFailure:
    """The engine stopped keeping to the protocol."""

    kind: str
    """`crash`, `hang`, `malformed` or `extra-reply`."""
    detail: str


class Link(Protocol):
    """One running engine, spoken to in lines. After a breakdown it is only ever closed."""

    def send(self, lines: list[bytes]) -> None:
        """Start on these requests, without waiting."""

    def receive(self, count: int, timeout: float) -> tuple[list[bytes], EngineFailure | None]:
        """The next `count` replies, allowing `timeout` for each, or as many as came and why."""

    def is_busy(self, count: int) -> bool:
        """Whether it is working by itself, with fewer than `count` replies ready."""

    def stray_output(self, wait: float) -> bytes:
        """Anything that comes within `wait` seconds although no request is outstanding."""

    def log_tail(self) -> str:
        """The end of what the engine has logged."""

    def close(self, politely: bool) -> None: ...


def no_reply(timeout: float) -> EngineFailure:
    return EngineFailure("hang", f"no reply within {timeout:g} s")
