"""Reading a book from a file, and saying how it was read."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from itayose.oracle.prices import Price
from itayose.vectors.errors import InputError, printable
from itayose.vectors.wording import listed

from . import cells, notes, sections
from .board import BoardReader
from .choices import Choices, Refusal, skipping
from .columns import Column, check_that_each_is_there, columns_of
from .entries import Entry, Reader
from .header import MOST_HEADER_ROWS, MOST_TITLE_ROWS, Header, headers, letter
from .order_list import ListReader
from .sheets import MOST_COLUMNS, MOST_ROWS, Row, Sheet, sheets_of
from .units import Noted, units_in

NO_CHOICES = Choices()
NO_HEADER = (
    "no header; the columns must be side, price, qty (売買, 値段, 数量), or for a board sell, "
    "price, "
    f"buy (売数量, 値段, 買数量), below at most {MOST_TITLE_ROWS} title rows. Name others with "
    f"--column"
)
UNUSED = {
    "total": " (totals)",
    "count": " (counts of orders)",
    "note": "",
    "label": "",
    "mark": " (marks)",
    "ignore": "",
}


def read_book(
    name: str, reference: Price, worksheet: str | None = None, choices: Choices = NO_CHOICES
) -> tuple[list[Entry], list[str]]:
    """The orders, first in time first, and sentences on how they were read."""
    try:
        sheet, header = _choose_sheet(name, worksheet, choices)
        parts = sections.divide(list(_tidy_rows(sheet, choices)), header)
        _check_width(sheet, header, parts.body)
        width = max(len(row) for _, row in (*header.rows, *parts.body))
        check_that_each_is_there(header, width, choices)
        free_text = parts.titles + parts.footnotes
        noted = units_in(free_text, choices)
        choices = replace(choices, lot=choices.lot or noted.lot)
        columns = columns_of(header, parts.body, noted.unit, choices)
        if header.essentials < 3:
            raise Refusal(header.line, NO_HEADER)
        reader = (ListReader if header.is_a_list else BoardReader)(columns, reference, choices)
        entries = reader.read(parts.body)
        _check_members(sheet, entries)
        _check_lots(noted, entries, choices)
        notes.check_notes(free_text, reader.marks, bool(reader.having("total")))
        notes.check_that_none_names_an_order(parts.footnotes, {e.price for e in entries if e.price})
        if not choices.is_one_book:
            sections.check_that_no_note_divides(parts, entries)
            if not header.is_a_list:
                sections.check_that_it_is_one_board(parts, entries, choices)
    except Refusal as refusal:
        raise InputError(f"{name}, {refusal}") from None
    reader.passed_over |= {
        "titles and notes": [line for line, _ in free_text],
        "as asked": sorted(choices.skipped_lines),
    }
    return entries, [printable(line, 2000) for line in _account(sheet, header, reader)]


def _tidy_rows(sheet: Sheet, choices: Choices) -> Iterator[Row]:
    for line, raw in sheet.rows():
        row = [cells.tidy(cell) for cell in raw]
        while row and not row[-1]:
            row.pop()
        if row and line > MOST_ROWS:
            raise Refusal(line, f"more than the limit of {MOST_ROWS:,} rows")
        if len(row) > MOST_COLUMNS:
            raise Refusal(line, f"more than the limit of {MOST_COLUMNS} columns")
        if line not in choices.skipped_lines:
            if (doubt := sheet.doubts().get(line)) and (row or "formula" in doubt):
                raise Refusal(line, f"{doubt}, or {skipping(line)}")
            if row:
                yield line, row


def _choose_sheet(name: str, worksheet: str | None, choices: Choices) -> tuple[Sheet, Header]:
    sheets = [each for each in sheets_of(name) if worksheet in (None, each.title)]
    if not sheets:
        raise InputError(f"{name}: no worksheet is called '{printable(worksheet)}'")
    found: list[tuple[Sheet, Header]] = []
    troubles: list[Exception] = []
    for sheet in sheets:
        try:
            top = list(islice(_tidy_rows(sheet, choices), MOST_TITLE_ROWS + MOST_HEADER_ROWS))
            best = max(headers(top, choices), key=lambda each: each.essentials, default=None)
            found += [(sheet, best)] if best and best.essentials > 1 else []
        except (InputError, Refusal) as trouble:
            troubles.append(trouble)
    whole = [(sheet, header) for sheet, header in found if header.essentials == 3]
    if len(whole) > 1 and whole[0][0].title is not None:
        titles = ", ".join(printable(sheet.title) for sheet, _ in whole)
        raise InputError(f"{name}: several worksheets hold a book ({titles}); choose with --sheet")
    # A worksheet that cannot be read may hold another book.
    if troubles and (not whole or whole[0][0].title is not None):
        if whole:
            raise InputError(
                f"{name}: another worksheet cannot be read ({troubles[0]}); choose with --sheet"
            )
        raise troubles[0]
    if not found:
        raise Refusal(1, NO_HEADER)
    return (whole or found)[0]


def _check_width(sheet: Sheet, header: Header, body: Sequence[Row]) -> None:
    width = max(
        len(raw) for line, raw in islice(sheet.rows(), header.rows[-1][0]) if line >= header.line
    )
    for line, row in body if sheet.delimiter == "," else ():
        if len(row) > width:
            raise Refusal(
                line, "more cells than the header has; put a number with commas in quotes"
            )


def _check_members(sheet: Sheet, entries: list[Entry]) -> None:
    if sheet.delimiter == "," and any(entry.member is None for entry in entries):
        for entry in entries:
            if re.fullmatch(r"[0-9]{3}", entry.member or "") and entry.qty < 1000:
                both = f"{entry.qty},{entry.member}"
                raise Refusal(entry.line, f"{both} may be one quantity or a quantity and a member")


def _check_lots(noted: Noted, entries: list[Entry], choices: Choices) -> None:
    if noted.lot and not choices.unit and any(entry.qty % noted.lot for entry in entries):
        raise Refusal(
            noted.line_of_lot,
            f"the quantities are not multiples of this lot, so may count lots; say with --unit "
            f"{noted.lot} or --unit 1",
        )


def _account(sheet: Sheet, header: Header, reader: Reader) -> Iterator[str]:
    layout = "a list of orders" if header.is_a_list else "a board"
    yield f"Read as {layout}, from {sheet.form}, with the header on line {header.line}."
    used = [column for column in reader.columns if column.role not in UNUSED]
    yield "Columns: " + "; ".join(f"{_name(each)} = {_use(each)}" for each in used) + "."
    if unused := [_name(c) + UNUSED[c.role] for c in reader.columns if c.role in UNUSED]:
        yield f"Columns ignored: {', '.join(unused)}"
    for reason, lines in reader.passed_over.items():
        if lines:
            yield f"Lines passed over, {reason}: {listed(list(map(str, lines)))}."
    if reader.marks:
        yield (
            f"Marks passed over: {listed(list(reader.marks))}. Quantities beside them are "
            f"taken as they stand."
        )
    yield from reader.remarks


def _name(column: Column) -> str:
    return column.name or f"column {letter(column.index)}"


def _use(column: Column) -> str:
    role = {"same": "the same throughout"}.get(column.role, column.role)
    scaled = column.unit > 1 and column.role in ("qty", "open", "filled")
    return f"{column.side or ''} {role}".strip() + f" in {column.unit:,}s" * scaled
