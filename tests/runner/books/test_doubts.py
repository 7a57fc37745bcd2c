"""A book is read rightly, or refused, or priced with a warning: never misread in silence."""

import json
import zipfile
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
from support import itayose

from itayose.protocol.errors import InputError
from itayose.runner.books.choices import Choices
from itayose.runner.books.layouts import read_book

LIST = "売買,値段,数量\n売,成行,300\n売,801,1200\n買,801,500\n買,800,900\n"
BOARD = "売,値段,買\n300,成行,\n1200,801,500\n,800,900\n"
ORDERS = [("sell", None, 300), ("sell", 801, 1200), ("buy", 801, 500), ("buy", 800, 900)]


def read(text, name="b.csv", **choices):
    """The orders and the warnings. With no text, the file is already there."""
    if text:
        Path(name).write_text(text, "utf-8")
    entries, _, warnings = read_book(name, Decimal(800), None, Choices(**choices))
    return [(entry.side, entry.price, entry.qty) for entry in entries], "\n".join(warnings)


def with_column(heading, *cells, text=LIST):
    pairs = zip(text.splitlines(), (heading, *cells), strict=True)
    return "\n".join(f"{row},{cell}" for row, cell in pairs)


def workbook_of(text):
    workbook = openpyxl.Workbook()
    for row in text.splitlines():
        workbook.active.append(row.split(","))
    return workbook


def read_workbook(workbook):
    workbook.save("b.xlsx")
    return read(None, "b.xlsx")


HABITS = {
    **{f"dash {dash!a}": BOARD.replace("\n,", f"\n{dash},") for dash in "-‐‒–—―−ー─━－ｰ"},
    "a rule": LIST.replace("数量\n", "数量\n----,----,----\n"),
    "dittos": "売買,値段,数量\n売,成行,300\n〃,801,1200\n買,同上,500\n″,800,900",
    "a type of any name": "売買,指・成,値段,数量\n売,成行,0,300\n売,指値,801,1200\n"
    "買,指値,801,500\n買,指値,800,900",
    "the side within the trade": "取引区分,発注数,注文単価\n現物売,300,成行\n信用新規売,1200,801\n"
    "買付(現物),500,@801\n信用返済買,900,指値 800円",
    "an export": "注文番号,注文日時,口座,売買,注文数量[株/口],注文単価[円],約定単価,注文期限,状況\n"
    '="01",06/01 08:01,特定,売付,300,成行,-,本日中,執行待ち\n'
    '="02",06/01 08:02,特定,売付,"1,200",801,-,06/05まで,受付済み\n'
    '="03",06/01 08:03,特定,買付,500,801,-,当日限り,注文中\n'
    '="04",06/01 08:04,特定,買付,900,800,-,当日限り,注文中',
    "an export in English": "Action,Quantity,Order Type,Lmt Price,Status,Time\n"
    "SELL,300,MKT,N/A,Submitted,6/1/2026 11:58 AM\nSELL,1200,LMT,801,Open,6/1/2026 12:01 PM\n"
    "Buy to Open,500,LMT,801,Open,6/1/2026 1:00 PM\nBUY,900,LMT,800,Open,6/1/2026 1:05 PM",
    "nothing has filled yet": with_column("残数量", *"----"),
    "the open quantity beside the whole": with_column("残数量", "300", "1200", "500", "900"),
    "codes after quantities": with_column("口座", "101", "102", "007", "104"),
    "one date in any form": with_column("日付", *["1 June"] * 4),
    "a unit alone": "(単位:百株)\n売,値段,買\n3,成行,\n12,801,5\n,800,9",
}


@pytest.mark.parametrize("habit", HABITS)
def test_an_ordinary_habit_is_read_with_no_warning(habit):
    assert read(HABITS[habit]) == (ORDERS, "")


@pytest.mark.parametrize("book", [LIST, BOARD], ids=["list", "board"])
@pytest.mark.parametrize(
    "note",
    [
        *("※二行目は入力ミス", "以上", "800円の買いは見送り", "ignore the 2nd order", "* 後場から"),
        *("(単位:千)", "株数は下3桁省略", "Sizes in K", "※累計", "※前日終値 1,000円", "件数,4"),
    ],
)
def test_a_title_or_footnote_is_quoted(book, note):
    quote = note.replace("件数,", "件数 ")
    for text, line in ((f"{note}\n{book}", 1), (book + note, book.count("\n") + 1)):
        assert read(text) == (ORDERS, f"b.csv, line {line}: this note was passed over: '{quote}'")
        assert read(text, skipped_lines=[line]) == (ORDERS, "")


def test_a_unit_taken_from_a_longer_note_is_named():
    orders, warnings = read("自己分を除く 数量は百株\n売買,値段,数量\n買,800,9")
    assert orders == [("buy", 800, 900)]
    assert warnings.endswith("but for a unit of 100: '自己分を除く 数量は百株'")


@pytest.mark.parametrize("heading", ["備考", "対象", "口座", "No", ""])
@pytest.mark.parametrize("remark", ["client changed mind", "×", "電話注文"])
def test_a_remark_or_an_unknown_column_is_quoted(heading, remark):
    text = with_column(heading, "", remark, "", "")
    orders, warnings = read(text)
    assert orders == ORDERS
    assert warnings.endswith(f"was passed over: '{remark}' (line 3)")
    assert read(text, columns={"D": "ignore"}) == (ORDERS, "")


def test_the_rare_remark_is_quoted_among_many():
    rows = [f"buy,800,{n + 1}00,desk {n % 30}" for n in range(90)]
    _, warnings = read("\n".join(["side,price,qty,memo", *rows, "buy,800,5,pulled at 8:55"]))
    assert "passed over: 'pulled at 8:55' (line 92), " in warnings


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (with_column("※末尾は除く", "", "", "", ""), "('※末尾は除く') was passed over"),
        (BOARD.replace("900", "900*"), "marks beside the orders were passed over: *"),
        (LIST + "買,800,900", "line 6 repeats line 5"),
        (LIST + "売買,値段,数量\n買,700,100", "line 6: the header comes again"),
        (BOARD + "売,値段,買\n,799,100", "line 5: the header comes again"),
        ("id,side,price,qty,status\n7,buy,800,5,new\n7,buy,800,5,cancelled", "order '7' was count"),
        ("id,side,price,qty\nA9,buy,800,5\nA8,buy,800,6", "line 3: 'A8' in column A"),
        ("side,price,qty,time\nbuy,800,5,12/31 8:00\nbuy,800,6,1/4 8:00", "lack a year"),
        ("side,price,qty,time\nbuy,800,5,8:00\nbuy,800,6,2026/6/1 7:00", "differ in form"),
        ("side,price,qty,member\nbuy,800,1,200", "1,200 may be one number"),
        (with_column("残数量", "300", "-", "500", "900"), "line 3: a dash for what is open"),
    ],
)
def test_a_doubt_is_a_warning(text, warning):
    assert warning in read(text)[1]


@pytest.mark.parametrize(
    ("heading", "times", "arrival", "warning"),
    [
        ("時刻", ["23:40", "23:55", "0:05"], [1, 2, 3], "taken as the day before"),
        ("時刻", ["0:05", "23:55", "23:40"], [3, 2, 1], "taken as the day before"),
        ("時刻", ["18:00", "8:10", "8:05"], [1, 3, 2], "taken as the day before"),
        ("時刻", ["8:00", "12:00", "16:30"], [1, 2, 3], "taken as the same day"),
        ("時刻", ["8時2分", "080100", "午前8:03"], [2, 1, 3], "not in order of time"),
        ("日付,時刻", ["2026/6/1,23:40", "2026/6/2,0:05", "2026/6/2,0:06"], [1, 2, 3], ""),
        ("注文日", ["2026年6月2日", "2026年5月29日", "2026年6月1日"], [2, 3, 1], "not in order"),
    ],
)
def test_priority_goes_by_arrival(heading, times, arrival, warning):
    rows = [f"買,800,{qty},{time}" for qty, time in enumerate(times, 1)]
    orders, warnings = read("\n".join([f"売買,値段,数量,{heading}", *rows]))
    assert [qty for _, _, qty in orders] == arrival
    assert warning in warnings if warning else not warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("売買,値段,数量,口座\n買,800,2,000", "2: 2,000 may be one number"),
        ("売買,値段,数量,約定数量\n買,800,2,000", "2: 2,000 may be one number"),
        ("売買,値段,数量,会員\n買,800,2,400,", "2: 2,400 may be one number"),
        ("売買,値段,数量,備考\n買,800,300,\n買,800,2,400", "3: 2,400 may be one number"),
        ("売買,値段,数量,口座\n買,1,010,300", "2: 1,010 may be one number"),
        ("売,値段,買\n1,200,801", "2: 1,200 may be one number"),
        ("売,値段,買\n5,801,\n6,800,\n売,値段,買\n,801,7\n,800,8", "4: a second header"),
        ("売,値段,買\n5,802,\n6,801,\n売,値段,買\n,800,7\n,799,8", "4: a second header"),
        (BOARD + "売,値段,買\n100,601,\n,600,200", "5: a second header"),
        (BOARD + BOARD, "5: a second header"),
        ("date,side,price,qty\n2026-06-01,buy,800,5\n2026-06-02,buy,800,6", "2: .*two books"),
        (with_column("扱い", "", "IOC", "", ""), "3: 'IOC' in column D"),
        (LIST + "買,800", "6: the quantity must be"),
        (LIST + "貝,800,100", "6: the side must be"),
        ("売買,値段,数量\n〃,800,100", "2: the side must be"),
    ],
)
def test_what_would_be_misread_is_refused(text, message):
    with pytest.raises(InputError, match=f"^b.csv, line {message}"):
        read(text)


def test_a_side_written_once_heads_its_block():
    orders, warnings = read("売買,値段,数量\n売,成行,300\n,801,1200\n買,801,500\n,800,900")
    assert orders == ORDERS
    assert "line 5: the empty side was taken to be '買'" in warnings
    with pytest.raises(InputError, match="line 6: the side must be"):
        read(LIST + ",799,100")


def test_a_column_beyond_the_last_heading_can_be_ignored():
    text = "売\t値段\t買\n5\t800\t7\t3"
    assert read(text, columns={"D": "ignore"}) == ([("sell", 800, 5), ("buy", 800, 7)], "")


def test_a_ditto_stands_for_the_row_above_though_that_is_skipped():
    text = "売買,値段,数量\n売,801,100\n買,800,200\n〃,799,300"
    assert read(text, skipped_lines=[3])[0] == [("sell", 801, 100), ("buy", 799, 300)]


def test_a_symbol_alone_heads_its_part_of_a_board():
    text = "銘柄,売,値段,買\nABC\n,5,801,\nXYZ\n,6,801,"
    assert read(text, symbol="XYZ") == ([("sell", 801, 6)], "")


def test_a_merged_side_or_price_holds_for_each_row_and_a_merged_quantity_counts_once():
    workbook = workbook_of(LIST)
    for span in ("A2:A3", "A4:A5", "B3:B4"):
        workbook.active.merge_cells(span)
    assert read_workbook(workbook) == (ORDERS, "")
    workbook = workbook_of(BOARD)
    workbook.active.merge_cells("A3:A4")
    assert read_workbook(workbook) == (ORDERS, "")


def test_other_worksheets_are_named_and_a_hidden_one_is_read_only_if_asked_for():
    workbook = workbook_of(LIST)
    old = workbook.copy_worksheet(workbook.active)
    old.title, old.sheet_state, old["C2"] = "old", "hidden", 7700
    workbook.create_sheet("memo").append(["row 3 is void"])
    assert read_workbook(workbook) == (
        ORDERS,
        "b.xlsx: the hidden worksheet 'old' was passed over\n"
        "b.xlsx: the worksheet 'memo' was passed over: 'row 3 is void'",
    )
    assert read_book("b.xlsx", Decimal(800), "old")[0][0].qty == 7700


def test_a_text_box_is_quoted():
    workbook_of(LIST).save("b.xlsx")
    with zipfile.ZipFile("b.xlsx", "a") as archive:
        archive.writestr("xl/drawings/d.xml", "<wsDr><txBody><t>grey is void</t></txBody></wsDr>")
        archive.writestr(
            "xl/worksheets/_rels/sheet1.xml.rels",
            '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
            '<Relationship Id="r" Target="../drawings/d.xml" Type="http://schemas.openxmlformats.'
            'org/officeDocument/2006/relationships/drawing"/></Relationships>',
        )
    assert read(None, "b.xlsx") == (ORDERS, "b.xlsx: this note was passed over: 'grey is void'")


def test_warnings_go_to_stderr_as_plain_text():
    Path("b.csv").write_text(LIST + "[red]see\x1b[2J above", "utf-8")
    command = ["auction", "b.csv", "--rulebook", "tse-2025", "--reference", "800"]
    result = itayose(*command)
    warning = "Warning: b.csv, line 6: this note was passed over: '[red]see\\x1b[2J above'\n"
    assert (result.returncode, result.stderr) == (0, warning)
    assert json.loads(itayose(*command, "--json", "-").stdout)["qty"] == 500
