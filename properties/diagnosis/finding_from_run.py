"""Putting a checked run that fails into words, as a finding."""

import re
from dataclasses import replace
from itertools import islice
from typing import cast

from itayose.adapters.engine import Transcript
from itayose.oracle.messages import Reply
from itayose.properties.judging import CheckedRun, Mismatch, readable_replies, violations
from itayose.protocol.errors import printable
from itayose.protocol.features import FEEDS
from itayose.vectors.rules import LEDGER
from itayose.vectors.vector import Vector

from .broken_rule import with_other_suspects
from .finding import Finding
from .finding_id import id_of
from .hints import other_eras, other_readings
from .lost_state import RECOVERY, in_words, lost_in

MAX_LIST_KEPT = 5000


def write_up(
    checked: CheckedRun, note: str = "", id: str | None = None, rules: list[str] | None = None
) -> Finding:
    """As it stands: nothing is shrunk or confirmed here."""
    transcript, scenario, rulebook = checked.transcript, checked.scenario, checked.scenario.rulebook
    step, difference = checked.mismatch.index, checked.mismatch.difference
    id, rules = id or id_of(checked), rules or with_other_suspects(checked)
    pairs = readable_replies(transcript)[: step + 1]
    feeds = [feed for feed in FEEDS if feed == difference.aspect]
    is_operational = bool(feeds) or rules[0] in RECOVERY.values()
    if rules[0] in RECOVERY.values() and (piece := lost_in(checked)):
        note = f"It answers as if it had lost {in_words(piece)}. {note}".strip()
    summary, note = printable(difference.summary, 400), printable(note, 600)
    vector = scenario.as_vector(
        id="found-" + re.sub(r"[^a-z0-9.-]+", "-", id.lower()),
        title=LEDGER[rules[0]].statement,
        origin="found",
        rules=rules,
        notes=f"The expectations are the oracle's. {note}".strip(),
    )
    return Finding(
        id=id,
        rules=rules,
        aspect=difference.aspect,
        summary=f"{summary}. {note}" if note else summary,
        vector=replace(vector, features=(*vector.features, *feeds)).to_json(),
        step=step,
        actual=_abridged(pairs[step][1]) if step < len(pairs) else None,
        invariants=[printable(violation.text) for violation in islice(violations(pairs), 3)],
        log_tail=transcript.log_tail,
        behaves_as=[*other_eras(checked)] if step < len(pairs) and not is_operational else [],
        right_with=[] if is_operational else [*other_readings(checked)],
        rulebooks=[rulebook],
    )


def write_up_vector(vector: Vector, transcript: Transcript, mismatch: Mismatch) -> Finding:
    """For a vector that the oracle does not vouch for, which is therefore left as it is."""
    pairs, step = readable_replies(transcript), mismatch.index
    return Finding(
        id=f"vector/{vector.id}",
        rules=[rule for rule in vector.rules if rule in LEDGER],
        aspect=mismatch.difference.aspect,
        summary=printable(mismatch.difference.summary, 400)
        + ". The expectation is the vector's own: the oracle does not share it.",
        vector=vector.to_json(),
        step=step,
        actual=_abridged(pairs[step][1]) if step < len(pairs) else None,
        log_tail=transcript.log_tail,
        rulebooks=[vector.rulebook],
    )


def _abridged(reply: Reply) -> Reply:
    return cast(
        Reply, {k: v[:MAX_LIST_KEPT] if isinstance(v, list) else v for k, v in reply.items()}
    )
