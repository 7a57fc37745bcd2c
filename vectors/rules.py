"""The rule ledger: one entry for each clause of the documents."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from itayose.oracle.timeline import since

FOLDER = Path(__file__).parent / "ledger"
FILES = ("core", "itayose", "tokyo", "osaka", "protocol", "fix", "out-of-scope")

STANDINGS = {
    "text": "stated in the text",
    "outside": "taken from outside the five documents",
    "announced": "announced, and taken from transcripts of the notice",
    "open": "open point",
    "protocol": "fixed by the protocol",
    "out-of-scope": "out of scope",
}


@dataclass(frozen=True)
class Rule:
    id: str
    statement: str
    citation: str
    standing: str
    rulebooks: tuple[str, ...]
    """Empty for a clause that the oracle has no code for."""
    needs: tuple[str, ...] = ()
    governs: tuple[str, ...] = ()
    """The aspects of a reply that breaking it would change. Empty means any."""
    general: bool = False
    """Whether it is at work in most requests, and so is blamed only when no other rule is."""
    open_points: tuple[str, ...] = ()
    beyond: str = ""
    """What part of it, if any, the cited text does not itself say."""
    reason: str = ""
    """Why it is out of scope."""
    term: str = ""
    """What it is called in Japanese."""
    statement_ja: str = ""


def _spanned(span: str) -> tuple[str, ...]:
    """`tse-2019..` is that rulebook and every later one."""
    return since(span.removesuffix("..")) if span.endswith("..") else (span,)


def _load() -> dict[str, Rule]:
    ledger = {}
    japanese = tomllib.loads((FOLDER / "japanese.toml").read_text(encoding="utf-8"))
    for name in FILES:
        document = tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))
        for id, entry in document["rule"].items():
            fields = {"id": id, "rulebooks": document["rulebooks"], **entry}
            fields["term"], fields["statement_ja"] = japanese.get(id, ("", ""))
            fields["rulebooks"] = [era for span in fields["rulebooks"] for era in _spanned(span)]
            ledger[id] = Rule(
                **{k: tuple(v) if isinstance(v, list) else v for k, v in fields.items()}  # type: ignore[arg-type]
            )
    return ledger


LEDGER = _load()


def citation_of(rules: list[str] | tuple[str, ...]) -> str:
    clauses = (part for rule in rules for part in LEDGER[rule].citation.split("; "))
    return "; ".join(dict.fromkeys(clauses))
