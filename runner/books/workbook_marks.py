"""What a worksheet says of its cells beyond their values."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element, iterparse

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|\[[^]]*\]|[_*].|General|([^\x00-\x7f])|(.)')


@dataclass(frozen=True)
class Marks:
    problems: dict[int, str] = field(default_factory=dict)
    """For a line that may not be what its cells say: why, and how to mend it."""
    merged: dict[int, list[tuple[int, int]]] = field(default_factory=dict)
    """For a column's index, the first and last lines of each merged cell that starts in it."""
    text_boxes: list[str] = field(default_factory=list)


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


def marks_in(sheet: Any) -> Marks:
    """What openpyxl's quick reader drops from a worksheet."""
    from openpyxl.cell.read_only import ReadOnlyCell  # slow to import
    from openpyxl.utils.cell import coordinate_to_tuple as place

    @cache
    def is_struck(style: str) -> bool:
        return bool(ReadOnlyCell(sheet, 1, 1, None, style_id=int(style)).font.strike)

    marks, line = Marks(), 0
    for comment in _attached(sheet, "comments", "comment"):
        where = comment.attrib["ref"]
        marks.problems[place(where)[0]] = f"the comment on {where} may change this row; delete it"
    for box in _attached(sheet, "drawing", "txBody"):
        marks.text_boxes.append("".join(box.itertext()))
    with sheet._get_source() as source:
        for _, row in iterparse(source):
            if _name(row) == "mergeCell":
                (top, left), (bottom, _) = map(place, (row.attrib["ref"].split(":") * 2)[:2])
                marks.merged.setdefault(left - 1, []).append((top, bottom))
            if _name(row) != "row":
                continue
            line = int(row.get("r", line + 1))
            if row.get("hidden") in ("1", "true"):
                marks.problems[line] = "this row is hidden, so may not be meant; show it"
            for cell in row:
                parts = {_name(part): part.text for part in cell}
                if "f" in parts and not parts.get("v") and cell.get("t") != "str":
                    formula = f"the formula in {cell.get('r', 'a cell')}"
                    marks.problems[line] = f"{formula} has no value; open the workbook and save it"
                elif parts and is_struck(cell.get("s", "0")):
                    marks.problems[line] = "this row is struck through, so may be gone; mend it"
            row.clear()
    return marks


def _attached(sheet: Any, relation: str, name: str) -> Iterator[Element]:
    """The elements of this name in the parts of this kind that belong to the worksheet."""
    from openpyxl.packaging.relationship import get_dependents, get_rels_path

    archive = sheet.parent._archive
    path = get_rels_path(sheet._worksheet_path)  # type: ignore[no-untyped-call]
    parts: Any = get_dependents(archive, path) if path in archive.namelist() else None
    for part in parts.find(RELATIONS + relation) if parts else ():
        with archive.open(part.target) as source:
            yield from (element for _, element in iterparse(source) if _name(element) == name)


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]
