"""A run as a whole: its outcomes gathered, each fault once, and the verdict."""

import hashlib
import re
import time
import traceback
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Literal

from itayose.adapters.hello import Hello
from itayose.adapters.system import join_command
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.properties.diagnosis import Finding, finding_without_a_case
from itayose.properties.judging import declared_for_each, known_to_us
from itayose.protocol.errors import printable
from itayose.protocol.jsontext import readable
from itayose.vectors.writing import write_output

from .baselines.file import Baseline
from .options import DEFAULT_TIMEOUT, Options
from .outcome import Outcome
from .scope import Scope

EXIT_STATUS = {"pass": 0, "fail": 1, "error": 2}


def unfinished(why: str) -> str:
    return f"the run did not finish: {why}"


def own_fault(error: Exception) -> str:
    """The run's error. The traceback is printed, for a bug report."""
    traceback.print_exception(error)
    return f"a fault in the suite, not in the engine: {printable(repr(error))}"


@dataclass
class Run:
    options: Options
    baseline: Baseline = field(default_factory=Baseline)
    command: str = "test"
    hello: Hello | None = None
    outcomes: list[Outcome] = field(default_factory=list)
    findings: dict[str, Finding] = field(default_factory=dict)
    excused: dict[str, Finding] = field(default_factory=dict)
    readings: dict[str, list[str]] = field(default_factory=dict)
    """For each `rulebook:point` that was settled or narrowed, the readings left."""
    unjudged: Counter[str] = field(default_factory=Counter)
    """How many replies in a log were passed over, by reason."""
    replays: dict[str, str | None] = field(default_factory=dict)
    """For a merged run, each failure's command as its shard gave it."""
    error: str | None = None
    notes: list[str] = field(default_factory=list)
    started: float = field(default_factory=time.monotonic)
    seconds: float = 0.0
    date: datetime = field(default_factory=lambda: datetime.now().astimezone())

    _scope: Scope | None = None

    def add(self, outcome: Outcome) -> None:
        self.outcomes.append(outcome)
        for finding in outcome.findings:
            self.add_finding(finding)
        outcome.findings = list(
            {same.id: same for same in map(self._same, outcome.findings)}.values()
        )
        for finding in outcome.findings:
            _seen_in(self.findings[finding.id], outcome.rulebook)
        for finding in outcome.known:
            _seen_in(self.excused.setdefault(finding.id, finding), outcome.rulebook)
        self.add_readings(outcome.readings)

    def _same(self, finding: Finding) -> Finding:
        """Workers and shards each find a fault in their own way."""
        alike = (found for found in self.findings.values() if found.cause == finding.cause)
        return self.findings.get(finding.id) or next(alike, finding)

    def add_readings(self, readings: dict[str, list[str]]) -> None:
        """Each worker holds its own engine to one reading. This holds them all to the same."""
        for key, left in readings.items():
            before = self.readings.get(key, left)
            self.readings[key] = [reading for reading in before if reading in left] or before
            if set(before).isdisjoint(left):
                rulebook, _, point = key.partition(":")
                summary = (
                    f"under {rulebook}, one run of the engine follows {point}={'|'.join(before)} "
                    f"and another {point}={'|'.join(left)}. The vector probe-{rulebook}-{point} "
                    "tells them apart"
                )
                self.add_finding(finding_without_a_case("protocol.one-reading", point, summary))
                _seen_in(self.findings[f"protocol.one-reading/{point}"], rulebook)

    def add_finding(self, finding: Finding) -> bool:
        """Save a fault's vector the first time that it is seen. Returns whether this was that."""
        if self._same(finding).id in self.findings:
            return False
        self.findings[finding.id] = finding
        if self.options.out is not None and finding.has_a_case:
            path = Path(self.options.out) / file_name(finding)
            write_output(path, readable(finding.vector) + "\n")
            finding.path = str(path)
        return True

    def finish(self) -> None:
        self.seconds = self.seconds or time.monotonic() - self.started
        if self.error is None and not self.failures:
            self.error = unfinished(self.stopped) if self.stopped else self.scope.shortfall()

    @property
    def gates(self) -> bool:
        """Whether it set out to test all that the engine declares."""
        return self.command in ("test", "merge")

    @property
    def all_notes(self) -> list[str]:
        gateway = self.hello and self.hello.gateway
        contradictions = (
            f"{outcome.id} contradicts the oracle, so it may be the vector that is wrong "
            f"({outcome.contradiction.replace('; got ', '; the oracle gives ')})."
            for outcome in self.outcomes
            if outcome.contradiction
        )
        said = [*(gateway.notes if gateway else ()), *contradictions]
        return [*(printable(note, 1000) for note in said), *self.notes]

    @property
    def scope(self) -> Scope:
        """Kept for as long as the run does not change, since every report asks for it often."""
        scope = Scope(
            self.options, self.hello, [*self.outcomes], self.failures, self.known, self.unjudged
        )
        if scope != self._scope:
            self._scope = scope
        return self._scope or scope

    @property
    def credited_readings(self) -> dict[str, list[str]]:
        """The readings that were shown, less those of rules that are broken, blocked or omitted."""
        scope = self.scope
        return {key: left for key, left in sorted(self.readings.items()) if scope.credits(key)}

    @property
    def failures(self) -> list[Finding]:
        return list(self.findings.values())

    @property
    def known(self) -> list[Finding]:
        return list(self.excused.values())

    @property
    def fixed(self) -> list[str]:
        return list(dict.fromkeys(id for outcome in self.outcomes for id in outcome.fixed))

    @property
    def stopped(self) -> str | None:
        return next((outcome.stopped for outcome in self.outcomes if outcome.stopped), None)

    @property
    def verdict(self) -> Literal["pass", "fail", "error"]:
        return "error" if self.error else "fail" if self.failures else "pass"

    @property
    def requests(self) -> int:
        return sum(outcome.requests for outcome in self.outcomes)

    @property
    def rulebooks(self) -> list[str]:
        tested = {outcome.rulebook for outcome in self.outcomes if outcome.requests}
        return [rulebook for rulebook in RULEBOOKS if rulebook in tested]

    @property
    def departures(self) -> list[str]:
        """Each declared `point=reading` in which a tested rulebook is not the exchange's."""
        rulebooks, greeted = self.rulebooks, self.hello.readings if self.hello else {}
        declared = (
            declared_for_each({**known_to_us(greeted), **self.options.readings})
            if rulebooks
            else {}
        )
        found = (
            f"{point}={reading}"
            for key, reading in declared.items()
            for rulebook, point in [key.split(":")]
            if rulebook in rulebooks and reading not in OPEN_POINTS[point].open_readings(rulebook)
            if reading in self.readings.get(key, [reading])
        )
        return list(dict.fromkeys(found))

    @property
    def written_baseline(self) -> Outcome | None:
        return next((outcome for outcome in self.outcomes if outcome.baseline), None)

    def replay_command(self, finding: Finding) -> str | None:
        options = self.options
        if finding.path is None or finding.id in self.replays:
            return self.replays.get(finding.id)
        path = f"./{finding.path}" if finding.path.startswith("-") else finding.path
        words = ["itayose", "replay", path, "--engine", options.engine or "ENGINE"]
        if options.baseline and finding.id.endswith("/changed"):
            # Only a shipped vector has a recorded answer to differ from.
            words[1:3] = ["test", "--only", "vectors"]
        for point, reading in options.readings.items():
            words += ["--reading", f"{point}={reading}"]
        for flag, names in (("--omit", options.omits), ("--unreported", options.unreported)):
            words += [word for name in names for word in (flag, name)]
        if options.timeout != DEFAULT_TIMEOUT:
            words += ["--timeout", f"{options.timeout:g}"]
        if options.baseline and (finding.right_with or finding.follows_a_known_fault):
            # It may be the baseline that holds the engine to a reading, or to an answer.
            words += ["--baseline", options.baseline]
        return join_command(words)


def _seen_in(finding: Finding, rulebook: str) -> None:
    if rulebook and rulebook not in finding.rulebooks:
        finding.rulebooks.append(rulebook)


def file_name(finding: Finding) -> str:
    plain = re.sub(r"[^a-z0-9.-]+", "-", finding.id.lower())
    if len(plain) > 100:
        plain = plain[:90] + hashlib.sha256(finding.id.encode()).hexdigest()[:8]
    return f"found-{plain}.json"
