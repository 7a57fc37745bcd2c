"""Reading a book from a file, and saying how it was read."""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from itayose.oracle.prices import Price
from itayose.protocol.errors import InputError, printable
from itayose.protocol.wording import listed

from . import cells, commas, sections
from .board import BoardReader
from .cells import quoted
from .choices import Choices, Doubts, Refusal, skipping
from .columns import NOT_READ, Column, columns_of
from .entries import Entry, Reader
from .header import MAX_HEADER_ROWS, MAX_TITLE_ROWS, QUANTITIES, Header, headers, letter
from .notes import read_notes
from .order_list import ListReader
from .sheets import MAX_COLUMNS, MAX_ROWS, Row, Sheet, sheets_of

NO_CHOICES = Choices()
NO_HEADER = (
    "no header; the columns must be side, price, qty (売買, 値段, 数量), or for a board sell, "
    f"price, buy (売数量, 値段, 買数量), below at most {MAX_TITLE_ROWS} title rows. Name others "
    "with --column"
)
HOLDING = {"total": " (totals)", "count": " (counts of orders)", "mark": " (marks)"}


def read_book(
    name: str, reference: Price, worksheet: str | None = None, choices: Choices = NO_CHOICES
) -> tuple[list[Entry], list[str], list[str]]:
    """The orders, first in time first; sentences on how they were read; and warnings."""
    doubts: Doubts = []
    try:
        sheet, header = _choose_sheet(name, worksheet, choices, doubts)
        parts = sections.divide(list(_tidy_rows(sheet, choices, header)), header)
        is_csv = sheet.delimiter == ","
        overlong = commas.overlong_lines(sheet, header, parts.body) if is_csv else set()
        free_text = parts.titles + parts.footnotes
        boxes = [(0, [cells.tidy(text)]) for text in sheet.marks().text_boxes if text.strip()]
        noted = read_notes(free_text + boxes, choices, doubts)
        choices = replace(choices, lot=choices.lot or noted.lot)
        columns = columns_of(header, parts.body, noted.unit, choices)
        if header.essentials < 3:
            raise Refusal(header.line, NO_HEADER)
        doubts += commas.check_splits(parts.body, columns, overlong, reference) if is_csv else []
        reader = (ListReader if header.is_a_list else BoardReader)(columns, reference, choices)
        entries = reader.read(parts.body)
        if noted.lot and not choices.unit and any(entry.qty % noted.lot for entry in entries):
            problem = "the quantities are not multiples of this lot, so may count lots"
            raise Refusal(noted.line_of_lot, problem, f"say with --unit {noted.lot} or --unit 1")
        if not choices.is_one_book:
            doubts += sections.check_that_it_is_one_book(parts, entries, header, choices)
    except Refusal as refusal:
        raise InputError(f"{name}, {refusal}") from None
    reader.passed_over["titles and notes"] = [line for line, _ in free_text]
    reader.passed_over["as asked"] = sorted(choices.skipped_lines)
    if signs := [mark for mark in reader.marks if set(mark) & set("*●○◎")]:
        doubts.append((0, f"marks beside the orders were passed over: {listed(signs)}"))
    warnings = [
        printable(f"{name}, line {line}: {doubt}" if line else f"{name}: {doubt}", 10_000)
        for line, doubt in sorted(doubts + reader.doubts)
    ]
    return entries, [printable(line, 2000) for line in _account(sheet, header, reader)], warnings


def _tidy_rows(sheet: Sheet, choices: Choices, header: Header | None = None) -> Iterator[Row]:
    """The rows that hold anything. Below `header`, dittos and merged cells are filled in."""
    roles = {i: each.role for i, each in enumerate(header.headings if header else ()) if each}
    marks = sheet.marks()
    # A merged quantity is one order's, however many rows it spans.
    sizes = (*QUANTITIES, "open", "filled")
    spans = {i: sorted(marks.merged.get(i, ())) for i in roles if roles[i] not in sizes}
    above: dict[int, str] = {}
    for line, raw in sheet.rows():
        row = list(map(cells.tidy, raw))
        is_below = header and line > header.rows[-1][0] and any(cell.strip("-") for cell in row)
        row += [""] * (max(roles, default=0) + 1 - len(row))
        for index, cell in enumerate(row):
            if cell == "-" and not (is_below and roles.get(index) == "open"):
                row[index] = ""
            elif is_below and (cells.DITTO.fullmatch(cell) or _is_merged(line, spans.get(index))):
                row[index] = above.get(index, cell)
        above = dict(enumerate(row)) if any(row) else above
        while row and not row[-1]:
            row.pop()
        if row and line > MAX_ROWS:
            raise Refusal(line, f"more than the limit of {MAX_ROWS:,} rows")
        if len(row) > MAX_COLUMNS:
            raise Refusal(line, f"more than the limit of {MAX_COLUMNS} columns")
        if line not in choices.skipped_lines:
            if (problem := marks.problems.get(line)) and (row or "formula" in problem):
                raise Refusal(line, f"{problem}, or {skipping(line)}")
            if row:
                yield line, row


def _is_merged(line: int, spans: list[tuple[int, int]] | None) -> bool:
    return bool(spans and (before := bisect(spans, (line,))) and line <= spans[before - 1][1])


def _choose_sheet(
    name: str, worksheet: str | None, choices: Choices, doubts: Doubts
) -> tuple[Sheet, Header]:
    sheets = [sheet for sheet in sheets_of(name) if worksheet in (None, sheet.title)]
    if not sheets:
        raise InputError(f"{name}: no worksheet is called '{printable(worksheet)}'")
    found: list[tuple[Sheet, Header]] = []
    troubles, tops = [], {}
    for sheet in sorted(sheets, key=lambda sheet: sheet.is_hidden):
        if sheet.is_hidden and any(not s.is_hidden and h.essentials == 3 for s, h in found):
            doubts.append((0, f"the hidden worksheet '{sheet.title}' was passed over"))
            continue
        try:
            top = list(islice(_tidy_rows(sheet, choices), MAX_TITLE_ROWS + MAX_HEADER_ROWS))
            tops[sheet.title] = " ".join(cell for _, row in top for cell in row if cell)
            best = max(headers(top, choices), key=lambda header: header.essentials, default=None)
            found += [(sheet, best)] if best and best.essentials > 1 else []
        except (InputError, Refusal) as trouble:
            troubles.append(trouble)
    whole = [(sheet, header) for sheet, header in found if header.essentials == 3]
    if len(whole) > 1 and whole[0][0].title is not None:
        titles = ", ".join(printable(sheet.title) for sheet, _ in whole)
        raise InputError(f"{name}: several worksheets hold a book ({titles}); choose with --sheet")
    # A worksheet that cannot be read may hold another book.
    if troubles and (not whole or whole[0][0].title is not None):
        problem = f"another worksheet cannot be read ({troubles[0]})"
        raise InputError(f"{name}: {problem}; choose with --sheet") if whole else troubles[0]
    if not found:
        raise Refusal(1, NO_HEADER)
    sheet, header = (whole or found)[0]
    for title in (title for title in tops if tops[title] and title != sheet.title):
        doubts.append((0, f"the worksheet '{title}' was passed over: {quoted(tops[title], 300)}"))
    if sheet.is_hidden and not worksheet:
        doubts.append((0, f"the worksheet that was read, '{sheet.title}', is hidden"))
    return sheet, header


def _account(sheet: Sheet, header: Header, reader: Reader) -> Iterator[str]:
    layout = "a list of orders" if header.is_a_list else "a board"
    yield f"Read as {layout}, from {sheet.form}, with the header on line {header.line}."
    used = [column for column in reader.columns if column.role not in NOT_READ]
    yield "Columns: " + "; ".join(f"{_name(each)} = {_use(each)}" for each in used) + "."
    if unused := [_name(c) + HOLDING.get(c.role, "") for c in reader.columns if c not in used]:
        yield f"Columns ignored: {', '.join(unused)}"
    for reason, lines in reader.passed_over.items():
        if lines:
            yield f"Lines passed over, {reason}: {listed(list(map(str, lines)))}."
    if marks := listed(list(reader.marks)):
        yield f"Marks passed over: {marks}. Quantities beside them are taken as they stand."


def _name(column: Column) -> str:
    return column.name or f"column {letter(column.index)}"


def _use(column: Column) -> str:
    role = {"same": "the same throughout"}.get(column.role, column.role)
    scaled = column.unit > 1 and column.role in ("qty", "open", "filled")
    return f"{column.side or ''} {role}".strip() + f" in {column.unit:,}s" * scaled
