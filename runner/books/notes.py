"""Titles and footnotes. They are no orders, but they can say what the figures mean."""

import re
from collections.abc import Iterable

from . import cells
from .cells import quoted
from .choices import Choices, Refusal, skipping
from .headings import SCALES
from .sheets import Row

FOOTNOTE = re.compile(
    r"#(?![A-Z/0-9]+[!?]?$)|[※*]|\(?注[)0-9:]|\(?単位|出所|出典|(notes?|source)\b", re.IGNORECASE
)
A_LOT = re.compile(
    r"(売買単位|単元株数?|単元|lot size|trading unit)\W*(は|is)?\W*[0-9,]+ ?(株|口|shares)?"
)
A_UNIT = re.compile(
    r"(?:(百万|[百千万])[株口枚]|\bin (thousands|hundreds)\b|\b(thousands?) (?:of )?shares)"
)
IN_DOUBT = re.compile(
    r"単位\W*は?\W*[0-9]{2}|[0-9]{3}株単位|単元|千円|銭|累計|累積|\bunits?\W+[0-9]{2}|"
    r"\b000s?\b(?<![0-9],000)|[x×] ?1,?00"
    r"|\blots\b|cumulative|\bthousands?\b|\bmillions?\b"
)
ALARMING = re.compile(
    r"取消|取り消|失効|無効|逆指|引け|引成|引指|不成|cancel|expired|reject|\bstop|\bvoid|delet|\b(fok|ioc|fak|moc|loc)\b|close",
    re.IGNORECASE,
)
"""In a remark beside an order, a word that would keep it out of an opening."""


def is_a_footnote(row: list[str]) -> bool:
    first = next(cell for cell in row if cell)
    has_an_order = sum(bool(re.match(r"[0-9]", cell)) for cell in row) > (first[0] == "#")
    return (
        bool(FOOTNOTE.match(first))
        and not has_an_order
        and not re.fullmatch(r"[*注] ?[0-9,]+", first)
    )


def unit_in(notes: Iterable[Row], choices: Choices) -> int:
    """Of the quantities."""
    unit = 1
    for line, row in notes:
        numbers = sum(bool(re.fullmatch(r"[0-9][0-9,.]*", cell)) for cell in row)
        if numbers > 1 and any(cells.word(cell) in cells.SIDE_WORDS for cell in row):
            raise Refusal(line, f"this looks like an order, outside the table; {skipping(line)}")
        text = A_LOT.sub("", " ".join(row).casefold())
        for stated in A_UNIT.finditer(text):
            own = SCALES[next(filter(None, stated.groups()))]
            is_a_figure = re.search(r"[0-9] ?$", text[: stated.start()])
            if unit not in (1, own) and not (is_a_figure or choices.unit):
                raise Refusal(line, "the notes give two units; choose with --unit")
            unit = unit if is_a_figure else own
        if (doubt := IN_DOUBT.search(A_UNIT.sub("", text))) and not choices.unit:
            raise Refusal(
                line,
                f"{quoted(doubt[0])} in this note may change what the figures mean; "
                f"give --unit, or {skipping(line)}",
            )
    return unit
