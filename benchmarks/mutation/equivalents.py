"""Reading the list of mutants that no permitted request can tell from the oracle."""

import tomllib
from pathlib import Path

LIST = Path(__file__).with_name("equivalents.toml")
KINDS = ("same", "bookkeeping", "forbidden", "unfixed", "dead")


def equivalents() -> dict[str, str]:
    """The kind of each listed mutant, by its key."""
    kinds: dict[str, str] = {}
    for group in tomllib.loads(LIST.read_text(encoding="utf-8")).get("group", ()):
        if group["kind"] not in KINDS or not group["reason"]:
            raise SystemExit(f"{LIST.name}: a group of {group['file']} lacks a kind or a reason")
        kinds |= {f"{group['file']} {label}": group["kind"] for label in group["mutants"]}
    return kinds
