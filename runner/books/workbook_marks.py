"""What a worksheet says of its cells beyond their values."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element, iterparse

COMMENTS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/comments"
FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|\[[^]]*\]|[_*].|General|([^\x00-\x7f])|(.)')


@cache
def words_in_format(number_format: str) -> tuple[str, str]:
    """Those that it shows before a number and after it, such as a unit."""
    before, after, pattern = "", "", ""
    for part in FORMAT_PART.finditer(number_format):
        if part[4] == ";":
            break
        pattern += "0" if part[0] == "General" else part[4] or ""
        words = "".join(filter(None, part.groups()[:3]))
        if re.search("[0#?]", pattern):
            after += words
        else:
            before += words
    # A last comma shows a number in thousands, so what is stored is single shares.
    if re.search(r"[0#?],+(?![0#?,])", pattern):
        return "", "株"
    return (before, after) if any(map(str.isalpha, before + after)) else ("", "")


def doubts_in(sheet: Any) -> Iterator[tuple[int, str]]:
    """openpyxl's quick reader drops all of these."""
    from openpyxl.cell.read_only import ReadOnlyCell  # slow to import

    @cache
    def is_struck(style: str) -> bool:
        return bool(ReadOnlyCell(sheet, 1, 1, None, style_id=int(style)).font.strike)

    yield from _comments_in(sheet)
    line = 0
    with sheet._get_source() as source:
        for _, row in iterparse(source):
            if _name(row) != "row":
                continue
            line = int(row.get("r", line + 1))
            if row.get("hidden") in ("1", "true"):
                yield line, "this row is hidden, so may not be meant; show it"
            for cell in row:
                parts = {_name(part): part.text for part in cell}
                if "f" in parts and not parts.get("v") and cell.get("t") != "str":
                    where = cell.get("r", "a cell")
                    yield (
                        line,
                        f"the formula in {where} has no value; open the workbook and save it",
                    )
                elif parts and is_struck(cell.get("s", "0")):
                    yield line, "this row is struck through, so may be cancelled; mend it"
            row.clear()


def _comments_in(sheet: Any) -> Iterator[tuple[int, str]]:
    from openpyxl.packaging.relationship import get_dependents, get_rels_path
    from openpyxl.utils.cell import coordinate_to_tuple

    archive = sheet.parent._archive
    path = get_rels_path(sheet._worksheet_path)  # type: ignore[no-untyped-call]
    parts: Any = get_dependents(archive, path) if path in archive.namelist() else None
    for part in parts.find(COMMENTS) if parts else ():
        with archive.open(part.target) as source:
            for _, comment in iterparse(source):
                if _name(comment) == "comment":
                    where = comment.attrib["ref"]
                    problem = f"the comment on {where} may change this row; delete it"
                    yield coordinate_to_tuple(where)[0], problem


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]
