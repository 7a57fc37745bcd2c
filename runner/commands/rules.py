"""`itayose rules`"""

from difflib import get_close_matches

import click
from rich.console import Console

from itayose.oracle.open_points import OPEN_POINTS, OpenPoint
from itayose.oracle.timeline import caveat, since
from itayose.properties.gate.plan import check_comparable
from itayose.protocol.errors import InputError, printable
from itayose.protocol.wording import listed
from itayose.vectors.deciding import deciding_ids
from itayose.vectors.parts import PART_OF, PARTS
from itayose.vectors.rules import LEDGER, STANDINGS, Rule
from itayose.vectors.terms import changed_terms

from ..console import human_console, plain_table
from . import flags


@click.command("rules")
@click.argument("id", required=False)
@flags.rulebooks
@flags.changed_from
def command(id: str | None, rulebooks: list[str], changed_from: str | None) -> None:
    """List the rule ledger and the open points, explain one, or compare two rulebooks.

    ID is a rule, a part, an open point, or the id of a finding.
    """
    console = human_console()
    if changed_from:
        if id is not None:
            raise InputError("--changed-from compares rulebooks, and takes no rule")
        check_comparable(changed_from, rulebooks)
        for rulebook in rulebooks or since(changed_from)[-2:-1]:
            list_changes(console, changed_from, rulebook)
    elif id is None:
        list_all(console, set(rulebooks))
    elif id in LEDGER:
        explain(console, id, rule_facts(LEDGER[id]))
    elif id in OPEN_POINTS:
        explain(console, id, point_facts(OPEN_POINTS[id]))
    elif id in PARTS:
        console.print(f"{id} is a part of a rulebook: {' '.join(PARTS[id].name)}.")
        console.print(f"Its rules: {', '.join(PARTS[id].rules)}.")
    elif (rule := id.partition("/")[0]) in LEDGER:
        console.print(f"{printable(id)} is a finding: the rule, then what differed.\n")
        explain(console, rule, rule_facts(LEDGER[rule]))
    elif rule == "scale":
        console.print(
            f"{printable(id)} is a finding that shows only with that many orders, or with numbers "
            "that large. Its report names the rule that it broke there. If the engine has such a "
            "limit on purpose, declare it as `limits` in hello."
        )
    else:
        near = get_close_matches(id, [*LEDGER, *PARTS, *OPEN_POINTS])
        hint = f"did you mean {' or '.join(near)}?" if near else "`itayose rules` lists them"
        raise InputError(f"no rule is called '{printable(id)}'; {hint}")


def list_all(console: Console, rulebooks: set[str]) -> None:
    table = plain_table("id", "standing", "citation", "statement")
    table.columns[0].no_wrap = True
    for rule in LEDGER.values():
        if not rulebooks or rulebooks.intersection(rule.rulebooks):
            table.add_row(
                rule.id, rule.standing + ("+" if rule.beyond else ""), rule.citation, rule.statement
            )
    for point in OPEN_POINTS.values():
        if not rulebooks or rulebooks.intersection(point.rulebooks):
            table.add_row(point.id, "open", "", point.question)
    console.print(table)
    console.print("\n+ part of it goes beyond the cited text; `itayose rules ID` says which.")
    console.print(f"The parts, for --omit: {', '.join(PARTS)}.")


def list_changes(console: Console, before: str, after: str) -> None:
    console.print(f"From {before} to {after}")
    for warning in filter(None, map(caveat, (before, after))):
        console.print(f"{warning}.")
    clauses = plain_table("", "rule or open point", "citation", "statement")
    clauses.columns[1].no_wrap = True
    for each in (*LEDGER.values(), *OPEN_POINTS.values()):
        assert isinstance(each, Rule | OpenPoint)
        if (before in each.rulebooks) != (after in each.rulebooks):
            said = (
                (each.citation, each.statement) if isinstance(each, Rule) else ("", each.question)
            )
            clauses.add_row("new" if after in each.rulebooks else "gone", each.id, *said)
    terms = plain_table("term", before, after)
    for row in changed_terms(before, after):
        terms.add_row(*row)
    for table in (clauses, terms):
        if table.rows:
            console.print()
            console.print(table)


def rule_facts(rule: Rule) -> dict[str, str]:
    return {
        "statement": rule.statement,
        "in Japanese": rule.term and f"{rule.term}: {rule.statement_ja}",
        "citation": rule.citation,
        "standing": STANDINGS[rule.standing],
        "beyond the text": rule.beyond,
        "reason": rule.reason,
        "rulebooks": ", ".join(rule.rulebooks),
        "part": PART_OF[rule.id].id if rule.id in PART_OF else "",
        "needs": ", ".join(rule.needs),
        "decided by": listed(sorted(deciding_ids([rule.id], rule.rulebooks[:2]))),
        "open points": ", ".join(rule.open_points),
    }


def point_facts(point: OpenPoint[str]) -> dict[str, str]:
    return {
        "question": point.question,
        "standing": STANDINGS["open"],
        "readings": "\n".join(f"{name}: {meaning}" for name, meaning in point.readings.items()),
        "default": point.default,
        "departures": ", ".join(point.departures),
        "still open in": ", ".join(point.open_in),
        "grade": point.grade,
        "evidence": point.evidence,
        "rulebooks": ", ".join(point.rulebooks),
        "rules": ", ".join(id for id, rule in LEDGER.items() if point.id in rule.open_points),
    }


def explain(console: Console, id: str, facts: dict[str, str]) -> None:
    from itayose.properties.authoring.ledger_links import links  # it reads every vector

    tied = links()[id]
    facts |= {
        "code": "\n".join(tied.code),
        "vectors": listed(tied.vectors),
        "theorems": listed(tied.theorems),
    }
    table = plain_table("rule", id)
    for name, fact in facts.items():
        if fact:
            table.add_row(name, fact)
    console.print(table)
