"""The JSON report. `vectors/schemas/report.schema.json` describes it."""

import json
from dataclasses import asdict, replace

from itayose.adapters.gateway import KEY
from itayose.adapters.oracle_engine import suite_version
from itayose.oracle.messages import JsonObject
from itayose.properties.diagnosis import Finding
from itayose.properties.gate.outcome import Outcome
from itayose.properties.gate.run import Run
from itayose.protocol.features import in_order

from . import summary

FORMAT = 1
STATUSES = ("passed", "failed", "known", "skipped")
ASKED = (
    "rulebooks",
    "changed_from",
    "rules",
    "cases",
    "only",
    "required",
    "readings",
    "shard",
    "baseline",
)


def render(run: Run) -> str:
    hello, scope = run.hello, run.scope
    report = {
        "format": FORMAT,
        "verdict": run.verdict,
        "scope": summary.headline(run),
        "error": run.error,
        "stopped": run.stopped,
        "seed": run.options.seed,
        "requests": run.requests,
        "seconds": round(run.seconds, 3),
        "thin": summary.is_thin(run),
        "departures": run.departures,
        "itayose": suite_version(),
        "command": run.command,
        "asked": {name: getattr(run.options, name) for name in ASKED},
        "engine": hello
        and {
            "name": hello.name,
            "version": hello.version,
            "rulebooks": hello.rulebooks,
            "features": in_order(hello.features),
            "readings": hello.readings,
            "limits": hello.limits.to_json(),
            **hello.scope.to_json(),
            # Less its symbols, which shards do not share.
            **({KEY: replace(hello.gateway, symbols=[]).to_json()} if hello.gateway else {}),
        },
        "failures": [_failure(run, finding) for finding in run.failures],
        "known": [
            _failure(run, f) | {"reason": run.baseline.entries[f.id].reason} for f in run.known
        ],
        "fixed": run.fixed,
        "out_of_reach": summary.out_of_reach(run),
        "untested": {
            "rulebooks": scope.untested_rulebooks,
            "features": scope.undeclared_features,
            "unused": scope.unused_features if run.command != "audit" else [],
            "avoided": scope.rules_out_of_reach,
        },
        "situations": {
            rulebook: {"reachable": reachable, "unreached": missed}
            for rulebook, (reachable, missed) in scope.situations.items()
        },
        "examples": {status: scope.examples[status] for status in STATUSES},
        "largest_book": scope.most_resting,
        "notes": run.all_notes
        + [f"Not judged: {n:,} replies ({why})." for why, n in run.unjudged.items()],
        "readings": run.credited_readings,
        "next": scope.next_rules,
        "vectors": {status: scope.vectors[status] for status in STATUSES},
        "rules": {each: list(map(asdict, results)) for each, results in scope.rules.items()},
        "cases": [_case(outcome) for outcome in run.outcomes if outcome.rulebook in scope.rules],
    }
    return json.dumps(report, indent=2, default=str) + "\n"


def _case(outcome: Outcome) -> JsonObject:
    return {
        "id": outcome.id,
        "rulebook": outcome.rulebook,
        "kind": outcome.kind,
        "status": outcome.status,
        "reason": outcome.skipped or outcome.stopped,
        "requests": outcome.requests,
        "orders": outcome.orders,
        "work": outcome.work,
        "example": outcome.is_example,
        "scenarios": outcome.scenarios,
        "undecided": outcome.undecided,
        "seconds": round(outcome.seconds, 3),
        "failures": [finding.id for finding in outcome.findings],
        "known": [finding.id for finding in outcome.known],
    } | ({"differences": outcome.differences} if outcome.differences else {})


def _failure(run: Run, finding: Finding) -> JsonObject:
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
        "right_with": finding.right_with,
        "stderr": finding.log_tail,
        "replay": run.replay_command(finding),
        "case": finding.vector if finding.has_a_case and run.gates else None,
        "step": finding.step + 1,
    }
