"""The oracle stands on the standard library, and does no I/O."""

import re

from support import ROOT


def test_the_oracle_imports_only_what_a_specification_needs():
    sources = "".join(path.read_text() for path in (ROOT / "oracle").rglob("*.py"))
    imported = set(re.findall(r"^\s*(?:from (\w+)\S* import|import (\w+)$)", sources, re.MULTILINE))
    allowed = {
        "bisect",
        "collections",
        "contextlib",
        "copy",
        "enum",
        "dataclasses",
        "datetime",
        "decimal",
        "functools",
        "itertools",
        "operator",
        "re",
        "typing",
    }
    assert {"".join(names) for names in imported} <= allowed
