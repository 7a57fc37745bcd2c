"""The two charts of the page, as SVG coordinates."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any

from itayose.oracle.exchange import Oracle
from itayose.oracle.messages import Event, Request
from itayose.oracle.prices import Price, format_price
from itayose.properties.diagnosis import Finding

from . import ladder
from .evidence import OF_PRICES, Evidence, requests_of
from .ranges import Range, band_of, limits_of

LEFT, RIGHT, TOP, BOTTOM = 62, 390, 18, 196
MAX_LABELS = 5
MAX_MOMENTS = 24
LEAST_GAP_BETWEEN_LABELS = 12

Point = tuple[float, float]


@dataclass(frozen=True)
class Curves:
    """Cumulative supply and demand. Prices are evenly spaced."""

    supply: list[Point]
    demand: list[Point]
    x_labels: list[tuple[float, str]]
    y_labels: list[tuple[float, str]]
    chosen: float | None
    engines: float | None
    allowed: tuple[float, float] | None
    """The range in which it may trade."""


def curves(evidence: Evidence) -> Curves:
    decision = evidence.decision
    assert decision is not None
    levels = ladder.window(decision)[1][::-1]
    band = evidence.ranges[0].band if evidence.ranges else None
    edges = [band.nearest(level.price) for level in (levels[0], levels[-1])] if band else []
    prices = sorted(
        {*(level.price for level in levels), *filter(None, [evidence.engines_price]), *edges}
    )
    most, width = (
        max(1, *(max(level.sell, level.buy) for level in levels)),
        (RIGHT - LEFT) / len(prices),
    )
    xs = {price: round(LEFT + width * (index + 0.5), 1) for index, price in enumerate(prices)}

    def y(qty: int) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * qty / most, 1)

    def steps(total_at: Callable[[Price], int]) -> list[Point]:
        return [
            (round(x + side * width / 2, 1), y(total_at(p)))
            for p, x in xs.items()
            for side in (-1, 1)
        ]

    whole = decision.ladder
    return Curves(
        supply=steps(
            lambda p: max((e.sell for e in whole if e.price <= p), default=decision.market_sell)
        ),
        demand=steps(
            lambda p: max((e.buy for e in whole if e.price >= p), default=decision.market_buy)
        ),
        x_labels=[(x, format_price(price)) for price, x in xs.items()][
            :: -(-len(xs) // (MAX_LABELS + 1))
        ],
        y_labels=[
            (y(qty), f"{qty:,}" if qty < 10**6 else f"{qty:.1e}") for qty in {0, most // 2, most}
        ],
        chosen=xs.get(decision.price) if decision.price else None,
        engines=xs.get(evidence.engines_price) if evidence.engines_price else None,
        allowed=(xs[edges[0]] - width / 2, xs[edges[1]] + width / 2) if edges else None,
    )


@dataclass
class _Path:
    """What is shown for one symbol at one moment."""

    quote: Price | None = None
    is_halted: bool = False
    trades: list[Price] = field(default_factory=list)

    def after(self, events: Iterable[Event], symbol: str) -> "_Path":
        path = _Path(self.quote, self.is_halted)
        for event in (event for event in events if event.get("symbol") == symbol):
            said: Any = event
            if said["event"] == "quote":
                path.quote = Decimal(said["price"]) if said["price"] else None
            elif said["event"] == "phase":
                path.is_halted = said["phase"] == "halted"
            elif said["event"] in ("trade", "cross"):
                path.trades.append(Decimal(said["price"]))
        return path


@dataclass(frozen=True)
class _Moment:
    time: datetime
    band: Range | None
    limits: Range | None
    rules: _Path
    engine: _Path


@dataclass(frozen=True)
class Track:
    trades: list[Point]
    quotes: list[tuple[float, float, float]]
    """From, to, and height."""
    halts: list[tuple[float, float]]


@dataclass(frozen=True)
class Day:
    """Each moment at which something happens has a column, however long after the last it is."""

    bands: list[tuple[float, float, float, float]]
    band_names: list[str]
    limits: list[tuple[float, float, float]]
    hidden_limits: Range | None
    rules: Track
    engine: Track
    divergence: float
    parted: list[tuple[str, float, str]]
    """The price that each side has then, where it has one: whose, at what height, and what."""
    x_labels: list[tuple[float, str]]
    y_labels: list[tuple[float, str]]


def day(finding: Finding, evidence: Evidence) -> Day | None:
    symbol = evidence.divergence.symbol
    if symbol is None or finding.aspect not in OF_PRICES or not finding.actual:
        return None
    moments = _moments(finding, evidence, symbol)[-MAX_MOMENTS:]
    paths = [path for moment in moments for path in (moment.rules, moment.engine)]
    prices = {price for path in paths for price in (path.quote, *path.trades) if price}
    prices |= {
        end
        for moment in moments
        if moment.band
        for end in (moment.band.band.low, moment.band.band.high)
    }
    points = sum(len({*path.trades, path.quote} - {None}) + path.is_halted for path in paths)
    if (
        len(prices) < 2
        or len(moments) < 2
        or points < 2
        or not any(moment.limits for moment in moments)
    ):
        return None
    span, limits = max(prices) - min(prices), moments[-1].limits
    ends = {
        end
        for moment in moments
        if moment.limits
        for end in (moment.limits.band.low, moment.limits.band.high)
    }
    near = {end for end in ends if min(prices) - span / 2 <= end <= max(prices) + span / 2}
    low, high = min(prices | near), max(prices | near)
    width = (RIGHT - LEFT) / len(moments)
    columns = [
        (round(LEFT + width * i, 1), round(LEFT + width * (i + 1), 1), m)
        for i, m in enumerate(moments)
    ]

    def y(price: Price) -> float:
        return round(BOTTOM - 26 - (BOTTOM - TOP - 38) * float((price - low) / (high - low)), 1)

    def track(of: Callable[[_Moment], _Path]) -> Track:
        return Track(
            [
                ((a + b) / 2, y(price))
                for a, b, column in columns
                for price in dict.fromkeys(of(column).trades)
            ],
            [(a, b, y(quote)) for a, b, column in columns if (quote := of(column).quote)],
            [(a, b) for a, b, column in columns if of(column).is_halted],
        )

    parts = next(
        (i for i, moment in enumerate(moments) if moment.rules != moment.engine), len(moments) - 1
    )
    telling = {
        whose: [price for price in (*path.trades, path.quote) if price]
        for whose, path in (("pass", moments[parts].rules), ("fail", moments[parts].engine))
    }
    y_labels: list[tuple[float, str]] = []
    for price in (high, low, *sorted(prices | near)):
        if all(abs(y(price) - other) >= LEAST_GAP_BETWEEN_LABELS for other, _ in y_labels):
            y_labels.append((y(price), format_price(price)))
    every = -(-len(moments) // MAX_LABELS)
    return Day(
        bands=[
            (a, y(m.band.band.high), b - a, y(m.band.band.low) - y(m.band.band.high))
            for a, b, m in columns
            if m.band
        ],
        band_names=list(dict.fromkeys(moment.band.name for moment in moments if moment.band)),
        limits=[
            (a, b, y(end))
            for a, b, m in columns
            if m.limits
            for end in (m.limits.band.low, m.limits.band.high)
            if end in near
        ],
        hidden_limits=None if near else limits,
        rules=track(lambda column: column.rules),
        engine=track(lambda column: column.engine),
        divergence=(columns[parts][0] + columns[parts][1]) / 2,
        parted=[
            (whose, y(shown[0]), format_price(shown[0]))
            for whose, shown in telling.items()
            if shown and telling["pass"] != telling["fail"]
        ],
        x_labels=[
            ((a + b) / 2, f"{m.time:%H:%M:%S}") for a, b, m in columns[parts % every :: every]
        ],
        y_labels=y_labels,
    )


def _moments(finding: Finding, evidence: Evidence, symbol: str) -> list[_Moment]:
    """Each has the band as it stood just before. Until the last step the engine agreed."""
    requests, readings = requests_of(finding), finding.vector.get("readings")
    start = max(index for index, request in enumerate(requests) if request["op"] == "reset")
    whole, oracle = Oracle(readings), Oracle(readings)
    for each in (whole, oracle):
        each.answer(requests[start])
    moments: list[_Moment] = []
    rules = engine = _Path()
    for request in requests[start + 1 :]:
        due = whole.answer(request).expect.get("events", [])
        given = (
            finding.actual.get("events", []) if request is requests[-1] and finding.actual else due
        )
        for step in _in_steps(request, [*due, *given], oracle.clock.now):
            market, at = oracle.markets.get(symbol), step.get("time")
            applied = (
                evidence.divergence.answer.rules
                if at == evidence.divergence.after.clock.now.isoformat() or step is requests[-1]
                else []
            )
            band, limits = (band_of(market, applied), limits_of(market)) if market else (None, None)
            oracle.answer(step)
            rules = rules.after((e for e in due if e.get("time") == at), symbol)
            engine = engine.after((e for e in given if e.get("time") == at), symbol)
            moment = _Moment(oracle.clock.now, band, limits, rules, engine)
            is_news = not moments or (band, rules, engine) != (
                moments[-1].band,
                moments[-1].rules,
                moments[-1].engine,
            )
            if market and (is_news or step is requests[-1]):
                moments.append(moment)
    return moments


def _in_steps(request: Request, events: list[Event], now: datetime) -> list[Request]:
    if request["op"] != "clock":
        return [request]
    times = {
        event["time"]
        for event in events
        if now.isoformat() <= event.get("time", "") <= request["time"]
    }
    return [{"op": "clock", "time": time} for time in sorted({*times, request["time"]})]
