"""`itayose auction`"""

import json
from typing import Any, Literal

import click
from rich.console import Console

from itayose.adapters.oracle_engine import as_reply
from itayose.oracle.exchange import Oracle
from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import Instrument, Request
from itayose.oracle.prices import Price, Ticks, format_price
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.oracle.timeline import caveat
from itayose.oracle.trace import Answer
from itayose.oracle.tse.eras import Era as TokyoEra
from itayose.protocol.errors import InputError, printable
from itayose.vectors.writing import check_writable, write_output

from ..books import cells
from ..books.choices import ROLES, Choices
from ..books.entries import Entry
from ..books.layouts import read_book
from ..books.sheets import MAX_ROWS
from ..console import human_console, plain_table
from ..reports.ladder import print_decision

TOKYO_LOT = 100
MAX_LADDER_ROWS = 61
MAX_FILLS = 40


def _roles(context: click.Context, option: click.Parameter, given: list[str]) -> dict[str, str]:
    roles = {cells.tidy(name): role for name, _, role in (each.rpartition("=") for each in given)}
    if "" in roles or not set(roles.values()).issubset(ROLES):
        raise click.BadParameter(f"it must be NAME=ROLE, and the roles are {', '.join(ROLES)}.")
    return roles


def _lines(context: click.Context, option: click.Parameter, given: list[str]) -> set[int]:
    lines: set[int] = set()
    for each in given:
        ends = [click.IntRange(1)(end, option, context) for end in each.split("-", 1)]
        if ends != sorted(ends):
            raise click.BadParameter(f"{printable(each, 40)} runs backwards.")
        lines.update(range(ends[0], min(ends[-1], MAX_ROWS) + 1), ends[:1])
    return lines


@click.command("auction")
@click.argument("book")
@click.option(
    "--rulebook", required=True, type=click.Choice([r.id for r in RULEBOOKS.values() if r.itayose])
)
@click.option("--reference", required=True, metavar="PRICE", help="The book centre price.")
@click.option("--product", metavar="NAME", help="[default: stock, or nikkei225-future]")
@click.option(
    "--lot", type=click.IntRange(1, 10**9), help="[default: 100 in Tokyo if it fits, else 1]"
)
@click.option("--tick", metavar="PRICE", help="For Osaka: a tick in place of the product's.")
@click.option("--tick-table", type=click.Choice(list("ABCO")), help="For tse-2027.")
@click.option("--sheet", metavar="NAME", help="Which worksheet of a workbook.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="NAME=ROLE",
    callback=_roles,
    help=f"What a column holds, by heading or letter: {', '.join(ROLES)}. Repeats.",
)
@click.option("--unit", type=click.IntRange(1, 10**9), metavar="N", help="Quantities are in Ns.")
@click.option("--symbol", metavar="NAME", help="Only the rows of this symbol.")
@click.option(
    "--skip-line",
    "skipped_lines",
    multiple=True,
    metavar="N[-M]",
    callback=_lines,
    help="Leave out this line or row, or those from N to M. Repeats.",
)
@click.option("--one-book", "is_one_book", is_flag=True, help="Take what seems two books as one.")
@click.option(
    "--letters", type=click.Choice(["member", "mark"]), help="What letters before quantities are."
)
@click.option("--json", "json_file", metavar="FILE", help="Write the auction reply; - is stdout.")
def command(
    book: str,
    rulebook: str,
    reference: str,
    product: str | None,
    lot: int | None,
    tick: str | None,
    tick_table: Literal["A", "B", "C", "O"] | None,
    sheet: str | None,
    json_file: str | None,
    **choices: Any,
) -> None:
    """Price one book and show why.

    BOOK is CSV or .xlsx, with columns side,price,qty[,member] or laid out as a board.
    """
    check_writable(json_file)
    tokyo, era = rulebook.startswith("tse"), RULEBOOKS[rulebook].era
    assert era is not None
    if tick and tokyo:
        raise InputError("--tick is for Osaka; in Tokyo, --product chooses the tick table")
    centre = flag_price("--reference", reference)
    instrument: Instrument = {
        "product": product or ("stock" if tokyo else "nikkei225-future"),
        "reference_price": format_price(centre),
        "lot": 1,
    }
    if tick:
        instrument["tick"] = format_price(flag_price("--tick", tick))
    if bool(tick_table) != bool(isinstance(era, TokyoEra) and era.tick_tables):
        raise InputError(f"{rulebook} {'takes no' if tick_table else 'needs a'} --tick-table")
    if tick_table:
        instrument["tick_table"] = tick_table
    chosen = Choices(lot=lot or (None if tokyo else 1), **choices)
    entries, account, warnings = read_book(book, centre, sheet, chosen)
    fits = tokyo and all(entry.qty % TOKYO_LOT == 0 for entry in entries)
    instrument["lot"] = lot or (TOKYO_LOT if fits else 1)
    try:
        ticks = era.ticks_of(instrument)
    except BadRequest as error:
        raise InputError(f"under {rulebook}, {error}") from None
    orders = as_orders(entries, book, instrument, ticks)
    answer = Oracle().answer(
        {"op": "auction", "rulebook": rulebook, "instrument": instrument, "orders": orders}
    )
    if json_file:
        write_output(json_file, json.dumps(as_reply(answer.expect)) + "\n")
    console = human_console(json_file)
    terms = f"{instrument['product']}, lot {instrument['lot']}"
    try:
        for line in account:
            console.print(line)
        if warning := caveat(rulebook):
            console.print(f"{warning}.")
        console.print(f"{len(orders):,} orders under {rulebook}: {terms}\n")
        show(console, answer, orders)
    finally:  # last, where they are seen, and even if stdout has been closed
        for warning in warnings:
            click.echo(f"Warning: {warning}", err=True)


def flag_price(flag: str, value: str) -> Price:
    try:
        if price := cells.price(cells.tidy(value) or "?"):
            return price
    except cells.BadCell as error:
        raise InputError(f"{flag}: {error}") from None
    raise InputError(f"{flag} must be a price")


def as_orders(
    entries: list[Entry], book: str, instrument: Instrument, ticks: Ticks
) -> list[Request]:
    orders: dict[str, Request] = {}
    for number, entry in enumerate(entries, 1):
        id, price, problem = entry.id or f"o{number}", entry.price, None
        if price is not None and not ticks.holds(price):
            size = format_price(ticks.size(price))
            tick = f"the tick of {size} that {instrument['product']} has there"
            problem = f"the price {format_price(price)} is not on {tick}; see --product"
        elif entry.qty % instrument["lot"]:
            problem = f"the quantity {entry.qty} is not a multiple of the lot, {instrument['lot']}"
        elif id in orders:
            problem = f"the id {cells.quoted(id)} is used twice"
        if problem:
            raise InputError(f"{book}, line {entry.line}: {problem}")
        terms: Request = (
            {"type": "limit", "price": format_price(price)} if price else {"type": "market"}
        )
        orders[id] = {"id": id, "side": entry.side, **terms, "qty": entry.qty}
        if entry.member is not None:
            orders[id]["member"] = entry.member
    return list(orders.values())


def show(console: Console, answer: Answer, orders: list[Request]) -> None:
    assert answer.decision is not None
    print_decision(console, answer.decision, MAX_LADDER_ROWS)
    result = answer.expect
    if result["price"] is None:
        return console.print("\nNo trade.", style="bold")
    filled = [order for order in orders if order["id"] in result["fills"]]
    table = plain_table("order", "side", ">price", ">qty", "member", ">filled")
    for order in filled[:MAX_FILLS]:
        table.add_row(
            printable(order["id"], 40),
            order["side"],
            order.get("price", "market"),
            f"{order['qty']:,}",
            printable(order.get("member", ""), 40),
            f"{result['fills'][order['id']]:,}",
        )
    console.print()
    console.print(table)
    if len(filled) > MAX_FILLS:
        console.print(f"and {len(filled) - MAX_FILLS:,} more fills; --json has them all")
    console.print(f"\nPrice {result['price']}, volume {result['qty']:,}.", style="bold")
