"""What titles and footnotes say of the quantities. One that speaks of them must be understood."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from .cells import quoted
from .choices import Choices, Refusal, skipping
from .headings import SCALES
from .sheets import Row

A_LOT = re.compile(
    r"(?<![量数]は)(?<!in )(?:売買単位|単元株数?|1? ?単元|lot size|trading unit|(?:1|one) lot)"
    r"\W*(?:は|is)?\W*([1-9][0-9]{0,8})(?![0-9百千万]|.?で表) ?(?:株|口|shares)?"
)
ANOTHER_FIGURE = re.compile(
    r"(?:出来高|売買高|売買代金|時価総額|発行済\w*?|volume|turnover|shares outstanding)"
    r"(?:\W*\([^)]*\))?[ :=]*[0-9][0-9,.]* ?(?:百万|[百千万億k])? ?(?:株|円|shares)?"
)
A_UNIT = re.compile(
    r"(?<![0-9])(百万|[百千万])[株口枚]|\bin (thousands|hundreds|100s|1000s)\b"
    r"|(?<![0-9] )\b(thousands?) (?:of )?shares"
)
NO_UNIT = re.compile(
    r"(?:単位|数量|株数)\W*は?\W*(?:円\W*)?[株口枚]|(?<![0-9百千万])[株口枚]単位"
    r"|(?:\bin|\bunits?)\W+(?:shares|contracts)"
)
OF_PRICES = re.compile(r"(?:呼値の?)?単位\W*は?\W*[0-9.]*円|[0-9.]*円単位|tick size")
IN_DOUBT = re.compile(
    r"単位\W*は?\W*[0-9]{2,}|[0-9]{3,}株単位|単元|千円|銭|\bunits?\W+[0-9]{2,}|桁|省略"
    r"|(?<!\.)\b000s?\b|'00+|[x×] ?100+|(?<![0-9,.])(?:10+|1[百千万k]) ?(?:株|口|shares|s\b)"
    r"|\blots\b|\b(?:hundred|thousand|million)s?\b|\bin k\b"
)
OF_QUANTITIES = re.compile(
    r"数量|株数|枚数|口数|数値|数字|単位|[百千万][株口枚]"
    r"|\b(?:qty|quantit(?:y|ies)|sizes?|volumes?|shares|figures|amounts|units?|scaled?)\b"
)


@dataclass(frozen=True)
class Noted:
    unit: int = 1
    """What the quantities are in."""
    lot: int | None = None
    line_of_lot: int = 0


def units_in(notes: Iterable[Row], choices: Choices) -> Noted:
    unit, lot, line_of_lot = 1, None, 0
    for line, row in notes:
        # In a CSV file, an unquoted 1,000 has become two cells.
        text = re.sub(r"(?<=[0-9])[, ](?=000)", "", " ".join(row).casefold())
        if stated := A_LOT.search(text):
            lot, line_of_lot = int(stated[1]), line
        if choices.unit:
            continue
        for harmless in (A_LOT, ANOTHER_FIGURE):
            text = harmless.sub("", text)
        for stated in A_UNIT.finditer(text):
            own = SCALES[next(filter(None, stated.groups()))]
            if unit not in (1, own):
                raise Refusal(line, "the notes give two units; choose with --unit")
            unit = own
        rest = OF_PRICES.sub("", A_UNIT.sub("", text))
        is_explained = A_UNIT.search(text) or NO_UNIT.search(text)
        if doubt := IN_DOUBT.search(rest) or (not is_explained and OF_QUANTITIES.search(rest)):
            raise Refusal(
                line,
                f"{quoted(doubt[0])} in this note may change what the figures mean; "
                f"give --unit, or {skipping(line)}",
            )
    return Noted(unit, lot, line_of_lot)
