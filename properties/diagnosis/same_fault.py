"""Whether a failure is one that has been reported already, in another guise."""

from collections.abc import Iterable
from decimal import Decimal

from itayose.oracle.messages import Reply, Request
from itayose.properties.judging import ENGINE_FAILURES, CheckedRun

from .broken_rule import actual_reply, divergence_in, rules_to_blame
from .finding import Finding
from .suspects import depth_of


def known_cause_of(checked: CheckedRun, known: Iterable[Finding]) -> Finding | None:
    """One of the same rule; or of a rule that this shrunk case still needs, if that is a
    particular one or went wrong in the same way."""
    if checked.aspect in ENGINE_FAILURES:
        return None
    (blamed, *also), divergence = rules_to_blame(checked), divergence_in(checked)
    findings = {each.cause: each for each in reversed(list(known))}
    if blamed in findings:
        return findings[blamed]
    if checked.failing_requests[-1]["op"] == "terms":
        return None
    for rule in also:
        is_in_every_case = rule.startswith("core.") and not depth_of(rule)
        if not is_in_every_case and rule in findings and findings[rule].aspect == checked.aspect:
            return findings[rule]
    if tie := _tie_broken_wrongly(
        checked.failing_requests[-1], divergence.answer.expect, actual_reply(checked)
    ):
        for finding in findings.values():
            step = finding.vector["steps"][finding.step] if finding.has_a_case else None
            if step and tie == _tie_broken_wrongly(
                step["request"], step.get("expect"), finding.actual
            ):
                return finding
    now, decision = divergence.answer.rules, divergence.answer.decision
    suspects = [rule for rule in reversed((*divergence.earlier, *now)) if depth_of(rule) > 1]
    suspects += ["core.symbols"] * (len(divergence.after.markets) > 1)
    if decision and checked.aspect == "price":
        suspects += [step.rule for step in decision.decisive_steps]
    return next((findings[rule] for rule in suspects if rule in findings), None)


def _tie_broken_wrongly(request: Request, due: Reply | None, given: Reply | None) -> str | None:
    """The venue, if an auction has the right volume at a wrong price. One way of choosing among
    such prices breaks now one condition and now another."""
    if request["op"] != "auction" or not (due and given and due["price"] and given.get("price")):
        return None
    is_tie = due["qty"] == given["qty"] and Decimal(due["price"]) != Decimal(str(given["price"]))
    return request["rulebook"][:3] if is_tie else None
