"""A run as a whole: its outcomes gathered, each fault once, and the verdict."""

import hashlib
import re
import shlex
import time
import traceback
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from itayose.adapters.hello import Hello
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.properties.finding import Finding
from itayose.vectors.errors import InputError, printable
from itayose.vectors.features import FEATURES, in_order
from itayose.vectors.jsontext import readable
from itayose.vectors.rules import LEDGER

from .baseline import Baseline
from .files import write_output
from .options import DEFAULT_TIMEOUT, Options
from .outcome import Outcome

EXIT_STATUS = {"pass": 0, "fail": 1, "error": 2}


def unfinished(why: str) -> str:
    return f"the run did not finish: {why}"


def own_fault(error: Exception) -> str:
    """The run's error. The traceback is printed, for a bug report."""
    traceback.print_exception(error)
    return f"a fault in the suite, not in the engine: {printable(repr(error))}"


@dataclass(frozen=True)
class RuleResult:
    id: str
    status: str
    """`passed`, `failed`, `known` or `untested`."""
    by_vectors: int
    by_fuzzing: int
    why_untested: str = ""


@dataclass
class Run:
    options: Options
    baseline: Baseline = field(default_factory=Baseline)
    command: str = "test"
    hello: Hello | None = None
    outcomes: list[Outcome] = field(default_factory=list)
    findings: dict[str, Finding] = field(default_factory=dict)
    error: str | None = None
    notes: list[str] = field(default_factory=list)
    started: float = field(default_factory=time.monotonic)
    seconds: float = 0.0

    def add(self, outcome: Outcome) -> None:
        self.outcomes.append(outcome)
        self.baseline.note(outcome)
        # Another worker may have met one of these before its entry was seen to be fixed.
        for id in self.baseline.fixed:
            if id in self.findings and self.findings[id].path is None:
                self._save(self.findings[id])
        for finding in outcome.findings:
            self.add_finding(finding)
            kept = self.findings[finding.id]
            if outcome.rulebook not in kept.rulebooks:
                kept.rulebooks.append(outcome.rulebook)

    def add_finding(self, finding: Finding) -> bool:
        """Save a fault's vector the first time that it is seen. Returns whether this was that."""
        if finding.id in self.findings:
            return False
        self.findings[finding.id] = finding
        if finding.id not in self.baseline:
            self._save(finding)
        return True

    def _save(self, finding: Finding) -> None:
        if self.options.out is not None:
            path = Path(self.options.out) / file_name(finding)
            write_output(path, readable(finding.vector) + "\n")
            finding.path = str(path)

    def require(self, rulebooks: list[str]) -> None:
        """A rulebook that was asked for by name and went untested is no pass."""
        for rulebook in rulebooks:
            reasons = [o.skipped for o in self.outcomes if o.rulebook == rulebook]
            if reasons and all(reasons) and not self.failures:
                raise InputError(f"nothing to test for {rulebook}: {reasons[-1]}")

    def finish(self) -> None:
        self.seconds = time.monotonic() - self.started
        if self.error is None and not self.failures:
            if self.stopped:
                self.error = unfinished(self.stopped)
            elif self.requests == 0:
                reasons = Counter(o.skipped for o in self.outcomes if o.skipped).most_common(1)
                why = reasons[0][0] if reasons else "no case matches the selection"
                self.error = f"nothing to test: {why}"

    @property
    def failures(self) -> list[Finding]:
        return [f for f in self.findings.values() if f.id not in self.baseline]

    @property
    def known(self) -> list[Finding]:
        return [f for f in self.findings.values() if f.id in self.baseline]

    @property
    def stopped(self) -> str | None:
        return next((outcome.stopped for outcome in self.outcomes if outcome.stopped), None)

    @property
    def verdict(self) -> str:
        return "error" if self.error else "fail" if self.failures else "pass"

    @property
    def requests(self) -> int:
        return sum(outcome.requests for outcome in self.outcomes)

    @property
    def rulebooks(self) -> list[str]:
        tested = {outcome.rulebook for outcome in self.outcomes if outcome.requests}
        return [rulebook for rulebook in RULEBOOKS if rulebook in tested]

    @property
    def untested_rulebooks(self) -> list[str]:
        return [rulebook for rulebook in RULEBOOKS if rulebook not in self.rulebooks]

    @property
    def undeclared_features(self) -> list[str]:
        """Those that matter to a rulebook that was tested."""
        wanted = {f for rulebook in self.rulebooks for id in LEDGER for f in needs_of(id, rulebook)}
        return in_order(wanted - self.hello.features) if self.hello else []

    @property
    def readings(self) -> dict[str, list[str]]:
        """For each `rulebook:point` that was settled or narrowed, the readings left."""
        left: dict[str, list[str]] = {}
        for outcome in self.outcomes:
            for key, readings in outcome.readings.items():
                if key not in left or len(readings) < len(left[key]):
                    left[key] = readings
        return dict(sorted(left.items()))

    def status_of(self, outcome: Outcome) -> str:
        if any(finding.id not in self.baseline for finding in outcome.findings):
            return "failed"
        if outcome.skipped or (outcome.stopped and not outcome.requests):
            return "skipped"
        return "known" if outcome.findings else "passed"

    def rule_results(self, rulebook: str) -> list[RuleResult]:
        fired: dict[bool, Counter[str]] = {False: Counter(), True: Counter()}
        for outcome in self.outcomes:
            if outcome.rulebook == rulebook:
                fired[outcome.kind == "fuzz"].update(outcome.fired)
        blamed = {
            finding.rules[0]: status
            for status, findings in (("known", self.known), ("failed", self.failures))
            for finding in findings
            if finding.rules and rulebook in finding.rulebooks
        }
        declared = self.hello.features if self.hello else FEATURES
        results = []
        for id, rule in LEDGER.items():
            if rulebook in rule.rulebooks or id in blamed:
                counts = fired[False][id], fired[True][id]
                status = blamed.get(id, "passed" if sum(counts) else "untested")
                missing = in_order(needs_of(id, rulebook).difference(declared))
                why = f"needs {', '.join(missing)}" if missing else "never fired"
                if any(id in finding.rules for finding in self.findings.values()):
                    why = "met only in cases that failed"
                results.append(RuleResult(id, status, *counts, why if status == "untested" else ""))
        return results

    def replay_command(self, finding: Finding) -> str | None:
        options = self.options
        if finding.path is None:
            return None
        path = f"./{finding.path}" if finding.path.startswith("-") else finding.path
        words = ["itayose", "replay", path, "--engine", options.engine or "ENGINE"]
        for point, reading in options.readings.items():
            words += ["--reading", f"{point}={reading}"]
        if options.timeout != DEFAULT_TIMEOUT:
            words += ["--timeout", f"{options.timeout:g}"]
        return shlex.join(words)


def needs_of(rule_id: str, rulebook: str) -> set[str]:
    rule = LEDGER[rule_id]
    if rulebook not in rule.rulebooks:
        return set()
    if rulebook == "price-time":
        return {"limit", *rule.needs}
    return set(rule.needs) if "auction" in rule.needs else {"limit", "session", *rule.needs}


def file_name(finding: Finding) -> str:
    plain = re.sub(r"[^a-z0-9.-]+", "-", finding.id.lower())
    if len(plain) > 100:
        plain = plain[:90] + hashlib.sha256(finding.id.encode()).hexdigest()[:8]
    return f"found-{plain}.json"
