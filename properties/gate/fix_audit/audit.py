"""A FIX log as a whole: what it lacks, each symbol's verdict, and one finding for each cause."""

import tempfile
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from itayose.adapters.fix.logs.config import LogConfig
from itayose.adapters.fix.logs.lines import Logged, LogReader
from itayose.adapters.fix.logs.steps import History
from itayose.adapters.fix.logs.transcriber import Transcriber
from itayose.adapters.interrupts import check_for_interrupt
from itayose.oracle.messages import Request
from itayose.properties.diagnosis import Finding, finding_without_a_case
from itayose.properties.judging import EVERY_READING, ORDER_STATE, Judge, permitted_by
from itayose.properties.scenarios import after
from itayose.protocol.errors import InputError, printable
from itayose.protocol.features import FEATURES
from itayose.protocol.progress import tell
from itayose.protocol.wording import listed

from ..outcome import Outcome
from .symbol import SymbolAudit, Verdict

MAX_PLACES = 5
MAX_NOTES = 20
A_MEMBERS_LOG = (
    "most of its trades have only one side, so it looks like one member's own log. That is not the "
    "whole market, and matching cannot be judged from it"
)


@dataclass
class Result:
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    """By rulebook."""
    notes: list[str] = field(default_factory=list)
    unjudged: Counter[str] = field(default_factory=Counter)
    no_verdict: str | None = None
    """Why, unless there is a finding."""

    def outcome(self, rulebook: str) -> Outcome:
        return self.outcomes.setdefault(rulebook, Outcome(f"log-{rulebook}", rulebook, "log"))


def audit_fix_log(
    files: list[tuple[Path, str]],
    config: LogConfig,
    declared: Mapping[str, str],
    tolerance: timedelta,
) -> Result:
    """`files` has each path with the name to call it by."""

    def count_off(count: int) -> None:
        check_for_interrupt()
        tell(f"{count:,} messages read")

    judge = Judge(FEATURES, permitted_by({**config.readings, **declared}))
    with tempfile.TemporaryDirectory(prefix="itayose-") as folder:
        reader = LogReader(config.engine, count_off)
        transcriber = _transcribed(reader.read(files), config, Path(folder, "first"))
        if reader.resent and all(path.is_file() for path, _ in files):
            reader = LogReader(config.engine, count_off, put_back=reader.resent)
            transcriber = _transcribed(reader.read(files), config, Path(folder, "second"))
        elif reader.resent:
            reader.gap = reader.gap or reader.resent[0]  # A pipe cannot be read again.
        if (span := transcriber.span) is None:
            raise InputError(f"nothing to test: {_why_empty(reader, transcriber, config)}")
        histories = {s: h for s, h in transcriber.histories.items() if h.count or h.lacks}
        one_sided = sum(history.one_sided for history in histories.values())
        is_a_members = one_sided > sum(history.trades for history in histories.values())
        verdicts: dict[str, tuple[str, Verdict]] = {}
        for symbol, history in histories.items():
            tell(f"judging {printable(symbol, 30)}")
            rulebook = config.rulebook_of(symbol, span[0].date())
            reset: Request = {
                "op": "reset",
                "rulebook": rulebook,
                "instruments": [config.instruments[symbol]],
            }
            if rulebook != "price-time":
                reset["time"] = span[0].replace(microsecond=0).isoformat()
            lacks = A_MEMBERS_LOG if is_a_members else _lacks(reader, history, reset, one_sided)
            audit = SymbolAudit(history, reset, span[1], tolerance, judge)
            verdicts[symbol] = rulebook, audit.run(lacks)
    result = _gathered(verdicts, histories, transcriber, has_members=bool(config.member_tag))
    if not reader.gap:
        _add_misreports(result, transcriber)
    result.no_verdict = f"no verdict on the log: {A_MEMBERS_LOG}" if is_a_members else None
    result.notes[:0] = _about(reader, transcriber, span, len(histories))
    return result


def _transcribed(messages: Iterable[Logged], config: LogConfig, folder: Path) -> Transcriber:
    folder.mkdir()
    transcriber = Transcriber(config, folder)
    for message in messages:
        transcriber.take(message)
    transcriber.finish()
    return transcriber


def _why_empty(reader: LogReader, transcriber: Transcriber, config: LogConfig) -> str:
    if not reader.count:
        return "the log holds no FIX message"
    if config.engine not in reader.senders:
        senders = printable(listed(sorted(reader.senders)))
        return f"no message is from 'target_comp_id'. The log's senders are {senders}"
    others = printable(listed([*transcriber.unlisted])) or "none"
    return f"no report is on any of 'symbols'. The log's symbols are {others}"


def _lacks(reader: LogReader, history: History, reset: Request, one_sided: int) -> str:
    """Say what the log is missing that could explain a difference in this symbol."""
    if reader.gap:
        return f"messages are missing before {reader.gap.place}"
    if history.lacks:
        return history.lacks
    if one_sided:
        return "other symbols have trades with one side, so the log lacks some member's orders"
    phases = {market.phase for market in after(reset).markets.values()}
    if "time" in reset and not phases <= {"closed", "pre-open"}:
        return "the log starts after the open"
    if reader.late_start and phases != {"closed"}:
        return f"the log starts in mid-session, at {reader.late_start.place}"
    if history.has_ties and not reader.numbers_count_up:
        return "the files do not say which of two reports of one instant came first"
    return ""


def _gathered(
    verdicts: dict[str, tuple[str, Verdict]],
    histories: dict[str, History],
    transcriber: Transcriber,
    has_members: bool,
) -> Result:
    result, places = Result(), dict[str, tuple[Finding, list[str]]]()
    halting = {s for s, (_, verdict) in verdicts.items() if "ose.breaker-halt" in verdict.fired}
    for symbol, (rulebook, verdict) in verdicts.items():
        outcome = result.outcome(rulebook)
        outcome.count(verdict.judged + len(verdict.faults), verdict.orders, verdict.fired)
        outcome.readings |= {
            k: [v] for k, v in verdict.readings.items() if (v,) != EVERY_READING[k]
        }
        for finding, place in verdict.faults:
            if halting - {symbol}:
                verdict.stopped = (
                    f"it differs at {place}, but another contract's breaker may halt it"
                )
            elif finding.aspect == "allocation" and not (has_members or transcriber.has_requests):
                verdict.stopped = f"its fills differ at {place}, but the log does not name members"
            else:
                first, where = places.setdefault(finding.cause, (finding, []))
                outcome.findings += [first] * (not where)
                where.append(place)
        if verdict.stopped:
            left = histories[symbol].count - verdict.judged
            result.unjudged["see the note on each symbol"] += max(left, 1)
            said = f"{symbol}: {verdict.judged:,} of {histories[symbol].count:,} requests judged"
            result.notes.append(printable(f"{said}; {verdict.stopped}.", 600))
    for finding, where in places.values():
        _place(finding, where)
    more = len(result.notes) - MAX_NOTES
    result.notes[MAX_NOTES:] = [f"{more:,} more symbols were judged only in part."] * (more > 0)
    return result


def _add_misreports(result: Result, transcriber: Transcriber) -> None:
    for rule, (how, *where) in transcriber.misreports.items():
        finding = finding_without_a_case(rule, ORDER_STATE, printable(how))
        _place(finding, where)
        next(iter(result.outcomes.values())).findings.append(finding)


def _place(finding: Finding, places: list[str]) -> None:
    finding.summary = f"{printable(listed(places, MAX_PLACES), 1000)}: {finding.summary}"
    finding.line = int(places[0].rpartition(":")[2])


def _about(
    reader: LogReader, transcriber: Transcriber, span: tuple[datetime, datetime], symbols: int
) -> list[str]:
    start, end = (f"{time:%Y-%m-%d %H:%M:%S}" for time in span)
    notes = [
        f"The log has {reader.count:,} messages on {symbols:,} symbols, from {start} to {end} "
        "Japan time. Quotes and phases were worked out, not compared."
    ]
    if reader.gap:
        place = printable(reader.gap.place)
        notes.append(f"Messages are missing before {place}, so no difference is blamed.")
    if others := sorted(symbol for symbol in transcriber.unlisted if symbol):
        notes.append(
            printable(f"Not judged, as 'symbols' does not list them: {listed(others)}.", 600)
        )
    return notes
