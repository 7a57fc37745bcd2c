"""Small cases that each try one thing on which a failure rested, with that failure's own figures.

They come in order: each relies only on what those before it have tried.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from decimal import Decimal

from itayose.oracle.book import Order
from itayose.oracle.exchange import Oracle
from itayose.oracle.market import Market
from itayose.oracle.messages import Instrument, Reply, Request, without
from itayose.oracle.ose.contract import Contract
from itayose.oracle.prices import OPPOSITE, SIDES, Price, Side, format_price
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.oracle.timeline import TIMELINE
from itayose.oracle.tse.bands import interval, renewal_band
from itayose.oracle.tse.stock import Stock

from .divergence import Divergence
from .shrink_passes import OPTIONAL_TERMS, Requests, instruments_in

MAX_PRICES = 6
FINER_TICKS = tuple(map(Decimal, ("0.1", "0.2", "0.5", "1", "2", "5", "10", "50", "100", "500")))
ONE_DAYS_TERMS = tuple(set(OPTIONAL_TERMS) - {"limit_base", "underlying_unit"})
TRADING = ("volume", "price", "halt")


@dataclass(frozen=True)
class Experiment:
    rule: str | None
    """What it tries. None stands for all the conditions of an auction's price."""
    requests: Requests
    aspects: tuple[str, ...] = ()
    """The failures that count, if not all do."""


class Fixture:
    """Sets one of a failing case's instruments up afresh, on an ordinary day."""

    def __init__(self, requests: Requests, symbol: str | None) -> None:
        start = max(i for i, request in enumerate(requests) if "rulebook" in request)
        listed = instruments_in(requests[start:])
        own = next((each for each in listed if each.get("symbol") == symbol), listed[0])
        self.rulebook = requests[start]["rulebook"]
        self.instrument: Instrument = without(own, *ONE_DAYS_TERMS) | {"symbol": "X"}

    def day(self, base: Price, phase: str) -> tuple[Request, Market]:
        """A reset as that phase begins."""
        instrument = self.instrument | {"reference_price": format_price(base)}
        if "theoretical_price" in instrument:
            instrument["theoretical_price"] = format_price(base)
        dawn = datetime.combine(TIMELINE[self.rulebook].quiet_monday, time(7))
        reset: Request = {"op": "reset", "rulebook": self.rulebook, "instruments": [instrument]}
        oracle = Oracle()
        oracle.answer(reset | {"time": dawn.isoformat()})
        while (bell := oracle.markets["X"].schedule.ring()).phase != phase:
            pass
        oracle.answer(reset := reset | {"time": bell.time.isoformat()})
        return reset, oracle.markets["X"]


def orders(market: Market, terms: Iterable[tuple[Side, Price]]) -> Requests:
    plain: Request = {"op": "new", "symbol": market.symbol, "type": "limit", "qty": market.lot}
    return [
        plain | {"id": f"t{number}", "side": side, "price": format_price(price), "member": "A"}
        for number, (side, price) in enumerate(terms, 1)
        if price > 0
    ]


def beyond(market: Market, side: Side, price: Price) -> Price:
    return market.ticks.above(price) if side == "buy" else market.ticks.below(price)


def at_the_limit(market: Stock | Contract, side: Side) -> Requests:
    """One that is taken and one that is not. Neither presses against the limit."""
    edge = market.limits.edge(side)
    prices = (edge, beyond(market, side, edge)) if edge.is_finite() else ()
    return orders(market, ((OPPOSITE[side], price) for price in prices))


def of_the_tables(
    requests: Requests, divergence: Divergence, actual: Reply | None
) -> Iterator[Experiment]:
    """Ticks, then daily limits."""
    fixture, market = Fixture(requests, divergence.symbol), divergence.market
    if (
        not RULEBOOKS[fixture.rulebook].venue
        or fixture.rulebook not in TIMELINE
        or _is_a_strategy(market)
    ):
        return
    for price in _prices_in(requests, divergence, actual):
        _, fresh = fixture.day(price, "pre-open")
        reset, fresh = fixture.day(
            base := max(fresh.ticks.floor(price), fresh.ticks.smallest), "pre-open"
        )
        near = [base, fresh.ticks.above(base), fresh.ticks.below(base)]
        between = [base + tick for tick in FINER_TICKS if base + tick < near[1]] + [price] * (
            price != base
        )
        for prices in filter(None, (near, between)):
            # At a limit, an order would try that too.
            limits = fresh.limits if isinstance(fresh, Stock | Contract) else None
            inside = [price for price in prices if not limits or limits.low < price < limits.high]
            if buys := orders(fresh, (("buy", each) for each in inside)):
                yield Experiment(fresh.tick_rule, [reset, *buys], ("acceptance",))
    if isinstance(market, Stock | Contract):
        rule = "tse.daily-limit" if isinstance(market, Stock) else "ose.price-limit"
        reset, fresh = fixture.day(
            market.today.base if isinstance(market, Stock) else market.bases.base, "pre-open"
        )
        assert isinstance(fresh, Stock | Contract)
        for side in SIDES:
            yield Experiment(rule, [reset, *at_the_limit(fresh, side)], ("acceptance",))


def of_plain_matching(requests: Requests, divergence: Divergence) -> Iterator[Experiment]:
    """Where there is no clock: that an order stops at its own limit, with nothing else in play."""
    fixture, market = Fixture(requests, divergence.symbol), divergence.market
    if fixture.rulebook in TIMELINE or market is None:
        return
    reset: Request = {
        "op": "reset",
        "rulebook": fixture.rulebook,
        "instruments": [fixture.instrument],
    }
    price = market.ticks.above(Decimal(fixture.instrument["reference_price"]))
    for side in SIDES:
        resting = [(OPPOSITE[side], each) for each in (price, beyond(market, side, price))]
        *book, incoming = (e | {"symbol": "X"} for e in orders(market, [*resting, (side, price)]))
        yield Experiment("core.limit", [reset, *book, incoming | {"qty": 2 * market.lot}], TRADING)


def _prices_in(requests: Requests, divergence: Divergence, actual: Reply | None) -> list[Price]:
    """The latest first."""
    replies = [*([actual] if actual else []), divergence.answer.expect]
    parts = [part for reply in replies for part in (reply, *reply.get("events", ()))]
    for request in reversed(requests):
        parts += [request, *request.get("orders", ())]
    named = dict.fromkeys(Decimal(str(part.get("price"))) for part in parts if part.get("price"))
    return [price for price in named if 0 < price < 10**10][:MAX_PRICES]


def of_the_auction(requests: Requests, divergence: Divergence) -> Iterator[Experiment]:
    """The failing Itayose by itself: its totals at each price, and then its very orders."""
    fixture, decision = Fixture(requests, divergence.symbol), divergence.answer.decision
    if decision is None or _is_a_strategy(divergence.market):
        return
    lot = fixture.instrument["lot"]
    instrument = fixture.instrument | {"reference_price": format_price(decision.centre)}
    auction: Request = {"op": "auction", "rulebook": fixture.rulebook, "instrument": instrument}

    def holding(book: Iterable[tuple[Side, Price | None, int, str | None]]) -> Requests:
        made: Requests = []
        for number, (side, price, qty, member) in enumerate(
            (order for order in book if order[2]), 1
        ):
            terms: Request = (
                {"type": "limit", "price": format_price(price)} if price else {"type": "market"}
            )
            made.append(
                {
                    "id": f"t{number}",
                    "side": side,
                    **terms,
                    "qty": qty,
                    "member": member or f"M{number}",
                }
            )
        return [auction | {"orders": made}]

    if RULEBOOKS[fixture.rulebook].simultaneous:
        level: list[tuple[Side, Price, int, None]] = [
            (side, decision.centre, 2 * lot, None) for side in ("buy", "buy", "sell")
        ]
        yield Experiment("itayose.simultaneous", holding(level), ("allocation",))
    if divergence.symbol is None:
        return
    totals: list[tuple[Side, Price | None, int, None]] = [
        ("sell", None, decision.market_sell, None),
        ("buy", None, decision.market_buy, None),
    ]
    for each in decision.ladder:
        totals += [
            ("sell", each.price, each.sell_here, None),
            ("buy", each.price, each.buy_here, None),
        ]
    yield Experiment(None, holding(totals), ("price", "volume"))
    waiting: list[Order] = sorted(divergence.market.live.values(), key=lambda order: order.arrival)
    book = [(each.side, each.price, each.qty, each.member) for each in waiting]
    if "side" in (last := requests[-1]) and last["op"] == "new":
        book.append(
            (
                last["side"],
                Decimal(last["price"]) if "price" in last else None,
                last["qty"],
                last.get("member"),
            )
        )
    rule = (
        "itayose.member-rounds" if RULEBOOKS[fixture.rulebook].simultaneous else "ose.time-priority"
    )
    yield Experiment(rule, holding(book), ("allocation",))


def of_the_bands(requests: Requests, divergence: Divergence) -> Iterator[Experiment]:
    """How far a price may move at once, and the plainest case of its going further."""
    fixture, at_work = (
        Fixture(requests, divergence.symbol),
        {*divergence.earlier, *divergence.answer.rules},
    )
    markets = (divergence.market, divergence.after.markets.get(divergence.symbol or ""))
    for market in markets:
        if isinstance(market, Stock):
            for centre in dict.fromkeys((market.today.book_centre, market.today.centre)):
                yield from _in_tokyo(fixture, centre)
            for centre in (market.today.book_centre, *_trade_prices(divergence.answer.expect)):
                yield from _after_a_move(fixture, market.today.base, centre)
        elif isinstance(market, Contract) and not market.legs:
            yield from _in_osaka(fixture, market.ticks.floor(market.dcb_reference), at_work)


def _trade_prices(reply: Reply) -> list[Price]:
    prices = (event["price"] for event in reply.get("events", ()) if event["event"] == "trade")
    return list(map(Decimal, dict.fromkeys(prices)))[:MAX_PRICES]


def _in_tokyo(fixture: Fixture, centre: Price) -> Iterator[Experiment]:
    reset, stock = fixture.day(centre, "continuous")
    assert isinstance(stock, Stock)
    for side in SIDES:
        edge = renewal_band(stock).edge(side)
        for price in (edge, beyond(stock, side, edge)):
            crossing = orders(stock, ((OPPOSITE[side], price), (side, price)))
            yield Experiment("tse.renewal-interval", [reset, *crossing], ("volume", "price"))


def _after_a_move(fixture: Fixture, base: Price, centre: Price) -> Iterator[Experiment]:
    """The interval is the centre's, even where the base price has another."""
    _, moved = fixture.day(centre, "continuous")
    assert isinstance(moved, Stock)
    # As near to the day's own base price as one trade can come from.
    reach = min(interval(moved, base), interval(moved, centre))
    base = moved.ticks.ceiling(min(max(base, centre - reach), centre + reach))
    reset, stock = fixture.day(base, "continuous")
    assert isinstance(stock, Stock)
    if interval(stock, base) == interval(stock, centre) or centre not in renewal_band(stock):
        return
    for side in SIDES:
        edge = renewal_band(moved).edge(side)
        for price in (edge, beyond(stock, side, edge)):
            terms = [(each, at) for at in (centre, price) for each in (OPPOSITE[side], side)]
            yield Experiment("tse.renewal-interval", [reset, *orders(stock, terms)], TRADING)


def _in_osaka(fixture: Fixture, reference: Price, at_work: set[str]) -> Iterator[Experiment]:
    if reference <= 0:
        return
    reset, contract = fixture.day(reference, "continuous")
    assert isinstance(contract, Contract)
    band, halt = contract.band(contract.product.dcb, reference), contract.product.dcb_halt
    for side in SIDES if band.high.is_finite() else ():
        further = beyond(contract, side, band.edge(side))
        for price in (band.edge(side), further):
            crossing = orders(contract, ((OPPOSITE[side], price), (side, price)))
            yield Experiment("ose.dcb-band", [reset, *crossing], TRADING)
        if "ose.dcb-band" in at_work:
            cancel: Request = {"op": "cancel", "id": "t1", "symbol": "X"}
            yield Experiment(
                "ose.dcb-halt", [reset, *crossing, cancel, _later(reset, halt)], ("halt",)
            )


def _later(reset: Request, wait: timedelta) -> Request:
    return {"op": "clock", "time": (datetime.fromisoformat(reset["time"]) + wait).isoformat()}


def _is_a_strategy(market: Market | None) -> bool:
    return isinstance(market, Contract) and bool(market.legs)
