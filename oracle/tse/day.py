"""The Tokyo day: its bells, its halts and the step to the next (TSE-GUIDE Q3, Q8, Q30, Q32)."""

from datetime import datetime, timedelta

from ..prices import Band, Price
from . import close, quotes, widening
from .bands import ONE_YEN, order_limits
from .display import remove_quote, show_quote, withdraw_quote
from .listing import for_another_day
from .stock import Stock

HALT_AFTER_DISCLOSURE = timedelta(minutes=15)


def next_due(stock: Stock) -> datetime:
    return stock.schedule.next_due(stock.quote.due if stock.quote else None, stock.resumes_at)


def run_due(stock: Stock) -> None:
    if stock.quote and stock.schedule.lets_run(stock.quote.due, stock.tape):
        quotes.run_timer(stock, stock.quote)
    elif stock.resumes_at == stock.tape.now:
        resume(stock)
    else:
        ring_bell(stock)


def cite_waiting(stock: Stock) -> None:
    stock.tape.cite("tse.hours")
    if stock.quote and stock.quote.due:
        special = stock.quote.kind == "special"
        stock.tape.cite("tse.quote-renewal" if special else "tse.sequential-expiry")
    if stock.resumes_at:
        stock.tape.cite("tse.halt-resumes")


def announce_phase(stock: Stock) -> None:
    phase = stock.schedule.last.phase
    stock.announce("halted" if stock.halted and phase in ("continuous", "pre-close") else phase)


def ring_bell(stock: Stock) -> None:
    bell = stock.schedule.ring()
    stock.tape.cite("tse.hours")
    morning = bell.session.name == "morning"
    if bell.phase == "closed":
        if bell.session not in stock.era.sessions:
            stock.tape.cite("tse.random-close")
        end_morning(stock) if morning else end_day(stock)
    announce_phase(stock)
    if bell.phase == "pre-open":
        if morning and not stock.first_day:
            begin_day(stock)
        elif morning and (bell.day in stock.dividends or bell.day in stock.ex_rights):
            stock.tape.leave_undefined("the first day to open is an ex-date")
        stock.opened = False
        stock.gather_simultaneous_orders()
    elif bell.phase == "continuous":
        start_trading(stock)
    elif bell.phase == "pre-close":
        stock.tape.cite("tse.pre-closing")
        close.bring_in_closing_orders(stock, simultaneous=True)
        if stock.quote:
            stock.quote.due = None


def start_trading(stock: Stock) -> None:
    if stock.phase == "continuous" and (quote := stock.suspended_quote):
        stock.suspended_quote = None
        show_quote(stock, "special", quote.side, quote.price)
    quotes.review(stock)


def suspend_quote(stock: Stock, point: str) -> None:
    if stock.quote and stock.tape.reading(point) == "resumes":
        stock.suspended_quote = stock.quote
    withdraw_quote(stock)


def suspend_quote_for_lunch(stock: Stock) -> None:
    """The afternoon goes on from its price (NIKKEI)."""
    quote, before = stock.quote, stock.centre
    if quote is None or stock.tape.reading("lunch-quote") == "resumes":
        return suspend_quote(stock, "lunch-quote")
    stock.tape.cite("tse.quote-withdrawn")
    remove_quote(stock)
    stock.centre = before if stock.tape.reading("lunch-quote") == "forgotten" else quote.price


def end_morning(stock: Stock) -> None:
    """On-close orders end here; on-open orders that saw no opening price carry over (Q5)."""
    close.bring_in_closing_orders(stock, simultaneous=False)
    if not stock.halted:
        close.morning_close(stock)
    stock.lapse_waiting(stock.with_condition("on-close"), "tse.on-close")
    stock.lapse_waiting(stock.with_condition("funari"), "tse.funari")
    if stock.with_condition("on-open"):
        stock.tape.cite("tse.on-open")
    suspend_quote_for_lunch(stock)
    stock.gather_simultaneous_orders()


def end_day(stock: Stock) -> None:
    if stock.schedule.last.session.pre_close is None:
        close.bring_in_closing_orders(stock, simultaneous=False)
    traded_before_close, unpriced = bool(stock.traded_at), stock.listing is not None
    if not stock.halted:
        close.afternoon_close(stock)
    stock.base = final_price(stock)
    widening.note_day(stock, could_be_pinned=not (traded_before_close or unpriced))
    stock.restricted_days = max(stock.restricted_days - 1, 0)
    remove_quote(stock)
    for order in list(stock.live.values()):
        stock.lapse(order, "tse.day-orders")
    stock.book.queues = {"buy": [], "sell": []}
    stock.closed_undisclosed = stock.halted and stock.resumes_at is None
    stock.halted, stock.resumes_at, stock.suspended_quote = False, None, None
    stock.first_day = False
    stock.days_listed = (stock.days_listed or 0) + 1 if stock.listing else None


def final_price(stock: Stock) -> Price:
    """A quote that outlasts the close is tomorrow's base price; otherwise the last trade (Q8)."""
    if stock.quote:
        return stock.quote.price
    outcomes = {"no": stock.last_or_base, "yes": stock.centre}
    return stock.tape.choose("base-after-withdrawal", outcomes)


def begin_day(stock: Stock) -> None:
    tape = stock.tape
    tape.need("multi-day")
    tape.cite("tse.next-base")
    if stock.closed_undisclosed:
        tape.leave_undefined("a halt with no disclosure reaches the next day")
    adjust_base(stock)
    if stock.listing:
        stock.listing = for_another_day(stock, stock.listing)
    widening.widen_if_due(stock)
    stock.is_on_an_uptick = False
    stock.centre, stock.traded_at, stock.sequential_base = stock.base, [], None
    stock.limits = order_limits(stock)
    if stock.lower_limit_removed and stock.limits.low > ONE_YEN:
        tape.need("limit-removal")
        tape.cite("tse.limit-removed")
        stock.limits = Band(ONE_YEN, stock.limits.high)


def adjust_base(stock: Stock) -> None:
    """For a dividend or for rights (Q8)."""
    tape = stock.tape
    if announced := stock.ex_rights.get(tape.now.date()):
        tape.cite("tse.ex-rights")
        if stock.pinned or stock.widened:
            tape.leave_undefined("an issue goes ex-rights while its limit is on the way to widen")
        stock.note_base_price(announced)
        stock.base = announced
    elif dividend := stock.dividends.get(tape.now.date()):
        tape.cite("tse.ex-dividend")
        if stock.base < dividend + ONE_YEN:
            tape.leave_undefined("a dividend leaves the base price below one yen")
        stock.base = max(stock.base - dividend, ONE_YEN)
        if not stock.ticks.holds(stock.base):
            tape.leave_undefined("a dividend leaves the base price off tick")


def halt(stock: Stock) -> None:
    """Orders may still be entered and changed; all count as simultaneous at the reopening (Q30)."""
    stock.tape.cite("tse.halt")
    if stock.schedule.last.phase in ("pre-close", "closed"):
        stock.tape.leave_undefined("a halt begins during pre-closing or outside order hours")
    stock.halted, stock.resumes_at = True, None
    if stock.suspended_quote and stock.schedule.last.phase == "pre-open":
        stock.tape.leave_undefined("a halt begins while a quote is suspended over lunch")
    suspend_quote(stock, "halt-quote")
    stock.gather_simultaneous_orders()
    announce_phase(stock)


def disclose(stock: Stock) -> None:
    """Trading resumes fifteen minutes after the company's formal disclosure (Q30)."""
    halt(stock)
    stock.resumes_at = stock.tape.now + HALT_AFTER_DISCLOSURE


def resume(stock: Stock) -> None:
    stock.tape.cite("tse.halt-resumes")
    if stock.schedule.last.phase == "pre-close" or stock.tape.now == stock.schedule.next.time:
        stock.tape.leave_undefined("a halt ends at a bell or during pre-closing")
    stock.halted, stock.resumes_at = False, None
    announce_phase(stock)
    start_trading(stock)
