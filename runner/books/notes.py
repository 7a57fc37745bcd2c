"""Titles and footnotes. A unit or a lot is read from them, and the rest is quoted to the user."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from . import cells
from .choices import Choices, Doubts, Refusal, skipping
from .headings import SCALES
from .sheets import Row

A_LOT = re.compile(
    r"(?:単位|単元株数?|1? ?単元|lot size|trading unit|(?:1|one) lot)"
    r"\W*(?:は|is)?\W*([1-9][0-9]{0,8})(?![0-9.百千万円]) ?(?:株|口|shares)?"
)
ANOTHER_FIGURE = re.compile(
    r"(?:出来高|売買高|売買代金|時価総額|発行済\w*?|volume|turnover|shares outstanding)"
    r"(?:\W*\([^)]*\))?[ :=]*[0-9][0-9,.]* ?(?:百万|[百千万億k])? ?(?:株|円|shares)?"
)
A_UNIT = re.compile(
    r"(?<![0-9])(百万|[百千万])[株口枚]|\bin (thousands|hundreds|100s|1000s)\b"
    r"|(?<![0-9] )\b(thousands?) (?:of )?shares"
)
ONLY_A_UNIT = re.compile(rf"sep=.?|\W*(?:(?:単位|数量|qty)は?\W*)+(?:{A_UNIT.pattern}|株)\W*")


@dataclass
class Noted:
    unit: int = 1
    """What the quantities are in."""
    lot: int | None = None
    line_of_lot: int = 0


def read_notes(notes: Iterable[Row], choices: Choices, doubts: Doubts) -> Noted:
    """The unit and the lot that the notes state. A note that says anything else is a doubt."""
    noted = Noted()
    for line, row in notes:
        if sum(map(cells.is_a_value, row)) > 2 and any(map(cells.side_in, row)):
            raise Refusal(line, f"this looks like an order, outside the table; {skipping(line)}")
        # In a CSV file, an unquoted 2,500 has become two cells.
        written = re.sub(r"(?<=[0-9])\t(?=[0-9]{3}(?![0-9]))", ",", "\t".join(filter(None, row)))
        written, taken = written.replace("\t", " "), ""
        text = re.sub(r"(?<=[0-9])[, ](?=000)", "", written.casefold())
        if stated := A_LOT.search(text):
            noted.lot, noted.line_of_lot = int(stated[1]), line
            taken = f", but for a lot of {noted.lot:,}"
        for stated in () if choices.unit else A_UNIT.finditer(ANOTHER_FIGURE.sub("", text)):
            unit = SCALES[next(filter(None, stated.groups()))]
            if noted.unit not in (1, unit):
                raise Refusal(line, "the notes give two units; choose with --unit")
            noted.unit, taken = unit, f", but for a unit of {unit:,}"
        if not ONLY_A_UNIT.fullmatch(text):
            doubts.append(
                (line, f"this note was passed over{taken}: {cells.quoted(written, 1000)}")
            )
    return noted
