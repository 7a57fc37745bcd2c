"""The result of each rule: it has passed only if the engine was shown to follow it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

from itayose.adapters.engine_scope import WHOLE
from itayose.adapters.hello import Hello
from itayose.properties.diagnosis import Finding
from itayose.protocol.features import FEATURES, lacking
from itayose.vectors.deciding import Mistake, mistakes
from itayose.vectors.parts import PART_OF, PARTS, rules_of
from itayose.vectors.rules import LEDGER

from .outcome import Outcome
from .plan import Tables

NOT_RUN = "its deciding vectors were not run"
NOT_REPORTED = "the engine does not report it"
WORST_FIRST = ("failed", "known", "blocked", "omitted", "passed", "untested")


@dataclass(frozen=True)
class RuleResult:
    id: str
    status: str
    """One of `WORST_FIRST`."""
    by_vectors: int
    by_fuzzing: int
    """With `by_vectors`, how often it fired in replies that were right."""
    why_untested: str = ""
    blocked_by: tuple[str, ...] = ()
    """The ids of the findings that stand in its way."""
    deciding_sent: int = 0
    deciding_failed: int = 0
    """Of the vectors that decide it."""


class RuleJudge:
    """Gives each rule of one rulebook its result, from a run's outcomes and findings."""

    def __init__(
        self,
        rulebook: str,
        hello: Hello | None,
        outcomes: list[Outcome],
        failures: list[Finding],
        known: list[Finding],
    ) -> None:
        self._rulebook, self._hello = rulebook, hello
        outcomes = [outcome for outcome in outcomes if outcome.rulebook == rulebook]
        self._fired: dict[bool, Counter[str]] = {False: Counter(), True: Counter()}
        for outcome in outcomes:
            self._fired[outcome.kind == "fuzz"].update(outcome.fired)
        # Of two outcomes of one vector, as merged runs may have, the worse stands.
        by_badness = sorted(outcomes, key=lambda o: (not o.skipped, bool(o.findings or o.known)))
        self._vectors = {outcome.id: outcome for outcome in by_badness}
        self._findings = [f for f in (*known, *failures) if rulebook in f.rulebooks and f.rules]
        self._named = {f.rules[0]: "failed" if f in failures else "known" for f in self._findings}

    def results(self) -> Iterator[RuleResult]:
        omitted = (self._hello.scope if self._hello else WHOLE).omitted_rules
        for id, rule in LEDGER.items():
            if self._rulebook not in rule.rulebooks and id not in self._named:
                continue
            tries = (o for each in mistakes(self._rulebook, id) for o in self._tries_at(each))
            failed = {outcome.id: outcome.status != "passed" for outcome in tries}
            result = partial(
                RuleResult,
                id,
                by_vectors=self._fired[False][id],
                by_fuzzing=self._fired[True][id],
                deciding_sent=len(failed),
                deciding_failed=sum(failed.values()),
            )
            if id in self._named or id in omitted:
                yield result(self._named.get(id, "omitted"))
            elif obstacles := self._obstacles_to(id):
                yield result("blocked", blocked_by=obstacles)
            else:
                why = self._why_untested(id)
                yield result("untested" if why else "passed", why_untested=why)

    def _tries_at(self, mistake: Mistake) -> list[Outcome]:
        """The outcomes of the vectors that were sent, and that could show this mistake."""
        unseen = set(self._hello.unseen if self._hello else ())
        able = (self._vectors.get(id) for id, seen in mistake if unseen.isdisjoint(seen))
        return [outcome for outcome in able if outcome and outcome.status != "skipped"]

    def _findings_in_the_way(self, mistake: Mistake) -> list[Finding]:
        """Those of the vectors that could show a mistake, unless one of them has passed."""
        tries = self._tries_at(mistake)
        if any(outcome.status == "passed" for outcome in tries):
            return []
        return [finding for outcome in tries for finding in (*outcome.findings, *outcome.known)]

    @cached_property
    def _unbuilt(self) -> dict[str, list[Finding]]:
        """Each part whose foundation fails in its plainest cases, with their findings."""
        unbuilt = {}
        for part in PARTS.values():
            for first in mistakes(self._rulebook, part.foundation(self._rulebook) or "")[:1]:
                findings = self._findings_in_the_way(first)
                if own := [each for each in findings if set(each.rules).intersection(part.rules)]:
                    unbuilt[part.id] = own
        return unbuilt

    def _obstacles_to(self, rule: str) -> tuple[str, ...]:
        """The findings that suspect a rule, or that keep a way of breaking it from being tried."""
        found = [finding for finding in self._findings if rule in finding.rules]
        found += self._unbuilt.get(PART_OF[rule].id, [])
        first, *others = mistakes(self._rulebook, rule) or [[]]
        found += self._findings_in_the_way(first)
        # Had an unbuilt part been omitted, the vectors that fail for it would not have been sent.
        unbuilt = rules_of(self._unbuilt)
        in_the_way = (each for mistake in others for each in self._findings_in_the_way(mistake))
        found += [finding for finding in in_the_way if unbuilt.isdisjoint(finding.rules)]
        return tuple(dict.fromkeys(finding.id for finding in found))

    def _why_untested(self, rule: str) -> str:
        """Say why nothing has ruled out the rule's first mistake, or give "" if something has."""
        declared = self._hello.features if self._hello else FEATURES
        first = next(iter(mistakes(self._rulebook, rule)), [])
        if any(o.status == "passed" and not o.undecided for o in self._tries_at(first)):
            return ""
        if missing := lacking(needs_of(rule, self._rulebook), declared):
            # Code that takes no orders shows a table by answering for its every row.
            tables = self._vectors.get(Tables(self._rulebook).id)
            is_shown = tables and tables.status == "passed" and rule in tables.fired
            return "" if is_shown and "session" in missing else f"needs {', '.join(missing)}"
        planned = [self._vectors[id] for id, _ in first if id in self._vectors]
        if not all(outcome.skipped for outcome in planned):
            return NOT_REPORTED
        return next((outcome.skipped for outcome in planned if outcome.skipped), NOT_RUN)


def needs_of(rule_id: str, rulebook: str) -> set[str]:
    rule = LEDGER[rule_id]
    if rulebook not in rule.rulebooks:
        return set()
    if rulebook == "price-time":
        return {"limit", *rule.needs}
    return set(rule.needs) if "auction" in rule.needs else {"limit", "session", *rule.needs}
