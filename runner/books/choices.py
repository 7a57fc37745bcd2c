"""What a user has said of a file, to settle what it leaves in doubt."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

ROLES = "side price qty sell buy member type id symbol status filled ignore".split()  # noqa: SIM905

Doubts = list[tuple[int, str]]
"""What to warn of, each with its line."""


@dataclass(frozen=True)
class Choices:
    columns: Mapping[str, str] = field(default_factory=dict)
    """For a column's heading or its letter, one of `ROLES`."""
    unit: int | None = None
    lot: int | None = None
    symbol: str | None = None
    skipped_lines: Collection[int] = ()
    letters: str | None = None
    """What letters before a board's quantities are: `member` or `mark`."""
    is_one_book: bool = False


class Refusal(ValueError):
    def __init__(self, line: int, problem: object, *advice: str) -> None:
        super().__init__("; ".join([f"line {line}: {problem}", *advice]))


def skipping(line: int) -> str:
    return f"--skip-line {line} leaves it out"
