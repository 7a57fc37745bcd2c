"""The words of a report, in English or in Japanese."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType

from itayose.oracle.open_points import OPEN_POINTS
from itayose.properties.diagnosis import Finding
from itayose.properties.gate.rule_results import RuleResult
from itayose.protocol import wording
from itayose.vectors.rules import LEDGER

from . import japanese

LANGUAGES = ("en", "ja")


@cache
def _phrases() -> dict[str, list[str]]:
    return tomllib.loads(Path(__file__).with_name("phrases.toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Language:
    code: str = "en"

    def __call__(self, key: str, /, **values: object) -> str:
        return _phrases()[key][LANGUAGES.index(self.code)].format(**values)

    @property
    def is_english(self) -> bool:
        return self.code == "en"

    @property
    def words(self) -> ModuleType:
        """With `describe_request`, `describe_order`, `describe_event` and `describe_reply`."""
        return wording if self.is_english else japanese

    def joined(self, names: list[str]) -> str:
        return (", " if self.is_english else "、").join(names)

    def statement(self, rule: str) -> str:
        return LEDGER[rule].statement if self.is_english else LEDGER[rule].statement_ja

    def named(self, rule: str) -> str:
        """By its id and its Japanese term."""
        term = LEDGER[rule].term
        return f"{rule} {term}" if self.is_english else f"{term} {rule}"

    def what_differs(self, finding: Finding) -> str:
        return finding.summary if self.is_english else japanese.what_differs(finding)

    def question(self, point: str) -> str:
        if self.is_english:
            return OPEN_POINTS[point].question
        terms = (rule.term for rule in LEDGER.values() if point in rule.open_points)
        return self.joined(list(dict.fromkeys(terms)))

    def why(self, result: RuleResult) -> str:
        """Why a rule is untested or blocked, in brackets; or nothing."""
        if result.blocked_by:
            return self("blocked-by", names=self.joined([*result.blocked_by]))
        if not result.why_untested:
            return ""
        why = result.why_untested
        return self("because", why=why if self.is_english else japanese.why_untested(why))


ENGLISH = Language()
