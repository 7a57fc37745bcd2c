"""How to bring a market into each state.

Each way is a generator with one `yield`. What comes before prepares, and may take long. What comes
after makes the change. So orders can be placed between the two, or another symbol prepared.
"""

from collections.abc import Iterator
from datetime import datetime, time
from decimal import Decimal
from typing import Any

from itayose.oracle.book import total
from itayose.oracle.clock import DAY
from itayose.oracle.ose.contract import Contract
from itayose.oracle.prices import OPPOSITE, Side
from itayose.oracle.tse.bands import interval
from itayose.oracle.tse.stock import Stock

from ..coverage.states import AT_A_BELL, CLOSED, OUT_OF_RANGE_CLOSES, state_of
from .base import SIGN
from .trading_day import SECOND, DayGenerator

Day = DayGenerator[Any]
MAX_BELLS = 20
SESSION_BEFORE = {
    "lunch": "morning", "noon-pre-open": "morning", "day-close": "day", "night-pre-open": "day",
    "night-close": "night",
}  # fmt: skip


def way_in(gen: Day, market: Stock | Contract, state: str, side: Side) -> Iterator[None]:
    """`side` is the one that presses, so orders resting on that side are left alone."""
    if state in (*AT_A_BELL, *CLOSED, "unopened", "holiday"):
        return _by_bells(gen, market, state)
    if state in OUT_OF_RANGE_CLOSES:
        return _to_the_close(gen, market, state, side)
    if isinstance(market, Stock):
        return _in_tokyo(gen, market, state, side)
    return _in_osaka(gen, market, state, side)


def calm_down(gen: Day, market: Stock | Contract) -> None:
    """Into Zaraba, as far as the book allows."""
    for _ in range(3):
        gen.reach_phase(market, "continuous")
        if isinstance(market, Contract):
            wait_out_halt(gen, market)
        elif market.halt:
            if not market.halt.until:
                gen.send({"op": "disclose", "symbol": market.symbol})
            gen.move_clock(market.halt.until or gen.now)
        if market.phase == "continuous":
            return


def wait_out_halt(gen: Day, contract: Contract) -> None:
    if contract.halt:
        gen.move_clock(contract.halt.until)
    if contract.halt:
        gen.move_clock(gen.now + contract.product.dcb_halt * 45)


def go_to_the_edge(gen: Day, market: Stock | Contract, edge: str) -> None:
    """To some seconds before the next bell, or midnight if that comes first."""
    midnight = datetime.combine(gen.now.date() + DAY, time())
    at = (
        min(midnight, market.schedule.next.time)
        if edge == "midnight"
        else market.schedule.next.time
    )
    gen.move_clock(at - SECOND * gen.between(1, 10))


def _open_afresh(gen: Day, market: Stock | Contract, session: str | None = None) -> None:
    gen.clear_book(market)
    calm_down(gen, market)
    for _ in range(MAX_BELLS if session else 0):
        if (market.schedule.last.session.name, market.phase) == (session, "continuous"):
            break
        gen.move_clock(market.schedule.next.time)
    gen.clear_book(market)
    # Off the centre, so that a last price that is forgotten differs from the base price.
    gen.trade_at(market, gen.step_from(market, gen.centre(market), gen.between(-2, 2)))


def _by_bells(gen: Day, market: Stock | Contract, state: str) -> Iterator[None]:
    def ring_until_there() -> None:
        for _ in range(MAX_BELLS):
            if state_of(market) == state:
                return
            gen.move_clock(market.schedule.next.time)

    if state not in CLOSED and gen.chance(0.8 if state == "pre-open" else 0.5):
        gen.clear_book(market)
        ring_until_there()
    else:
        sessions = [session.name for session in gen.sessions_of(market)]
        session = SESSION_BEFORE.get(state) or gen.pick(sessions)
        _open_afresh(gen, market, session if session in sessions else None)
    yield
    ring_until_there()


def _to_the_close(gen: Day, market: Stock | Contract, state: str, side: Side) -> Iterator[None]:
    """For a stop allocation, with time for a quote to get to the limit first."""
    _open_afresh(gen, market, "day")
    if state == "stop-allocation":
        gen.new(market, side, market.limits.edge(side), market.lot)
    gen.move_clock(market.schedule.next.time - SECOND * gen.between(1, 100))
    yield
    if market.schedule.next.phase == "pre-close":
        gen.move_clock(market.schedule.next.time)


def _in_tokyo(gen: Day, stock: Stock, state: str, side: Side) -> Iterator[None]:
    if state.startswith("halt") and stock.phase == "pre-open" and gen.chance(0.4):
        gen.clear_book(stock)
    else:
        _open_afresh(gen, stock)
    price = stock.today.book_centre
    for _ in range(3):
        step = SIGN[side] * interval(stock, price) * Decimal("0.9")
        price = stock.limits.nearest(gen.step_from(stock, price + step, 0))
        if state == "sequential-quote":
            gen.new(stock, OPPOSITE[side], price, stock.lot)
    yield
    if state.endswith("quote"):
        more = gen.between(1, 3) * stock.lot
        gen.new(stock, side, price, total(stock.book.queues[OPPOSITE[side]]) + more)
    elif state.startswith("halt"):
        gen.send({"op": "halt" if state == "halted" else "disclose", "symbol": stock.symbol})


def _in_osaka(gen: Day, contract: Contract, state: str, side: Side) -> Iterator[None]:
    if state == "opening-halt":
        gen.reach_phase(contract, "pre-open")
    else:
        _open_afresh(gen, contract, "night" if gen.aims_at("midnight") else None)
    if state in ("breaker-wait", "breaker-halt", "widened"):
        near = gen.step_from(contract, contract.limits.edge(side), -SIGN[side])
        gen.trade_at(contract, near, OPPOSITE[side])
        wait_out_halt(gen, contract)
        yield
        gen.new(contract, side, contract.limits.edge(side), contract.lot)
        if state != "breaker-wait":
            gen.move_clock(
                max([gen.now, *(countdown.until for countdown in contract.countdowns.values())])
            )
        if state == "widened":
            wait_out_halt(gen, contract)
        return
    yield
    if state.endswith("halt"):
        dcb = contract.product.dcb_opening if state == "opening-halt" else None
        edge = contract.band(dcb or contract.product.dcb, contract.dcb_reference).edge(side)
        beyond = gen.step_from(contract, edge, SIGN[side] * gen.pick((1, 1, 3, 20)))
        gen.trade_at(contract, contract.limits.nearest(beyond), OPPOSITE[side])
        gen.reach_phase(contract, "continuous")
