"""The JSON report. `vectors/schemas/report.schema.json` describes it."""

import json
from dataclasses import asdict

from itayose.adapters.oracle_engine import suite_version
from itayose.oracle.tape import Message
from itayose.properties.finding import Finding
from itayose.vectors.features import in_order

from ..outcome import Outcome
from ..run import Run

FORMAT = 1


def render(run: Run) -> str:
    hello = run.hello
    report = {
        "format": FORMAT,
        "verdict": run.verdict,
        "error": run.error,
        "stopped": run.stopped,
        "seed": run.options.seed,
        "requests": run.requests,
        "seconds": round(run.seconds, 3),
        "itayose": suite_version(),
        "engine": hello
        and {
            "name": hello.name,
            "version": hello.version,
            "rulebooks": hello.rulebooks,
            "features": in_order(hello.features),
        },
        "failures": [_failure(run, finding) for finding in run.failures],
        "known": [{"id": f.id, "reason": run.baseline.entries[f.id].reason} for f in run.known],
        "fixed": run.baseline.fixed,
        "untested": {"rulebooks": run.untested_rulebooks, "features": run.undeclared_features},
        "notes": run.notes,
        "readings": run.readings,
        "rules": {each: list(map(asdict, run.rule_results(each))) for each in run.rulebooks},
        "cases": [_case(run, o) for o in run.outcomes if o.rulebook in run.rulebooks],
    }
    return json.dumps(report, indent=2, default=str) + "\n"


def _case(run: Run, outcome: Outcome) -> Message:
    return {
        "id": outcome.id,
        "rulebook": outcome.rulebook,
        "status": run.status_of(outcome),
        "reason": outcome.skipped or outcome.stopped,
        "requests": outcome.requests,
        "seconds": round(outcome.seconds, 3),
    }


def _failure(run: Run, finding: Finding) -> Message:
    step = finding.vector["steps"][finding.step]
    return {
        "id": finding.id,
        "rules": finding.rules,
        "citation": finding.vector["citation"],
        "rulebooks": finding.rulebooks,
        "aspect": finding.aspect,
        "summary": finding.summary,
        "vector": finding.path,
        "requests": finding.size,
        "line": finding.line,
        "request": step["request"],
        "expected": step.get("expect"),
        "actual": finding.actual,
        "invariants": finding.invariants,
        "behaves_as": finding.behaves_as,
        "stderr": finding.log_tail,
        "replay": run.replay_command(finding),
    }
