"""What every report says of a run as a whole."""

from itayose.oracle.open_points import OPEN_POINTS
from itayose.vectors.errors import printable

from ..run import Run


def coverage(run: Run) -> list[list[str]]:
    """A table, headings first."""
    rows = [
        [
            "rulebook",
            ">vectors",
            ">skipped",
            ">scenarios",
            ">replies checked",
            ">rules fired",
            ">failures",
        ]
    ]
    for rulebook in run.rulebooks:
        outcomes = [outcome for outcome in run.outcomes if outcome.rulebook == rulebook]
        vectors = [outcome for outcome in outcomes if outcome.kind == "vector"]
        results = run.rule_results(rulebook)
        rows.append(
            [
                rulebook,
                f"{sum(not each.skipped for each in vectors):,}",
                f"{sum(bool(each.skipped) for each in vectors):,}",
                f"{sum(each.scenarios for each in outcomes if each.kind != 'vector'):,}",
                f"{sum(each.requests for each in outcomes):,}",
                f"{sum(each.status != 'untested' for each in results)} of {len(results)}",
                str(sum(rulebook in finding.rulebooks for finding in run.failures)),
            ]
        )
    return rows


def headline(run: Run) -> str:
    faults = len(run.failures)
    found = f"{faults} distinct fault{'s' * (faults != 1)}; " if faults else ""
    known = f"{len(run.known)} known; " if run.known else ""
    seed = f", seed {run.options.seed}" if run.command == "test" else ""
    return f"{found}{known}{run.requests:,} replies checked in {run.seconds:.1f} s{seed}"


def summary_lines(run: Run) -> list[str]:
    lines = list(run.notes)
    if run.command == "test":
        lines += _untested(run)
    elif run.command == "replay":
        lines += [printable(f"Skipped {o.id}: {o.skipped}.") for o in run.outcomes if o.skipped]
    if undecided := sum(outcome.undecided for outcome in run.outcomes):
        lines.append(f"Not judged: {undecided} scenarios on which too many open points bear.")
    unusual = [
        f"{key}={'|'.join(left)}"
        for key, left in run.readings.items()
        if OPEN_POINTS[key.partition(":")[2]].default not in left
    ]
    if unusual and run.command != "probe":
        lines.append(f"Readings other than the defaults: {', '.join(unusual)}.")
    for finding in run.known:
        lines.append(
            printable(f"Known failure {finding.id}: {run.baseline.entries[finding.id].reason}")
        )
    lines += [
        printable(f"Now passes, so remove it from the baseline: {id}") for id in run.baseline.fixed
    ]
    if run.stopped and not run.error:
        lines.append(f"The run stopped early: {printable(run.stopped, 1000)}.")
    return lines


def _untested(run: Run) -> list[str]:
    lines = []
    if run.untested_rulebooks:
        lines.append(f"Untested rulebooks: {', '.join(run.untested_rulebooks)}.")
    if run.undeclared_features:
        lines.append(
            f"Untested, as the engine does not declare them: {', '.join(run.undeclared_features)}."
        )
    for rulebook in run.rulebooks:
        if silent := [r.id for r in run.rule_results(rulebook) if r.why_untested == "never fired"]:
            lines.append(f"Never fired in {rulebook}: {', '.join(silent)}.")
    return lines
