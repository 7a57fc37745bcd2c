"""What came of one case."""

from collections import Counter
from dataclasses import asdict, dataclass, field

from itayose.oracle.tape import Message
from itayose.properties.finding import Finding

INTERRUPTED = "it was interrupted"


@dataclass
class Outcome:
    id: str
    rulebook: str
    kind: str
    """`vector`, `fuzz` or `log`."""
    skipped: str | None = None
    findings: list[Finding] = field(default_factory=list)
    requests: int = 0
    """How many replies were checked."""
    scenarios: int = 0
    undecided: int = 0
    """Scenarios on which the search for a permitted reading could reach no verdict."""
    seconds: float = 0.0
    fired: dict[str, int] = field(default_factory=Counter)
    readings: dict[str, list[str]] = field(default_factory=dict)
    """For each `rulebook:point` on which some have been ruled out, the readings left."""
    stopped: str | None = None
    """Why the run cannot go on."""

    def count(self, replies: int, rules: dict[str, int]) -> None:
        self.requests += replies
        for rule, times in rules.items():
            self.fired[rule] = self.fired.get(rule, 0) + times

    def to_json(self) -> Message:
        return vars(self) | {"findings": [asdict(finding) for finding in self.findings]}

    @staticmethod
    def from_json(data: Message) -> "Outcome":
        outcome = Outcome(**data)
        outcome.findings = [Finding(**each) for each in data["findings"]]
        return outcome
