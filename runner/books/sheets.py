"""From a file's bytes to rows of cells: encodings, delimiters and spreadsheets."""

import codecs
import csv
import io
import re
import sys
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

from itayose.protocol.errors import InputError, printable
from itayose.protocol.jsontext import read_bytes

from .workbook_marks import Marks, marks_in, words_in_format

LARGEST_BOOK_FILE = 32 * 2**20
LARGEST_UNZIPPED = 256 * 2**20
MAX_ROWS = 1_048_576
MAX_COLUMNS = 200
DELIMITERS = {",": "commas", "\t": "tabs", ";": "semicolons", "|": "bars"}
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

Row = tuple[int, list[str]]
"""A line number and its cells."""


@dataclass(frozen=True)
class Sheet:
    """One way of reading the file: a worksheet, or the text split at one delimiter."""

    rows: Callable[[], Iterator[Row]]
    form: str
    title: str | None = None
    delimiter: str | None = None
    marks: Callable[[], Marks] = Marks
    is_hidden: bool = False


def sheets_of(name: str) -> list[Sheet]:
    if name == "-":
        data = sys.stdin.buffer.read(LARGEST_BOOK_FILE + 1)
        if len(data) > LARGEST_BOOK_FILE:
            raise InputError(f"-: larger than the limit of {LARGEST_BOOK_FILE >> 20} MiB")
    else:
        data = read_bytes(Path(name), LARGEST_BOOK_FILE)
    if data.startswith(b"PK\x03\x04"):
        return _worksheets(data, name)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name}: an old or encrypted Excel file; save it as plain .xlsx or CSV")
    text, encoding = _decode(data, name)
    return [
        Sheet(partial(_text_rows, text, at, name), f"{encoding} text split at {called}", None, at)
        for at, called in DELIMITERS.items()
    ]


def _decode(data: bytes, name: str) -> tuple[str, str]:
    marked = next((encoding for mark, encoding in MARKS if data.startswith(mark)), None)
    if marked is None and b"\0" in data[:400]:
        marked = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    line = 1
    for encoding in [marked] if marked else ["utf-8", "cp932"]:
        try:
            return data.decode(encoding).rstrip("\x1a"), encoding.removesuffix("-sig").upper()
        except UnicodeDecodeError as error:
            line = max(line, data.count(b"\n", 0, error.start) + 1)
    raise InputError(f"{name}, line {line}: not UTF-8, UTF-16 or CP932 text; save it as UTF-8")


def _text_rows(text: str, delimiter: str, name: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quote left open swallows the orders after it.
            if any(cell.count(delimiter) > 1 and re.search(r"\n.*\S", cell) for cell in cells):
                raise csv.Error("a quotation mark is not closed on this line")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}, line {line}: {error}") from None


def _worksheets(data: bytes, name: str) -> list[Sheet]:
    import openpyxl  # slow to import

    @contextmanager
    def reading() -> Iterator[None]:
        try:
            yield
        except Exception as error:  # openpyxl raises whatever its XML parser meets
            cause = printable(error, 100)
            raise InputError(f"{name}: not a readable .xlsx workbook ({cause})") from None

    def rows(worksheet: Any) -> Iterator[Row]:
        with reading():
            worksheet.reset_dimensions()
            for number, row in enumerate(worksheet.iter_rows(), 1):
                if number > MAX_ROWS:
                    raise ValueError(f"more than the limit of {MAX_ROWS:,} rows")
                yield number, list(map(_cell_text, row))

    def as_sheet(worksheet: Any) -> Sheet:
        title, marks = worksheet.title, cache(partial(reading()(marks_in), worksheet))
        form, is_hidden = f"the worksheet '{title}'", worksheet.sheet_state != "visible"
        return Sheet(partial(rows, worksheet), form, title, None, marks, is_hidden)

    with reading():
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if sum(part.file_size for part in parts) > LARGEST_UNZIPPED:
            raise ValueError(f"it unpacks to more than {LARGEST_UNZIPPED >> 20} MiB")
        warnings.filterwarnings("ignore", module="openpyxl")
        workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    return list(map(as_sheet, workbook.worksheets))


def _cell_text(cell: Any) -> str:
    value = cell.value
    if type(value) not in (int, float):
        return "" if value is None else str(value)
    before, after = words_in_format(cell.number_format)
    # Excel keeps 15 digits; the rest is binary noise.
    return before + (f"{value:.15g}" if isinstance(value, float) else str(value)) + after
