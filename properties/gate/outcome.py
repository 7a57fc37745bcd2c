"""What came of one case."""

from collections import Counter
from dataclasses import asdict, dataclass, field

from itayose.oracle.messages import JsonObject
from itayose.properties.diagnosis import Finding

INTERRUPTED = "it was interrupted"


@dataclass
class Outcome:
    id: str
    rulebook: str
    kind: str
    """`vector`, `fuzz`, `log` or `baseline`."""
    is_example: bool = False
    """Whether it is one of the exchange's own worked examples or table rows."""
    skipped: str | None = None
    is_outdated: bool = False
    """Of a vector: a rule was corrected after it was saved, so today's oracle judged it."""
    contradiction: str | None = None
    """Of a vector: where its own expectation is not the oracle's."""
    differences: list[JsonObject] = field(default_factory=list)
    """Of an exact scenario: each reply that is not the one stored."""
    findings: list[Finding] = field(default_factory=list)
    known: list[Finding] = field(default_factory=list)
    """Failures that the baseline excuses, each under its entry's id."""
    requests: int = 0
    """How many replies were checked."""
    orders: int = 0
    """Of those, how many were to a new order."""
    work: int = 0
    """Of those, how many count toward a campaign's floor."""
    scenarios: int = 0
    interruptions: int = 0
    """How many restarts, or kills, it held."""
    undecided: int = 0
    """Scenarios on which the search for a permitted reading could reach no verdict."""
    seconds: float = 0.0
    seconds_shrinking: float = 0.0
    """Of those, how many went on new faults."""
    fired: dict[str, int] = field(default_factory=Counter)
    readings: dict[str, list[str]] = field(default_factory=dict)
    """For each `rulebook:point` on which some have been ruled out, the readings left."""
    stopped: str | None = None
    """Why the run cannot go on."""
    used: list[str] = field(default_factory=list)
    """Features that it was the first to call on."""
    situations: list[str] = field(default_factory=list)
    """Those that its scenarios were seen to reach."""
    most_resting: int = 0
    """How many orders rested in its large book, if it sent one."""
    fixed: list[str] = field(default_factory=list)
    """Entries of the baseline whose own case was seen to pass."""
    avoided: dict[str, int] = field(default_factory=Counter)
    """For each trigger, how many requests were left out because of it."""
    avoided_rules: dict[str, int] = field(default_factory=Counter)
    """The rules that those requests would have applied."""
    baseline: str | None = None
    """The text of the baseline that it wrote."""
    unfinished: str | None = None
    """Why writing that baseline stopped while new failures might still turn up."""

    def is_a_stream_of(self, campaign_id: str) -> bool:
        return self.kind == "fuzz" and self.id.rstrip("-0123456789") == campaign_id

    @property
    def status(self) -> str:
        if self.findings:
            return "failed"
        if self.skipped or (self.stopped and not self.requests):
            return "skipped"
        return "known" if self.known else "passed"

    def add_known(self, finding: Finding) -> None:
        if all(finding.id != fault.id for fault in self.known):
            self.known.append(finding)

    def count_avoided(self, avoided: list[tuple[list[str], list[str]]]) -> None:
        for names, rules in avoided:
            for counts, keys in ((self.avoided, names), (self.avoided_rules, rules)):
                for key in keys:
                    counts[key] = counts.get(key, 0) + 1

    def count(self, replies: int, orders: int, rules: dict[str, int]) -> None:
        self.requests += replies
        self.orders += orders
        for rule, times in rules.items():
            self.fired[rule] = self.fired.get(rule, 0) + times

    def to_json(self) -> JsonObject:
        lists = {"findings": self.findings, "known": self.known}
        return vars(self) | {key: list(map(asdict, each)) for key, each in lists.items()}

    @staticmethod
    def from_json(data: JsonObject) -> "Outcome":
        outcome = Outcome(**data)
        outcome.findings = [Finding(**finding) for finding in data["findings"]]
        outcome.known = [Finding(**fault) for fault in data["known"]]
        return outcome
