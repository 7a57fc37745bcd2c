"""What every report says of a run as a whole."""

from collections import Counter, defaultdict

from itayose.oracle.messages import INTERRUPTIONS, JsonObject
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.timeline import caveat
from itayose.properties.gate.rule_results import NOT_RUN, RuleResult
from itayose.properties.gate.run import Run
from itayose.properties.gate.scope import LARGE_BOOK, Scope
from itayose.properties.judging import EVERY_READING
from itayose.protocol.errors import printable
from itayose.protocol.jsontext import compact
from itayose.protocol.wording import listed
from itayose.vectors.parts import PART_OF, rules_of

from .language import ENGLISH, Language

MAX_RULEBOOKS_NAMED = 3
MAX_NEXT_STEPS = 5
MAX_DIFFERENCES = 10


def coverage(run: Run, say: Language = ENGLISH) -> list[list[str]]:
    """A table, headings first."""
    figures: tuple[str, ...] = (
        "vectors",
        "skipped",
        "scenarios",
        "replies checked",
        "rules passed",
        "situations",
    )
    if not has_evidence(run):
        figures = tuple(name.replace("rules passed", "rules fired") for name in figures)
    rows = [[say("rulebook"), *(f">{say(each)}" for each in (*figures, "failures"))]]
    of = " of " if say.is_english else " / "
    for rulebook, results in run.scope.rules.items():
        outcomes = [outcome for outcome in run.outcomes if outcome.rulebook == rulebook]
        vectors = [outcome for outcome in outcomes if outcome.kind == "vector"]
        rows.append(
            [
                rulebook,
                f"{sum(not vector.skipped for vector in vectors):,}",
                f"{sum(bool(vector.skipped) for vector in vectors):,}",
                f"{sum(outcome.scenarios for outcome in outcomes if outcome.kind != 'vector'):,}",
                f"{sum(outcome.requests for outcome in outcomes):,}",
                f"{_credited(run, results)}{of}{len(results)}",
                _share_reached(run.scope, rulebook, say),
                str(sum(rulebook in finding.rulebooks for finding in run.failures)),
            ]
        )
    return rows


def _share_reached(scope: Scope, rulebook: str, say: Language) -> str:
    if rulebook not in scope.situations:
        return ""
    reachable, missed = scope.situations[rulebook]
    return say("share", percent=100 * (reachable - len(missed)) // reachable, whole=reachable)


def has_evidence(run: Run) -> bool:
    """Whether the run had vectors that decide rules. Fuzzing alone, or a log, only fires them."""
    results = (result for results in run.scope.rules.values() for result in results)
    return (run.gates and run.options.only != "fuzz") or any(r.status == "passed" for r in results)


def _credited(run: Run, results: list[RuleResult]) -> int:
    if has_evidence(run):
        return sum(result.status == "passed" for result in results)
    return sum(bool(result.by_vectors + result.by_fuzzing) for result in results)


def rules_tested(run: Run, say: Language = ENGLISH) -> str:
    counts = {
        rulebook: (_credited(run, results), len(results))
        for rulebook, results in run.scope.rules.items()
    }
    if len(counts) > MAX_RULEBOOKS_NAMED:
        tested, every = map(sum, zip(*counts.values(), strict=True))
        counts = {say("rulebooks", count=len(counts)): (tested, every)}
    each = [say("rules-of", tested=t, every=e, name=name) for name, (t, e) in counts.items()]
    return say.joined(each) or "no rules"


def qualifiers(run: Run) -> list[str]:
    """All that a reader must know beside the verdict."""
    options, said = run.options, []
    if run.departures:
        said.append(f"departs from the exchange in {', '.join(run.departures)}")
    if run.known:
        said.append(f"{len(run.known)} known")
    if run.hello:
        said += [f"{kind}s untested" for kind in ("phase", "quote") if kind in run.hello.unseen]
        for name, names in (
            ("omits", run.hello.scope.omits),
            ("lists only", run.hello.scope.products),
        ):
            if names:
                said.append(f"{name} {printable(', '.join(names), 300)}")
    said += [f"{era} as announced" for era in run.scope.rules if caveat(era)]
    if run.gates and (idle := [*run.scope.idle_rulebooks]):
        said.append(f"{listed(idle, MAX_RULEBOOKS_NAMED)} declared but untested")
    if options.changed_from:
        said.append(f"only what changed from {options.changed_from}")
    if options.shard[1] > 1:
        said.append("shard {} of {}".format(*options.shard))
    if run.gates and run.requests and not any(outcome.kind == "fuzz" for outcome in run.outcomes):
        said.append("no fuzzing")
    elif is_thin(run):
        said.append("less fuzzing than the minimum")
    if run.unjudged:
        said.append(f"{run.unjudged.total():,} replies not judged")
    return said


def is_thin(run: Run) -> bool:
    return run.gates and not run.failures and bool(run.scope.thin_campaigns)


def headline(run: Run) -> str:
    faults = len(run.failures)
    parts = [f"{faults} distinct fault{'s' * (faults != 1)}"] * bool(faults)
    parts += [f"{rules_tested(run)} {'passed' if has_evidence(run) else 'fired'}", *qualifiers(run)]
    vectors = run.scope.vectors
    if wrong := vectors["failed"] + vectors["known"]:
        parts.append(f"{vectors['passed']:,} vectors passed and {wrong:,} failed")
    elif vectors["passed"]:
        parts.append(f"{vectors['passed']:,} vector{'s' * (vectors['passed'] > 1)} passed")
    examples = run.scope.examples
    if sent := examples.total() - examples["skipped"]:
        parts.append(f"{examples['passed']} of {sent} of the exchange's examples passed")
    seed = f", seed {run.options.seed}" if run.command == "test" else ""
    return "; ".join([*parts, f"{run.requests:,} replies checked in {run.seconds:.1f} s{seed}"])


def out_of_reach(run: Run) -> list[JsonObject]:
    """For each entry of the baseline that still stands, what it kept from being judged."""
    avoided: Counter[str] = Counter()
    for outcome in run.outcomes:
        avoided.update(outcome.avoided)
    return [
        {
            "id": id,
            "trigger": entry.trigger and entry.trigger.to_json(),
            "description": str(entry.trigger or "any failure with this id"),
            "requests": avoided[id],
            "vectors": sum(
                outcome.kind == "vector" and any(fault.id == id for fault in outcome.known)
                for outcome in run.outcomes
            ),
        }
        for id, entry in run.baseline.entries.items()
        if id not in run.fixed and run.requests
    ]


def summary_lines(run: Run) -> list[str]:
    lines = run.all_notes
    warnings = (f"{warning}." for warning in map(caveat, run.scope.rules) if warning)
    lines += [warning for warning in warnings if warning not in lines]
    lines += [f"Not judged: {n:,} replies ({why})." for why, n in run.unjudged.items()]
    if run.gates:
        lines += _untested(run.scope)
        # After an early stop these are long, say nothing of the engine, and bury its finding.
        lines += [] if run.stopped else _not_reached(run.scope)
        lines += _thinness(run.scope) if is_thin(run) else []
    elif run.command == "replay":
        lines += [printable(f"Skipped {o.id}: {o.skipped}.") for o in run.outcomes if o.skipped]
        lines += _differences(run)
    for op in INTERRUPTIONS:
        if count := sum(o.interruptions for o in run.outcomes if o.id.startswith(f"{op}s-")):
            lines.append(f"{op.capitalize()}s in mid-scenario: {count:,}.")
    if outdated := [printable(o.id) for o in run.outcomes if o.is_outdated]:
        lines.append(
            f"Saved before a rule was corrected, so judged by today's: {listed(outdated)}."
        )
    if run.hello and run.hello.limits and run.command != "audit":
        lines.append(f"Kept within the engine's limits: {run.hello.limits}.")
    for point, reading in (departure.split("=") for departure in run.departures):
        asked = OPEN_POINTS[point]
        lines.append(f"Departure {point}={reading}: {asked.question} {asked.readings[reading]}")
    unusual = [
        f"{key}={'|'.join(left)}"
        for key, left in run.credited_readings.items()
        for point in [OPEN_POINTS[key.partition(":")[2]]]
        if point.default_in(key.partition(":")[0]) not in left and left[0] in EVERY_READING[key]
    ]
    if unusual and run.command != "probe":
        lines.append(f"Readings other than the defaults: {', '.join(unusual)}.")
    lines += _of_the_baseline(run)
    if run.stopped and not run.error:
        lines.append(f"The run stopped early: {printable(run.stopped, 1000)}.")
    return lines + _of_the_rules(run)


def _differences(run: Run) -> list[str]:
    """Each reply that is not the one in an exact scenario, the forbidden first."""
    changed = [(o.id, each) for o in run.outcomes for each in o.differences]
    lines = [
        f"{printable(id)}, line {each['line']}: the rules "
        f"{'permit' if each['permitted'] else 'do not permit'} this change.\n"
        f"  stored: {printable(compact(each['stored']), 400)}\n"
        f"  actual: {printable(compact(each['actual']), 400)}"
        for id, each in sorted(changed, key=lambda pair: pair[1]["permitted"])[:MAX_DIFFERENCES]
    ]
    permitted = sum(each["permitted"] for _, each in changed)
    total = f"Replies that differ from those stored: {len(changed):,}; permitted: {permitted:,}."
    total += " --json lists them all." * (len(changed) > MAX_DIFFERENCES)
    return [*lines, total] if changed else []


def _of_the_rules(run: Run) -> list[str]:
    """The result of each rule that was asked for by name, and what to do next."""
    lines = [
        f"{result.id} under {rulebook}: {result.status}{ENGLISH.why(result)}."
        for rulebook, results in run.scope.rules.items()
        for result in results
        if result.id in run.options.rules
    ]
    if run.gates and (steps := next_steps(run)):
        lines.append(f"Next: {'; '.join(f'{n}. {step}' for n, step in enumerate(steps, 1))}.")
    return lines


def next_steps(run: Run, say: Language = ENGLISH) -> list[str]:
    """The first few things to do: each rule to mend, and then each omitted part to build."""
    omits, steps = run.hello.scope.omits if run.hello else (), list[str]()
    omitted = rules_of(omits)
    for rule in run.scope.next_rules:
        if rule not in omitted:
            own = [r for results in run.scope.rules.values() for r in results if r.id == rule]
            failed, sent = sum(r.deciding_failed for r in own), sum(r.deciding_sent for r in own)
            key = "mend-with-counts" if failed else "mend"
            steps.append(say(key, name=say.named(rule), failed=failed, sent=sent))
        elif (part := PART_OF[rule]).id in omits:
            steps.append(say("build", name=f"{part.id} {part.name[1]}"))
        elif rule in omits:
            steps.append(say("build", name=say.named(rule)))
    return list(dict.fromkeys(steps))[:MAX_NEXT_STEPS]


def _of_the_baseline(run: Run) -> list[str]:
    lines = []
    for each in out_of_reach(run):
        id = each["id"]
        if id in run.excused:
            lines.append(printable(f"Known failure {id}: {run.baseline.entries[id].reason}"))
        counts = f"{each['requests']:,} left out of fuzzing; vectors excused: {each['vectors']:,}"
        lines.append(printable(f"Out of reach under {id}: {each['description']} ({counts}).", 1000))
    for rulebook, rules in run.scope.rules_out_of_reach.items() if run.baseline.entries else ():
        lines.append(
            f"Rules of {rulebook} that the baseline kept from fuzzing: {', '.join(rules)}."
        )
    written = run.written_baseline
    advice = "the new baseline leaves it out" if written else "remove it from the baseline"
    lines += [printable(f"Now passes, so {advice}: {id}") for id in run.fixed]
    if run.baseline.format == 1 and not run.options.writes_baseline:
        lines.append(
            "The baseline is in format 1: it pins nothing, records no answers, and its triggers "
            "are wide. Add --write-baseline once to bring it up to date."
        )
    if written:
        to_do = " Give each new entry a reason before you commit it." * bool(run.failures)
        lines.append(f"The baseline is written.{to_do}")
        if written.unfinished:
            why = printable(written.unfinished, 1000)
            lines.append(f"The new baseline may not hold on other seeds: {why}.")
    elif run.options.writes_baseline and not run.error:
        lines.append("No baseline was written: the case write-baseline did not run.")
    return lines


def _thinness(scope: Scope) -> list[str]:
    thin = [f"{id} {done:,} of {floor:,}" for id, (done, floor) in scope.thin_campaigns.items()]
    return [f"Campaigns that checked fewer replies than their minimum: {listed(thin, 4)}."]


def _untested(scope: Scope) -> list[str]:
    idle: defaultdict[str, list[str]] = defaultdict(list)
    for rulebook, missing in scope.idle_rulebooks.items():
        idle[", ".join(missing)].append(rulebook)
    lines = [
        f"Declared but untested, as the engine does not declare {missing}: {', '.join(rulebooks)}."
        for missing, rulebooks in idle.items()
    ]
    if others := [
        rulebook for rulebook in scope.untested_rulebooks if rulebook not in scope.idle_rulebooks
    ]:
        lines.append(f"Untested rulebooks: {', '.join(others)}.")
    if scope.lacks_a_large_book and not scope.failures:
        lines.append(
            f"Untested: a book of over {LARGE_BOOK:,} orders. It did not fit the budget at this "
            "engine's speed, or a baseline put it out of reach."
        )
    if features := scope.undeclared_features:
        lines.append(f"Untested, as the engine does not declare them: {', '.join(features)}.")
    if scope.hello and scope.hello.features & {"auction", "limit-auction"} == {"limit-auction"}:
        lines.append("Untested, as the engine declares limit-auction: market orders in an auction.")
    return lines


def _never_fired(result: RuleResult) -> bool:
    return result.why_untested == NOT_RUN and not result.by_vectors + result.by_fuzzing


def _not_reached(scope: Scope) -> list[str]:
    lines = []
    if scope.unused_features and scope.rules:
        lines.append(
            f"Declared, but used by nothing in this run: {', '.join(scope.unused_features)}."
        )
    for rulebook, results in scope.rules.items():
        if silent := [r.id for r in results if _never_fired(r)]:
            lines.append(f"Never fired in {rulebook}: {', '.join(silent)}.")
    return lines
