"""Whether a failure is one that has been reported already, in another guise."""

from collections.abc import Iterable
from decimal import Decimal

from itayose.oracle.messages import Reply, Request
from itayose.properties.judging import BREAKDOWNS, Trial

from .broken_rule import actual_reply, parting_in, rules_to_blame
from .finding import Finding
from .suspects import depth_of


def known_cause_of(trial: Trial, known: Iterable[Finding]) -> Finding | None:
    """One of the same rule; or of a rule that this shrunk case still needs, if that is a
    particular one or went wrong in the same way."""
    if trial.aspect in BREAKDOWNS:
        return None
    (blamed, *also), parting = rules_to_blame(trial), parting_in(trial)
    findings = {each.cause: each for each in reversed(list(known))}
    if blamed in findings:
        return findings[blamed]
    for rule in also:
        is_in_every_case = rule.startswith("core.") and not depth_of(rule)
        if not is_in_every_case and rule in findings and findings[rule].aspect == trial.aspect:
            return findings[rule]
    if tie := _tie_broken_wrongly(
        trial.failing_requests[-1], parting.answer.expect, actual_reply(trial)
    ):
        for each in findings.values():
            step = each.vector["steps"][each.step] if each.has_a_case else None
            if step and tie == _tie_broken_wrongly(
                step["request"], step.get("expect"), each.actual
            ):
                return each
    now, decision = parting.answer.rules, parting.answer.decision
    suspects = [rule for rule in reversed(now) if depth_of(rule) > 1]
    suspects += [r for r in reversed(parting.earlier) if depth_of(r) > 1 and r not in trial.cleared]
    suspects += ["core.symbols"] * (len(parting.after.markets) > 1)
    if decision and trial.aspect == "price":
        suspects += [step.rule for step in decision.decisive_steps]
    return next((findings[rule] for rule in suspects if rule in findings), None)


def _tie_broken_wrongly(request: Request, due: Reply | None, given: Reply | None) -> str | None:
    """The venue, if an auction has the right volume at a wrong price. One way of choosing among
    such prices breaks now one condition and now another."""
    if request["op"] != "auction" or not (due and given and due["price"] and given.get("price")):
        return None
    is_tie = due["qty"] == given["qty"] and Decimal(due["price"]) != Decimal(str(given["price"]))
    return request["rulebook"][:3] if is_tie else None
