import codecs
import json
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl.comments import Comment
from openpyxl.styles import Font
from support import itayose

from itayose.protocol.errors import InputError
from itayose.runner.books.choices import Choices
from itayose.runner.books.layouts import read_book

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
            "line 2: 1,500 may be one number",
        ),
        ('side,price,qty,member\nbuy,1500,100,"A\nsell,1500,100,B\n', "line 2: a quotation mark"),
        ("side,price,qty,price\nbuy,1500,100,1\n", "line 1: column D .* two columns"),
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


PLAIN = [("sell", 1501, 2000), ("buy", 1501, 700), ("sell", 1500, 400), ("buy", 1500, 1000)]
UNDERSTOOD = {
    "unit in headings": "売数量(百株),値段,買数量(百株)\n20,1501,7\n4,1500,10",
    "unit in English": "Ask Size ('000),Price,Bid Size (thousands)\n2,1501,0.7\n0.4,1500,1",
    "unit in a title": "板 (単位:百株)\n売,値段,買\n20,1501,7\n4,1500,10",
    "unit in a footnote": "売,値段,買\n2,1501,0.7\n0.4,1500,1\n※数量は千株",
    "unit in a second row": "売数量,値段,買数量\n(百株),(円),(百株)\n20,1501,7\n4,1500,10",
    "unit in cells": "売,値段,買\n2千株,1501,700株\n4百株,1500,1k",
    "a lot is no unit": "売買単位:100株\n売,値段,買\n2000,1501,700\n400,1500,1000",
    "running totals": "Cum Ask,Ask,Price,Bid,Bid Qty (cumulative)\n2400,2000,1501,700,700\n"
    "400,400,1500,1000,1700",
    "totals with no heading": "売,値段,買,\n2000,1501,700,700\n400,1500,1000,1700",
    "counts": "売件数,売数量,値段,Bid Size,# of Bids\n3,2000,1501,700,1\n1,400,1500,1000,4",
    "orders beside sizes": "Ask Orders,Ask Qty,Price,Bid Qty,Bid Orders\n3,2000,1501,700,1\n"
    "1,400,1500,1000,4",
    "orders alone": "Sell Orders,Price,Buy Orders\n2000,1501,700\n400,1500,1000",
    "two rows": "Sell,,,Buy,\nOrders,Qty,Price,Qty,Orders\n3,2000,1501,700,1\n1,400,1500,1000,4",
    "marks": "売気配,値段,買気配\n2000,▼1501,連700\n400(特),1500↑,特 1000",
    "a row of totals": "売,値段,買\n2000,1501,700\n400,1500,1000\n2400,Total,1700",
    "prices on each side": "Ask Size,Ask,Bid,Bid Size\n2000,1501,1501,700\n400,1500,1500,1000",
    "thirty titles": "title\n" * 30 + "売,値段,買\n2000,1501,700\n400,1500,1000",
    "statuses and fills": "side,price,qty,filled qty,status\nsell,1501,2500,500,Partially Filled\n"
    "buy,1501,700,0,open\nbuy,1502,900,,Canceled\nsell,1500,400,,\nbuy,1500,1000,,new\ntotal,,5500,,",
    "unit in figures": "Qty in 1,000s\nSell,Price,Buy,Note\n2,1501,0.7\n0.4,1500,1",
    "lots of a size": "Ask (lots of 100),Price,Bid (lots of 100)\n20,1501,7\n4,1500,10",
    "the lot in a title": "単元株数,100株\n売(単元),値段,買(単元)\n20,1501,7\n4,1500,10",
    "another figure's unit": "出来高(千株): 120\n売,値段,買\n2000,1501,700\n400,1500,1000",
    "harmless notes": "千代田建設(株) Prev close 1500 Stop high 1800 (単位:円、株)\n売,値段,買\n"
    "2000,1501,700*\n400,1500,1000\n* 特別気配\n※取消済の注文を除く",
    "a time in a title": "08:59:00.000\n売,値段,買\n2000,1501,700\n400,1500,1000",
    "counts in cells": "売,値段,買\n2000(3件),1501,700 (1 order)\n400(1件),1500,1000(2件)",
    "totals with no label": "売,値段,買\n2000,1501,700\n400,1500,1000\n2400,,1700",
    "a total for each side": "売買,値段,数量,備考\n売,1501,2000,\n買,1501,700,電話注文\n"
    "売,1500,400,\n買,1500,1000,\n売合計,,2400,\n買,,1700,計",
    "a gap in a board": "売,値段,買\n2000,1501,700\n\n売,値段,買\n400,1500,1000",
    "comments on sides": "side,price,qty\nsell,1501,2000\n# buy orders\nbuy,1501,700\n"
    "# sells\nsell,1500,400\nbuy,1500,1000",
    "running totals in a list": "side,price,qty,cum qty\nsell,1501,2000,2000\nbuy,1501,700,700\n"
    "sell,1500,400,\nbuy,1500,1000,1700",
    "all that has filled": "売買,値段,数量,約定累計\n売,1501,2500,500\n買,1501,700,0\n"
    "売,1500,400,0\n買,1500,1000,0",
    "times": "side,price,qty,time\nbuy,1500,1000,10:00\nsell,1500,400,9:59:59.5\n"
    "sell,1501,2000,8:00\nbuy,1501,700,8:00",
}


@pytest.mark.parametrize("form", UNDERSTOOD)
def test_what_could_change_the_result_is_understood(form):
    assert orders_in(UNDERSTOOD[form].encode()) == PLAIN


@pytest.mark.parametrize(
    ("text", "message", "choices", "quantities"),
    [
        (
            "side,price,qty (mm)\nbuy,1,5",
            "1: column C .*--column C=",
            {"columns": {"C": "qty"}},
            [5],
        ),
        (
            "sell,price,buy,\n5,2,7,3",
            "1: column D has no heading",
            {"columns": {"D": "buy"}},
            [5, 7, 3],
        ),
        (
            "売累計,値段,買\n5,2,7",
            "1: no column holds the sell",
            {"columns": {"A": "sell"}},
            [5, 7],
        ),
        (
            "売買,値段,数量,単位\n買,1,5,百株",
            "1: column D .*--unit",
            {"columns": {"D": "ignore"}, "unit": 100},
            [500],
        ),
        ("side,price,qty (lots)\nbuy,1,5", "1: .*--lot", {"lot": 100}, [500]),
        ("単位:100株\nside,price,qty\nbuy,1,5", "1: .*--unit", {"unit": 100}, [500]),
        ("code,sell,price,buy\nA,5,2,\n,,1,6\nB,7,2,", "4: .*--symbol", {"symbol": "A"}, [5, 6]),
        (
            "side,price,qty,市場\nbuy,1,5,東証\nbuy,1,6,PTS",
            "3: column D .* varies",
            {"skipped_lines": [3]},
            [5],
        ),
        (
            "side,type,price,qty\nbuy,stop,1,5\nbuy,limit,1,6",
            "2: .*--skip-line 2",
            {"skipped_lines": [2]},
            [6],
        ),
        ("side,price,qty,stop price\nbuy,1,5,2", "2: only plain", {"skipped_lines": [2]}, []),
        (
            "side,price,qty,備考\nbuy,1,5,取消",
            "2: .*--column D=ignore",
            {"columns": {"D": "ignore"}},
            [5],
        ),
        ("side,price,qty,status\nbuy,1,5,held", "2: the status", {"skipped_lines": [2]}, []),
        ("sell,price,buy\nS5,2,7", "2: .*--letters", {"letters": "mark"}, [5, 7]),
        ("sell,price,buy\n約5,2,約7", "2: .*--letters", {"letters": "mark"}, [5, 7]),
        ("sell,price,buy\n5,2,7\n9,合計,7", "3: the total '9'", {"skipped_lines": [3]}, [5, 7]),
        (
            "sell,price,buy\n5,2,\nsell,price,buy\n6,2,",
            "3: .*two boards",
            {"skipped_lines": [4]},
            [5],
        ),
        *(
            (f"{title}\nside,price,qty\nbuy,1,5", "1: .*--unit", {"unit": 1000}, [5000])
            for title in ("単位:1,000株", "数量は売買単位(1000株)", "売買単位:1000株")
        ),
        *(
            (text, "4: .*--skip-line 4-.*--one-book", {"is_one_book": True}, [5, 6, 7])
            for text in (
                "sell,price,buy\n5,2,\n6,1,\n7,2,",
                "sell,price,buy\n5,market,\n6,1,\n7,market,",
                "side,price,qty\nbuy,1,5\nbuy,1,6\n# 6758\nbuy,1,7",
            )
        ),
        ("sell,price,buy\n5,2,\n6,1,\n\n7,9,", "5: .*two boards", {"skipped_lines": [5]}, [5, 6]),
        (
            "side,price,qty,CumQty\nbuy,1,5,5\nbuy,1,6,0",
            "3: .*--column D=filled",
            {"columns": {"D": "filled"}},
            [6],
        ),
    ],
)
def test_what_is_not_understood_is_refused_and_a_flag_settles_it(
    text, message, choices, quantities
):
    with pytest.raises(InputError, match=f"^book.csv, line {message}"):
        orders_in(text.encode())
    entries, _, _ = read_book("book.csv", Decimal(1), None, Choices(**choices))
    assert [entry.qty for entry in entries] == quantities


def saved(rows, change=lambda sheet: None):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    change(workbook.active)
    workbook.save("made.xlsx")
    return Path("made.xlsx").read_bytes()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda sheet: sheet.cell(2, 3, "=2*50"), "the formula in C2 has no value"),
        (lambda sheet: setattr(sheet.row_dimensions[2], "hidden", True), "this row is hidden"),
        (lambda sheet: setattr(sheet["C2"], "font", Font(strike=True)), "this row is struck"),
        (lambda sheet: setattr(sheet["C2"], "comment", Comment("gone", "")), "the comment on C2"),
    ],
)
def test_a_row_that_is_not_what_it_seems_is_refused(change, message):
    with pytest.raises(InputError, match=f"line 2: {message}"):
        orders_in(saved([["side", "price", "qty"], ["buy", 1, 5]], change))


def formatted(heading, value, number_format):
    rows = [["side", "price", heading], ["buy", 1, value]]
    return saved(rows, lambda sheet: setattr(sheet["C2"], "number_format", number_format))


@pytest.mark.parametrize(
    ("value", "number_format"),
    [
        (5, '#,##0"千株"'),
        (5, "General\\k"),
        (5000, '#,##0,"千株"'),
        (5000, '#,##0" shares";[Red]"short "#,##0'),
        (5000, '_ * #,##0_ ;_ * \\-#,##0_ ;_ * "-"_ ;_ @_ '),
    ],
)
def test_a_unit_in_a_number_format_counts(value, number_format):
    assert orders_in(formatted("qty", value, number_format)) == [("buy", 1, 5000)]


def test_a_number_that_is_only_shown_in_thousands_is_not_multiplied():
    with pytest.raises(InputError, match=r"line 2: .*--unit 1"):
        orders_in(formatted("数量(千株)", 5000, "#,##0,"))
    assert read_book("book.csv", Decimal(1), None, Choices(unit=1))[0][0].qty == 5000


def test_a_range_of_lines_leaves_out_one_of_two_books():
    Path("book.csv").write_text(CLEAN + "# 6758\nsell,1400,9000\nbuy,1400,9000\n")
    command = ["auction", "book.csv", "--rulebook", "tse-2024", "--reference", "1500"]
    assert "--skip-line 7-9" in itayose(*command).stderr
    assert "Price 1500, volume 1,000." in itayose(*command, "--skip-line", "7-9").stdout
    assert "9-7 runs backwards" in itayose(*command, "--skip-line", "9-7").stderr


@pytest.mark.parametrize("save", [saved, lambda rows: "\n".join(map(",".join, rows)).encode()])
def test_the_limits_are_the_same_for_text_and_workbooks(save):
    rows = [["side", "price", "qty", *["note"] * 197], ["buy", "1", "5"]]
    assert orders_in(save([["title"]] * 30 + rows)) == [("buy", 1, 5)]
    with pytest.raises(InputError, match="at most 30 title rows"):
        orders_in(save([["title"]] * 31 + rows))
    with pytest.raises(InputError, match="limit of 200 columns"):
        orders_in(save([[*rows[0], "note"], rows[1]]))


def test_a_market_order_of_a_member_called_sum_is_no_total():
    assert orders_in(b"side,type,price,qty,member\nbuy,market,,5,SUM\n") == [("buy", None, 5)]


def test_it_says_how_the_file_was_read():
    Path("b.csv").write_text("売件数,売(千株),値段,買(千株)\n1,2,▲500,3\n,2,計,3\n", "cp932")
    assert read_book("b.csv", Decimal(500))[1] == [
        "Read as a board, from CP932 text split at commas, with the header on line 1.",
        "Columns: 売(千株) = sell qty in 1,000s; 値段 = price; 買(千株) = buy qty in 1,000s.",
        "Columns ignored: 売件数 (counts of orders)",
        "Lines passed over, totals: 3.",
        "Marks passed over: ▲. Quantities beside them are taken as they stand.",
    ]
