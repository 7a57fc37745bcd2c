"""What ties each rule and open point to its code, its vectors and its theorems."""

import ast
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache

from itayose.oracle.open_points import OPEN_POINTS
from itayose.properties.faults.patching import ORACLE
from itayose.properties.proofs.theorems.auction_theorems import THEOREMS
from itayose.vectors.library import shipped
from itayose.vectors.rules import LEDGER

PREFIXES = tuple({id.partition(".")[0] + "." for id in LEDGER})


@dataclass
class Links:
    code: list[str] = field(default_factory=list)
    vectors: list[str] = field(default_factory=list)
    theorems: list[str] = field(default_factory=list)


@cache
def links() -> dict[str, Links]:
    """By the id cited, whether or not the ledger has it."""
    found: dict[str, Links] = defaultdict(Links)
    for path in sorted(ORACLE.rglob("*.py")):
        if path.parent.name != "open_points":
            for statement in ast.parse(path.read_text(encoding="utf-8")).body:
                name = getattr(statement, "name", f"line {statement.lineno}")
                for id in _cited_in(statement):
                    found[id].code.append(f"oracle/{path.relative_to(ORACLE).as_posix()}: {name}")
    for vector in shipped():
        for id in (*vector.rules, *vector.readings):
            found[id].vectors.append(vector.id)
    for theorem in THEOREMS:
        for id in theorem.rules:
            found[id].theorems.append(theorem.id)
    return found


def _cited_in(statement: ast.stmt) -> list[str]:
    nodes = list(ast.walk(statement))
    strings = [node.value for node in nodes if isinstance(node, ast.Constant)]
    names = [
        n.attr.lower().replace("_", "-")
        for n in nodes
        if isinstance(n, ast.Attribute) and n.attr.isupper()
    ]
    rules = {
        string for string in strings if isinstance(string, str) and string.startswith(PREFIXES)
    }
    return sorted(rules | (OPEN_POINTS.keys() & names))
