"""Whether a failure is one that has been reported already, in another guise."""

from collections.abc import Iterable

from itayose.properties.judging import BREAKDOWNS, Trial

from .broken_rule import parting_in, rules_to_blame
from .finding import Finding
from .suspects import depth_of


def known_cause_of(trial: Trial, known: Iterable[Finding]) -> Finding | None:
    """One of the same rule; or of a particular rule that this shrunk case still needs."""
    if trial.aspect in BREAKDOWNS:
        return None
    blamed, parting = rules_to_blame(trial)[0], parting_in(trial)
    findings = {each.cause: each for each in reversed(list(known))}
    if blamed in findings:
        return findings[blamed]
    now, decision = parting.answer.rules, parting.answer.decision
    suspects = [rule for rule in reversed(now) if depth_of(rule) > 1]
    suspects += [r for r in reversed(parting.earlier) if depth_of(r) > 1 and r not in trial.cleared]
    suspects += ["core.symbols"] * (len(parting.after.markets) > 1)
    if decision and trial.aspect == "price":
        suspects += [narrowing.rule for narrowing in decision.telling_narrowings]
    return next((findings[rule] for rule in suspects if rule in findings), None)
