"""One distinct fault, with the smallest case that shows it."""

from dataclasses import dataclass, field

from itayose.adapters.hello import HELLO
from itayose.oracle.messages import JsonObject, Reply
from itayose.vectors.rules import LEDGER
from itayose.vectors.vector import size_of

LEAK = "protocol.reset/leak"
FLAKY = "protocol.repeatable/flaky"


@dataclass
class Finding:
    """Plain data, so that it can travel from a worker."""

    id: str
    """Mostly `rule/aspect`. It names what was seen, so one fault can have several."""
    rules: list[str]
    aspect: str
    summary: str
    vector: JsonObject
    step: int
    """The index of the step that fails."""
    actual: Reply | None
    """The engine's reply to that step, if it gave a readable one."""
    invariants: list[str] = field(default_factory=list)
    log_tail: str = ""
    behaves_as: list[str] = field(default_factory=list)
    """Other eras' rulebooks, under which these replies would be right."""
    right_with: list[str] = field(default_factory=list)
    """Each `point=reading` under which these replies would be right, had it been permitted."""
    pinned: dict[str, str] = field(default_factory=dict)
    """For each of those points that a baseline pins, what it pins."""
    rulebooks: list[str] = field(default_factory=list)
    """All in which it was seen."""
    path: str | None = None
    line: int | None = None
    """In an audited log."""

    @property
    def cause(self) -> str:
        """Findings that share it are one. It is the rule, unless the id says more than that."""
        is_plain = self.rules and self.id == f"{self.rules[0]}/{self.aspect}"
        is_a_reply = is_plain and not any(rule.startswith("protocol.") for rule in self.rules)
        return self.rules[0] if is_a_reply else self.id

    @property
    def is_engine_failure_at_a_rule(self) -> bool:
        """The first rule is then where it broke down, and `protocol.reply` is what it broke."""
        return self.rules[1:] == ["protocol.reply"]

    @property
    def has_a_case(self) -> bool:
        return bool(self.vector["steps"][0]["request"] != HELLO)

    @property
    def follows_a_known_fault(self) -> bool:
        """Earlier replies may then be wrong too, and only the baseline tells the two apart."""
        return self.id.count("/") > 1

    @property
    def spans_workers(self) -> bool:
        """Only the whole run can find it, so no worker has told it."""
        return self.rules == ["protocol.one-reading"]

    @property
    def size(self) -> int:
        return size_of(step["request"] for step in self.vector["steps"])


def finding_without_a_case(rule: str, aspect: str, summary: str) -> Finding:
    """For what no requests can show, such as a feature that is no longer declared."""
    about = {"title": LEDGER[rule].statement, "citation": LEDGER[rule].citation}
    vector = about | {"steps": [{"request": HELLO}]}
    return Finding(f"{rule}/{aspect}", [rule], aspect, summary, vector, 0, None)
