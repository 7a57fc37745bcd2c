"""Tokyo's rules, joined to the protocol."""

from datetime import timedelta

from .. import fields
from ..market import Clockwork, Context, Venue
from ..messages import Unchecked
from ..prices import SIDES, Band
from ..schedule import Schedule
from . import day, orders, quotes, undefined
from .bands import ONE_YEN, order_limits
from .board import board
from .eras import Era
from .mass_cancel import mass_cancel
from .stock import RENEWAL_TIME, Day, Listing, Stock
from .timetable import timetable

SECONDS_IN_A_DAY = 86_400
FUNDS = ("etf", "reit")
FIRST_DAY_TERMS = frozenset({"upper_limit", "lower_limit", "new_listing", "short_restricted"})


def list_instruments(era: Era, instruments: list[Unchecked], context: Context) -> dict[str, Stock]:
    stocks = [new_stock(era, instrument, context) for instrument in instruments]
    return {stock.symbol: stock for stock in stocks}


def new_stock(era: Era, instrument: Unchecked, context: Context) -> Stock:
    """An issue as the day would have left it by now, had no order come."""
    base = fields.positive(instrument, "reference_price")
    schedule = Schedule(timetable(era, instrument, context.clock.calendar), context.clock.now)
    stock = Stock(
        symbol=fields.string(instrument, "symbol"),
        lot=fields.count(instrument, "lot"),
        ticks=era.ticks_of(instrument),
        tick_rule=tick_rule(era, instrument),
        context=context,
        era=era,
        product=instrument["product"],
        schedule=schedule,
        phase=schedule.last.phase,
        today=Day(base=base, centre=base),
    )
    if "new_listing" in instrument:
        stock.today.listing = listing(fields.one_object(instrument, "new_listing"))
        stock.today.days_listed, stock.is_new_listing = 0, True
    if "dividends" in instrument:
        for dividend in fields.objects(instrument, "dividends"):
            stock.dividends[fields.day(dividend, "ex_date")] = fields.positive(dividend, "amount")
    if "ex_rights" in instrument:
        for rights in fields.objects(instrument, "ex_rights"):
            base_price = fields.positive(rights, "base_price")
            if base_price < ONE_YEN:
                raise fields.BadRequest("'base_price' must be 1 yen or more")
            stock.ex_rights[fields.day(rights, "ex_date")] = base_price
    if era.has_member_functions:
        stock.today.is_short_restricted = fields.flag(instrument, "short_restricted")
    undefined.check_instrument(stock, not FIRST_DAY_TERMS.isdisjoint(instrument))
    undefined.note_listing_step(stock)
    stock.note_base_price(base)
    stock.today.limits = take_announced_limits(stock, instrument)
    if base not in stock.limits:
        raise fields.BadRequest("'reference_price' must be 1 yen or more, and inside the limits")
    return stock


def tick_rule(era: Era, instrument: Unchecked) -> str:
    if era.tick_tables:
        return "tse.tick-by-liquidity"
    return "tse.fund-tick" if instrument["product"] in FUNDS else "tse.tick"


def listing(terms: Unchecked) -> Listing:
    renewal_time = RENEWAL_TIME
    if "renewal_seconds" in terms:
        renewal_time = timedelta(seconds=fields.count(terms, "renewal_seconds", SECONDS_IN_A_DAY))
    return Listing(fields.optional_price(terms, "step"), renewal_time)


def take_announced_limits(stock: Stock, instrument: Unchecked) -> Band:
    """Take any other limits that the exchange has announced for the day (TSE-GUIDE Q32)."""
    low, high = (fields.optional_price(instrument, key) for key in ("lower_limit", "upper_limit"))
    if low or high:
        stock.trace.cite("tse.announced-limits")
        stock.has_announced_limits = True
    stock.lower_limit_removed = low == ONE_YEN
    usual = order_limits(stock)
    return stock.ticks.inside(low or usual.low, high or usual.high)


def halt_op(stocks: dict[str, Stock], request: Unchecked, context: Context) -> None:
    day.halt(fields.named(request, "symbol", stocks))


def disclose_op(stocks: dict[str, Stock], request: Unchecked, context: Context) -> None:
    day.disclose(fields.named(request, "symbol", stocks))


def board_op(stocks: dict[str, Stock], request: Unchecked, context: Context) -> None:
    context.trace.answer.expect = board(fields.named(request, "symbol", stocks))


def mass_cancel_op(stocks: dict[str, Stock], request: Unchecked, context: Context) -> None:
    stock = fields.named(request, "symbol", stocks)
    if not stock.era.has_member_functions:
        raise fields.BadRequest(f"{context.readings.rulebook} has no op 'mass-cancel'")
    id, account = fields.string(request, "id"), fields.string(request, "stp_account")
    side, price = fields.one_of(request, "side", SIDES), fields.positive(request, "price")
    mass_cancel(stock, id, account, side, price)


TOKYO = Venue(
    list_instruments,
    orders.refuse_order,
    orders.refuse_change,
    orders.enter,
    orders.on_withdrawal,
    quotes.review,
    Clockwork(day.next_due, day.run_due, day.cite_waiting),
    {"halt": halt_op, "disclose": disclose_op, "board": board_op, "mass-cancel": mass_cancel_op},
)
