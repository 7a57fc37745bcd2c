import codecs
import json
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import itayose

from itayose.runner.books.layouts import read_book
from itayose.vectors.errors import InputError

CLEAN = (
    "side,price,qty\nsell,market,600\nsell,1501,2000\nbuy,1501,700\nsell,1500,400\nbuy,1500,1000\n"
)
JAPANESE = (
    "売買,値段,数量\n売,成行,600\n売,1501円,2000株\n買,1501円,700\n売り,1500,400\n買い,1500,1000\n"
)
BOARD = (
    "売数量\t値　段\t買数量\n600\t成 行\t\n2,000\t1,501円\t700\n400\t1,500円\t1,000\n\t1,499円\t\n"
)
WIDE = str.maketrans("0123456789", "０１２３４５６７８９")
SAME_BOOK = {
    "bom": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": JAPANESE.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "cp932": JAPANESE.replace("\n", "\r\n").encode("cp932"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "semicolons": ("sep=;\n" + CLEAN.replace(",", "; ")).encode(),
    "full width": JAPANESE.translate(WIDE).encode(),
    "thousands": CLEAN.replace("2000", '"2,000"').replace("1501", '"1,501.0"').encode(),
    "upper case": CLEAN.upper().encode(),
    "title and gaps": ("Opening book, 5 November\n\n" + CLEAN.replace("\n", ",\n,,\n")).encode(),
    "other columns": "\n".join(f"note,{line}" for line in CLEAN.splitlines()).encode(),
    "board": BOARD.encode("cp932"),
    "board in English": b"Sell Qty,Price,Buy Qty\n600,Market,\n2000,1501,700\n400,1500,1000\n",
    "board with totals": (
        "売り注文\t\t値 段\t買い注文\t\n累 計\t数 量\t\t数 量\t累 計\n\t600\t成 行\t\t\n"
        "3,000\t2,000\t1501円\t700\t700\n1,000\t400\t1500円\t1,000\t1,700\n"
    ).encode(),
}


def orders_in(data, name="book.csv"):
    Path(name).write_bytes(data)
    return [(each.side, each.price, each.qty) for each in read_book(name, Decimal(1500))[0]]


def test_a_clean_book_is_read():
    assert orders_in(CLEAN.encode())[:3] == [
        ("sell", None, 600),
        ("sell", 1501, 2000),
        ("buy", 1501, 700),
    ]


@pytest.mark.parametrize("form", SAME_BOOK)
def test_however_it_is_saved_it_is_the_same_book(form):
    assert orders_in(SAME_BOOK[form]) == orders_in(CLEAN.encode())


def test_a_workbook_is_the_same_book_and_two_in_one_are_ambiguous():
    workbook = openpyxl.Workbook()
    workbook.active.append(["notes"])
    for title in ("morning", "afternoon"):
        sheet = workbook.create_sheet(title)
        for row in ("板", "", *CLEAN.splitlines()):
            sheet.append([float(cell) if cell.isdigit() else cell for cell in row.split(",")])
        workbook.save(f"{title}.xlsx")
    assert orders_in(Path("morning.xlsx").read_bytes()) == orders_in(CLEAN.encode())
    with pytest.raises(InputError, match="choose with --sheet"):
        read_book("afternoon.xlsx", Decimal(1500))
    assert len(read_book("afternoon.xlsx", Decimal(1500), "afternoon")[0]) == 5


def test_on_a_board_with_members_the_order_nearest_the_price_came_first():
    Path("b").write_text("売り注文\t\t値 段\t買い注文\t\nA 100\tD1,000\t501\tH 800\tI 100\n")
    assert [(e.member, e.qty) for e in read_book("b", Decimal(500))[0]] == [
        ("D", 1000),
        ("H", 800),
        ("A", 100),
        ("I", 100),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("buy,500,100\n", "line 1: no header"),
        ("side,price,qty\nbuy,1,500,100\n", "line 2: more cells"),
        ("side,price,qty\n\nbuy,,100\n", "line 3: the price is empty"),
        ("side,price,qty\nhold,1500,100\n", "line 2: the side must be"),
        ("side,price,qty\nbuy,1500,-100\n", "line 2: the quantity must be a number above zero"),
        ("side,price,qty\nbuy,1500,1.5\n", "line 2: the quantity must be a whole"),
        ("side,price,qty\nbuy,NaN,100\n", "line 2: the price must be"),
        ("side;price;qty\nbuy;1500;1.000\n", "line 2: the point in the quantity"),
        ("side;price;qty\nbuy;1.500;100\n", "line 2: the price '1.500' is ambiguous"),
        ("side;price;qty\nbuy;1500,5;100\n", "line 2: the comma in the price"),
        (
            "side,price,qty,member\nbuy,1500,1,500\nsell,1500,100\n",
            "line 2: 1,500 may be one quantity",
        ),
        ('side,price,qty,member\nbuy,1500,100,"A\nsell,1500,100,B\n', "line 2: a quotation mark"),
        ("side,price,qty,price\nbuy,1500,100,1\n", "line 1: two columns"),
        ("side,price,qty,symbol\nbuy,1500,100,A\nsell,1500,100,B\n", "line 3: a second symbol"),
        ("side,price,qty,condition\nbuy,1500,100,on-close\n", "line 2: only plain orders"),
        ("sell,price,buy\n2000,OVER,\n", "line 2: OVER totals orders"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_line(text, message):
    with pytest.raises(InputError, match=f"^book.csv, {message}"):
        orders_in(text.encode())


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(sorted(SAME_BOOK.values())), st.integers(0, 150), st.binary(max_size=4))
def test_a_damaged_file_is_read_or_refused(data, at, damage):
    with suppress(InputError):
        assert all(qty > 0 for _, _, qty in orders_in(data[:at] + damage + data[at + 1 :]))


def test_the_command_prints_the_ladder_and_why_the_price_won():
    Path("book.csv").write_text(CLEAN)
    result = itayose(
        "auction", "book.csv", "--rulebook", "tse-2024", "--reference", "1,490", "--json", "-"
    )
    fills = {"o1": 600, "o3": 700, "o4": 400, "o5": 300}
    assert json.loads(result.stdout) == {"price": "1500", "qty": 1000, "fills": fills}
    assert "1,000 400 1500 1,000 1,700 1,000 -700 <- the price" in " ".join(result.stderr.split())
    assert "out: itayose.better-orders-fill" in result.stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--rulebook", "ose-2011"], "book.csv, line 3: the price 1501 is not on the tick of 10"),
        (["--rulebook", "tse-2024", "--lot", "1000"], "book.csv, line 2: the quantity 600"),
        (["--rulebook", "ose-2011", "--product", "topix-future"], "one of nikkei225-future"),
    ],
)
def test_a_book_that_does_not_fit_its_product_is_refused(flags, cause):
    Path("book.csv").write_text(CLEAN)
    result = itayose("auction", "book.csv", "--reference", "1500", *flags)
    assert (result.returncode, cause in result.stderr) == (2, True)


def test_a_column_that_is_ignored_is_named():
    Path("book.csv").write_text("side,price,qty,desk\nbuy,500,100,A\n")
    result = itayose("auction", "book.csv", "--rulebook", "tse-2024", "--reference", "500")
    assert "Columns ignored: desk" in result.stdout
