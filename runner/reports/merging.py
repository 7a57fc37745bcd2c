"""One run, put together from the JSON reports of its shards."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from pathlib import Path

from itayose.adapters.hello import Hello
from itayose.oracle.messages import JsonObject
from itayose.oracle.open_points import OPEN_POINTS
from itayose.properties.diagnosis import Finding, finding_without_a_case
from itayose.properties.gate.baselines.file import Baseline, Known
from itayose.properties.gate.options import Options
from itayose.properties.gate.outcome import Outcome
from itayose.properties.gate.plan import check_names
from itayose.properties.gate.run import Run
from itayose.properties.judging import EVERY_READING, permitted_by
from itayose.properties.scenarios import CAMPAIGNS, BadTrigger, Trigger
from itayose.protocol.errors import InputError, printable
from itayose.protocol.jsontext import read_object
from itayose.protocol.replies import Malformed, read_reply
from itayose.vectors.rules import LEDGER
from itayose.vectors.schema import problem
from itayose.vectors.vector import checked_vector

SELECTION = ("rulebooks", "changed_from", "rules", "cases", "only")


def merge(run: Run, paths: list[Path]) -> None:
    reports = {str(path): _read(path) for path in paths}
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("a report is named twice")
    _adopt_what_was_asked(run, reports)
    counted: set[Hashable] = set()
    for name, report in reports.items():
        try:
            _add(run, report, name, counted)
        except (BadTrigger, Malformed, LookupError) as error:
            raise InputError(f"{name}: not a report of this itayose: {printable(error)}") from None
    run.seconds = sum(float(report["seconds"]) for report in reports.values())
    # A failure in one shard stands, whatever became of the others.
    if not run.failures:
        run.error = next(_gaps(reports), None)
    else:
        run.notes += [f"{gap[0].upper()}{gap[1:]}." for gap in _gaps(reports)]


def _read(path: Path) -> JsonObject:
    report = read_object(path)
    if wrong := problem("report", report):
        raise InputError(f"{path}: not a JSON report: {wrong}")
    if report.get("command") != "test":
        raise InputError(
            f"{path}: only reports of `itayose test`, from this version on, can be merged"
        )
    return report


def _adopt_what_was_asked(run: Run, reports: dict[str, JsonObject]) -> None:
    def identity(report: JsonObject) -> JsonObject:
        asked = report["asked"]
        run_with = {"itayose": report["itayose"], "having a baseline": bool(asked["baseline"])}
        return {**run_with, **report["engine"], **asked["readings"]}

    greeted = {name: report for name, report in reports.items() if report["engine"]}
    for name, report in greeted.items():
        first_name, first = next(iter(greeted.items()))
        ours, theirs = identity(first), identity(report)
        if differing := [key for key in ours | theirs if ours.get(key) != theirs.get(key)]:
            raise InputError(
                f"{first_name} and {name} are not from one engine and one itayose: they differ in "
                + printable(", ".join(differing))
            )
        run.hello = Hello.from_json(report["engine"] | {"protocol": 1})
    asked = [report["asked"] for report in reports.values()]

    def every(key: str) -> list[str]:
        return list(dict.fromkeys(name for each in asked for name in each[key]))

    run.options = Options(
        engine="",
        out=None,
        rulebooks=every("rulebooks") if all(each["rulebooks"] for each in asked) else [],
        changed_from=next(filter(None, (each.get("changed_from") for each in asked)), None),
        rules=every("rules"),
        cases=every("cases"),
        required=[*every("required"), *run.options.required],
        readings=asked[0]["readings"],
        baseline=next((each["baseline"] for each in asked if each["baseline"]), None),
    )
    check_names(run.options)
    permitted_by(run.options.readings)


def _gaps(reports: dict[str, JsonObject]) -> Iterator[str]:
    for name, report in reports.items():
        if report["error"] or (report["stopped"] and not report["failures"]):
            yield f"{name} has no verdict: {printable(report['error'] or report['stopped'], 1000)}"
    splits: dict[tuple[str, int], dict[int, list[str]]] = {}
    for name, report in reports.items():
        index, count = report["asked"]["shard"]
        splits.setdefault((_selection(report), count), {}).setdefault(index, []).append(name)
    for (_, count), shards in splits.items():
        if len(shards) < count:
            missing = next(index for index in range(1, count + 1) if index not in shards)
            yield f"the report of shard {missing} of {count} is missing"
        # A whole run may be repeated on other seeds. A lone repeat is a copy, or is left over.
        whole_runs = min(map(len, shards.values()))
        for index, names in shards.items():
            if len(names) > min(whole_runs, len({reports[name]["seed"] for name in names})):
                yield f"shard {index} of {count} is repeated, in {printable(', '.join(names))}"


def _selection(report: JsonObject) -> str:
    asked = (report["asked"].get(key) for key in SELECTION)
    return str([sorted(set(each)) if isinstance(each, list) else each for each in asked])


def _uncounted_cases(report: JsonObject, counted: set[Hashable]) -> list[JsonObject]:
    """Returns the cases that no earlier report holds with the same result, and notes them."""

    def key(case: JsonObject) -> Hashable:
        seed = report["seed"] if case["kind"] == "fuzz" else None
        result = case["status"], case["undecided"], *case["failures"], *case["known"]
        return case["id"], case["rulebook"], seed, result

    cases = [case for case in report["cases"] if key(case) not in counted]
    counted.update(map(key, cases))
    return cases


def _add(run: Run, report: JsonObject, name: str, counted: set[Hashable]) -> None:
    failures, known = (
        {each["id"]: _finding(each, name) for each in report[key]} for key in ("failures", "known")
    )
    for stated in report["failures"]:
        run.add_finding(failures[stated["id"]])
        run.replays.setdefault(stated["id"], stated["replay"])
    entries = {each["id"]: _entry(each, report) for each in report["out_of_reach"]}
    run.baseline = Baseline({**entries, **run.baseline.entries})
    outcomes = [
        Outcome(
            printable(case["id"]),
            case["rulebook"],
            case["kind"],
            skipped=printable(case["reason"]) if case["status"] == "skipped" else None,
            findings=[failures[id] for id in case["failures"]],
            known=[known[id] for id in case["known"] if id in entries],
            requests=case["requests"],
            orders=int(case["orders" if "orders" in case else "requests"]),
            work=int(case["work" if "work" in case else "requests"]),
            is_example=case.get("example", False),
            scenarios=case["scenarios"],
            undecided=case["undecided"],
            seconds=float(case["seconds"]),
        )
        for case in _uncounted_cases(report, counted)
    ]
    _add_totals(outcomes, report)
    for outcome in outcomes:
        run.add(outcome)
    for key, readings in report["readings"].items():
        if key not in EVERY_READING or not all(
            _is_a_reading(key.split(":")[1], r) for r in readings
        ):
            raise LookupError(key)
    run.add_readings({key: left for key, left in report["readings"].items() if left})


def _add_totals(outcomes: list[Outcome], report: JsonObject) -> None:
    """A report has these for a rulebook or for the run, so one case stands for them all."""
    firsts = {(outcome.rulebook, outcome.kind): outcome for outcome in reversed(outcomes)}
    for (rulebook, kind), outcome in firsts.items():
        count = "by_fuzzing" if kind == "fuzz" else "by_vectors"
        outcome.fired = {each["id"]: each[count] for each in report["rules"][rulebook]}
        outcome.avoided_rules = dict.fromkeys(report["untested"]["avoided"].get(rulebook, ()), 1)
    for campaign in CAMPAIGNS:
        stated = report.get("situations", {}).get(campaign.rulebook)
        for outcome in [
            outcome for outcome in outcomes if stated and outcome.is_a_stream_of(campaign.id)
        ]:
            every = campaign.situations(report["engine"]["features"])
            outcome.situations = list(set(every).difference(stated["unreached"]))
    for outcome in outcomes[:1]:
        outcome.most_resting = report.get("largest_book", 0)
        outcome.used = list(set(report["engine"]["features"]) - set(report["untested"]["unused"]))
        outcome.fixed = report["fixed"]
        outcome.avoided = {each["id"]: each["requests"] for each in report["out_of_reach"]}


def _entry(stated: JsonObject, report: JsonObject) -> Known:
    trigger = None if stated["trigger"] is None else Trigger.from_json(stated["trigger"])
    reason = next((fault["reason"] for fault in report["known"] if fault["id"] == stated["id"]), "")
    return Known(stated["id"], reason, trigger, frozenset(), None)


def _finding(stated: JsonObject, name: str) -> Finding:
    rules, summary = (
        [LEDGER[rule].id for rule in stated["rules"]],
        printable(stated["summary"], 2000),
    )
    id, aspect = printable(stated["id"]).replace("`", "'"), printable(stated["aspect"])
    if id != stated["id"]:
        raise LookupError(id)
    rulebooks = [printable(rulebook) for rulebook in stated["rulebooks"]]
    if stated["case"] is None:
        return replace(
            finding_without_a_case(rules[0], aspect, summary), id=id, rulebooks=rulebooks
        )
    vector = checked_vector(stated["case"], f"{name}, {id}")
    op = vector.steps[stated["step"] - 1].request["op"]
    right_with = [each for each in stated["right_with"] if _is_a_reading(*each.partition("=")[::2])]
    return Finding(
        id=id,
        rules=rules,
        aspect=aspect,
        summary=summary,
        vector=vector.to_json(),
        step=stated["step"] - 1,
        actual=stated["actual"] and read_reply(op, stated["actual"]),
        invariants=[printable(invariant) for invariant in stated["invariants"]],
        log_tail=stated["stderr"],
        behaves_as=[printable(era) for era in stated["behaves_as"]],
        right_with=right_with,
        rulebooks=rulebooks,
        path=stated["vector"],
    )


def _is_a_reading(point: str, reading: str) -> bool:
    return point in OPEN_POINTS and reading in OPEN_POINTS[point].readings
