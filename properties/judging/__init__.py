"""Is this reply right? The way in is `Judge`."""

from .checked_run import (
    ENGINE_FAILURES,
    IMPOSSIBLE,
    CheckedRun,
    Exchange,
    Judgement,
    Mismatch,
    exchanges,
    readable_replies,
)
from .compare import Comparer, Difference
from .fix_remarks import ORDER_STATE, AtAnyTime
from .invariants import violations
from .judge import Judge, Stream
from .oracle_pass import split_in
from .outdated import is_outdated
from .possible_trades import Violation
from .readings import (
    EVERY_READING,
    Allowed,
    Choices,
    declared_for_each,
    for_rulebook,
    known_to_us,
    permitted_by,
    permitted_to,
    qualified,
)
from .vector_expectations import disagreement, first_mismatch

__all__ = [
    "ENGINE_FAILURES",
    "EVERY_READING",
    "IMPOSSIBLE",
    "ORDER_STATE",
    "Allowed",
    "AtAnyTime",
    "CheckedRun",
    "Choices",
    "Comparer",
    "Difference",
    "Exchange",
    "Judge",
    "Judgement",
    "Mismatch",
    "Stream",
    "Violation",
    "declared_for_each",
    "disagreement",
    "exchanges",
    "first_mismatch",
    "for_rulebook",
    "is_outdated",
    "known_to_us",
    "permitted_by",
    "permitted_to",
    "qualified",
    "readable_replies",
    "split_in",
    "violations",
]
