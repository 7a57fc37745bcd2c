"""The summary that opens a page: what was asked, what passed, and what stands in the way."""

import sys
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from itayose.adapters.engine_scope import WHOLE
from itayose.adapters.system import join_command
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.timeline import caveat
from itayose.properties.diagnosis import Finding
from itayose.properties.gate.rule_results import WORST_FIRST, RuleResult
from itayose.properties.gate.run import Run
from itayose.protocol.errors import printable
from itayose.vectors.parts import PARTS, Part

from .language import Language
from .story import broken_rule
from .summary import has_evidence, is_thin, next_steps, rules_tested


def command_line() -> str:
    started = Path(sys.argv[0])
    program = "pytest" if "pytest" in (started.stem, started.parent.name) else "itayose"
    return printable(join_command([program, *sys.argv[1:]]), 4000)


def results_by_rule(run: Run) -> dict[str, dict[str, RuleResult]]:
    """For each rule, its result in each rulebook that has it."""
    by_rule: dict[str, dict[str, RuleResult]] = {}
    for rulebook, results in run.scope.rules.items():
        for result in results:
            by_rule.setdefault(result.id, {})[rulebook] = result
    return by_rule


def status_of(results: dict[str, RuleResult]) -> str:
    return min((result.status for result in results.values()), key=WORST_FIRST.index)


def rules_that_are(status: str, by_rule: dict[str, dict[str, RuleResult]]) -> list[str]:
    return [id for id, results in by_rule.items() if status_of(results) == status]


def grouped(results: dict[str, RuleResult], say: Language) -> dict[tuple[str, str], list[str]]:
    """The rulebooks that share each status, and each reason for it."""
    groups: dict[tuple[str, str], list[str]] = {}
    for rulebook, result in results.items():
        groups.setdefault((result.status, say.why(result)), []).append(rulebook)
    return groups


def progress(by_rule: dict[str, dict[str, RuleResult]]) -> Iterator[tuple[Part, Counter[str]]]:
    """Each part that applies, with how many of its rules have each status."""
    for part in PARTS.values():
        if counts := Counter(status_of(by_rule[rule]) for rule in part.rules if rule in by_rule):
            yield part, counts


def stated_rules(run: Run) -> set[str | None]:
    """Those whose statement a failure gives."""
    return {broken_rule(each) for each in (*run.failures, *run.known)}


def title(run: Run, say: Language) -> str:
    if run.verdict != "pass":
        return say(run.verdict)
    qualifiers = {
        "with-departures": run.departures,
        "apart-from-known": run.known,
        "in-its-scope": run.hello and run.hello.scope,
        "in-a-thin-run": is_thin(run),
    }
    said = "".join(say(key) for key, holds in qualifiers.items() if holds)
    return (
        say("conforms-on" if has_evidence(run) else "no-fault-in", rules=rules_tested(run, say))
        + said
    )


def overview(run: Run, say: Language) -> list[tuple[str, list[str]]]:
    """Each heading, with its sentences."""
    if not run.rulebooks:
        return []
    statuses = [status_of(results) for results in results_by_rule(run).values()]
    vectors = run.scope.vectors
    known = [
        f"{_named(fault, say)}: {printable(run.baseline.entries[fault.id].reason, 2000)}"
        for fault in run.known
    ]
    parts = {
        "asked": _asked(run, say),
        "passed": [
            say("passed.text", passed=statuses.count("passed"), every=len(statuses)),
            say(
                "passed.vectors",
                passed=vectors["passed"],
                failed=vectors["failed"] + vectors["known"],
            ),
            *_examples(run, say),
        ],
        "failed": [
            f"{_named(failure, say)}: {say.what_differs(failure)}" for failure in run.failures
        ],
        "known": known,
        "next": [f"{number}. {step}" for number, step in enumerate(next_steps(run, say), 1)],
        "departs": [_departure(departure, say) for departure in run.departures],
        "untested": _untested(run, say, Counter(statuses)),
    }
    return [(say(key), lines or [say("none")]) for key, lines in parts.items()]


def _examples(run: Run, say: Language) -> list[str]:
    examples = run.scope.examples
    passed, skipped = examples["passed"], examples["skipped"]
    sent = say("passed.examples", passed=passed, sent=examples.total() - skipped)
    return [sent] * bool(examples) + [say("skipped.examples", skipped=skipped)] * bool(skipped)


def _named(finding: Finding, say: Language) -> str:
    rule = broken_rule(finding)
    return say.named(rule) if rule else printable(finding.id)


def _venue(rulebook: str) -> str:
    return rulebook if rulebook == "price-time" else rulebook[:3]


def _asked(run: Run, say: Language) -> list[str]:
    ran = [outcome for outcome in run.outcomes if not outcome.skipped]
    sentence = say(
        "asked.log" if run.command == "audit" else "asked.text",
        rulebooks=say.joined(
            [
                say("venue-and-rulebooks", venue=say(venue), names=say.joined([*names]))
                for venue, names in groupby(run.rulebooks, _venue)
            ]
        ),
        vectors=sum(outcome.kind == "vector" for outcome in ran),
        scenarios=sum(outcome.scenarios for outcome in ran if outcome.kind == "fuzz"),
        replies=run.requests,
    )
    return [
        sentence,
        *(say("announced", name=rulebook) for rulebook in run.rulebooks if caveat(rulebook)),
    ]


def _departure(declared: str, say: Language) -> str:
    point, reading = declared.split("=")
    meaning = f" {OPEN_POINTS[point].readings[reading]}" * say.is_english
    return f"{declared}: {say.question(point)}{meaning}"


def _untested(run: Run, say: Language, rules: Counter[str]) -> list[str]:
    options, hello, features = run.options, run.hello, run.scope.undeclared_features
    unseen, scope = (hello.unseen, hello.scope) if hello else ([], WHOLE)
    is_part = (
        options.only
        or options.cases
        or options.rules
        or options.changed_from
        or options.shard[1] > 1
    )
    said = [
        (scope.omits, say("untested.omits", names=printable(say.joined([*scope.omits]), 1000))),
        (
            scope.products,
            say("untested.products", names=printable(say.joined([*scope.products]), 1000)),
        ),
        (rules["blocked"], say("untested.blocked", count=rules["blocked"])),
        (rules["untested"], say("untested.rules", count=rules["untested"])),
        (features, say("untested.features", names=", ".join(features))),
        (unseen, say("untested.unseen", names=say.joined(unseen))),
        (hello and hello.limits, say("untested.limits", limits=hello and hello.limits)),
        (is_part, say("untested.part")),
        (run.stopped, say("untested.stopped")),
        (is_thin(run), say("untested.thin")),
        (run.unjudged, say("untested.unjudged", count=run.unjudged.total())),
        (True, say("untested.always")),
    ]
    return [sentence for holds, sentence in said if holds]
