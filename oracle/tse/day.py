"""The Tokyo day: its bells, its halts and the step to the next (TSE-GUIDE Q3, Q8, Q30, Q32)."""

from datetime import datetime, timedelta

from ..open_points import tokyo
from ..prices import Band, Price
from . import close, quotes, undefined, widening
from .bands import ONE_YEN, order_limits
from .display import remove_quote, show_quote, withdraw_quote
from .listing import for_another_day
from .stock import Day, Halt, Stock

HALT_AFTER_DISCLOSURE = timedelta(minutes=15)


def next_due(stock: Stock) -> datetime:
    quote, halt = stock.today.quote, stock.halt
    return stock.schedule.next_due(quote.due if quote else None, halt.until if halt else None)


def run_due(stock: Stock) -> None:
    quote, now = stock.today.quote, stock.clock.now
    if quote and stock.schedule.lets_run(quote.due, now, stock.readings):
        quotes.run_timer(stock, quote)
    elif stock.halt and stock.halt.until == now:
        resume(stock)
    else:
        ring_bell(stock)


def cite_waiting(stock: Stock) -> None:
    stock.trace.cite("tse.hours")
    if (quote := stock.today.quote) and quote.due:
        stock.trace.cite(
            "tse.quote-renewal" if quote.kind == "special" else "tse.sequential-expiry"
        )
    if stock.halt and stock.halt.until:
        stock.trace.cite("tse.halt-resumes")


def announce_phase(stock: Stock) -> None:
    phase = stock.schedule.last.phase
    stock.announce("halted" if stock.halt and phase in ("continuous", "pre-close") else phase)


def ring_bell(stock: Stock) -> None:
    bell = stock.schedule.ring()
    stock.trace.cite("tse.hours")
    morning = bell.session.name == "morning"
    if stock.era.has_random_close and bell.session not in stock.era.sessions:
        stock.trace.cite_if("tse.random-close", bell.phase == "closed")
    if bell.phase == "closed":
        end_morning(stock) if morning else end_day(stock)
    announce_phase(stock)
    if bell.phase == "pre-open":
        if stock.tomorrow:
            begin_day(stock, stock.tomorrow)
        elif morning:
            undefined.check_first_morning(stock, bell.day)
        stock.today.opened = False
        stock.gather_simultaneous_orders()
    elif bell.phase == "continuous":
        start_trading(stock)
    elif bell.phase == "pre-close":
        stock.trace.cite("tse.pre-closing")
        close.bring_in_closing_orders(stock, at_pre_closing=True)
        if stock.today.quote:
            stock.today.quote.due = None


def start_trading(stock: Stock) -> None:
    if stock.phase == "continuous" and (quote := stock.today.suspended_quote):
        stock.today.suspended_quote = None
        show_quote(stock, "special", quote.side, quote.price)
    quotes.review(stock)


def suspend_quote_for_lunch(stock: Stock) -> None:
    """Take a quote down at the morning close. The afternoon goes on from its price (NIKKEI)."""
    today = stock.today
    if today.quote is None:
        return
    if stock.readings[tokyo.LUNCH_QUOTE] == "resumes":
        today.suspended_quote = today.quote
        return withdraw_quote(stock)
    stock.trace.cite("tse.quote-withdrawn")
    if stock.readings[tokyo.LUNCH_QUOTE] != "forgotten":
        today.centre = today.quote.price
    remove_quote(stock)


def end_morning(stock: Stock) -> None:
    """Close the morning. On-close orders end; on-open orders that saw no open carry over (Q5)."""
    close.bring_in_closing_orders(stock, at_pre_closing=False)
    if not stock.halt:
        close.morning_close(stock)
    stock.lapse_waiting(stock.with_condition("on-close"), "tse.on-close")
    stock.lapse_waiting(stock.with_condition("funari"), "tse.funari")
    if stock.with_condition("on-open"):
        stock.trace.cite("tse.on-open")
    suspend_quote_for_lunch(stock)
    stock.gather_simultaneous_orders()


def end_day(stock: Stock) -> None:
    """Close the afternoon, lapse every order, and work out what tomorrow begins with."""
    today = stock.today
    if stock.schedule.last.session.pre_close is None:
        close.bring_in_closing_orders(stock, at_pre_closing=False)
    could_be_pinned = not today.traded_at and today.listing is None
    if not stock.halt:
        close.afternoon_close(stock)
    base = final_price(stock)
    pinned, widened = widening.after_today(stock, base, could_be_pinned)
    stock.tomorrow = Day(
        base=base,
        centre=base,
        pinned=pinned,
        widened=widened,
        listing=today.listing,
        days_listed=(today.days_listed or 0) + 1 if today.listing else None,
        is_short_restricted=today.has_met_short_trigger,
        follows_a_halt=stock.halt == Halt(until=None),
    )
    remove_quote(stock)
    for order in list(stock.live.values()):
        stock.lapse(order, "tse.day-orders")
    stock.book.queues, stock.halt = {"buy": [], "sell": []}, None


def final_price(stock: Stock) -> Price:
    """Tomorrow's base price: a quote that outlasts the close, or else the last trade (Q8)."""
    today = stock.today
    if today.quote:
        return today.quote.price
    return tokyo.BASE_AFTER_WITHDRAWAL.choose(
        stock.readings, {"no": today.last_or_base, "yes": today.centre}
    )


def begin_day(stock: Stock, today: Day) -> None:
    stock.today, stock.tomorrow = today, None
    stock.trace.require_feature("multi-day")
    stock.trace.cite("tse.next-base")
    undefined.check_morning(stock)
    adjust_base(stock)
    today.centre = today.base
    if today.listing:
        today.listing = for_another_day(stock, today.listing)
    widening.widen_if_due(stock)
    today.limits = order_limits(stock)
    if stock.lower_limit_removed and stock.trace.cite_if(
        "tse.limit-removed", stock.limits.low > ONE_YEN
    ):
        stock.trace.require_feature("limit-removal")
        today.limits = Band(ONE_YEN, today.limits.high)


def adjust_base(stock: Stock) -> None:
    """Adjust the base price on an ex-rights or an ex-dividend day (Q8)."""
    trace, day = stock.trace, stock.clock.now.date()
    if stock.ex_rights and trace.cite_if("tse.ex-rights", day in stock.ex_rights):
        stock.today.base = stock.ex_rights[day]
        stock.note_base_price(stock.today.base)
    elif stock.dividends and trace.cite_if("tse.ex-dividend", day in stock.dividends):
        exact = max(stock.today.base - stock.dividends[day], ONE_YEN)
        around, nearest = stock.ticks.around(exact, exact), stock.ticks.nearest(exact).high
        stock.today.base = tokyo.DIVIDEND_ROUNDING.choose(
            stock.readings,
            {"nearest": nearest, "up": around.high, "down": around.low, "exact": exact},
        )


def halt(stock: Stock, until: datetime | None = None) -> None:
    """Halt trading. Orders are still taken, and all are simultaneous at the reopening (Q30)."""
    stock.trace.cite("tse.halt")
    undefined.check_halt(stock)
    stock.halt = Halt(until)
    if stock.today.quote and stock.readings[tokyo.HALT_QUOTE] == "resumes":
        stock.today.suspended_quote = stock.today.quote
    withdraw_quote(stock)
    stock.gather_simultaneous_orders()
    announce_phase(stock)


def disclose(stock: Stock) -> None:
    """Halt until fifteen minutes after the company's formal disclosure (Q30)."""
    halt(stock, until=stock.clock.now + HALT_AFTER_DISCLOSURE)


def resume(stock: Stock) -> None:
    stock.trace.cite("tse.halt-resumes")
    undefined.check_resumption(stock)
    stock.halt = None
    announce_phase(stock)
    start_trading(stock)
