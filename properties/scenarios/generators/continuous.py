"""Scenarios for `price-time`: small dense books, and long, deep, wide or far-flung ones."""

from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal

from itayose.adapters.gateway import Listed
from itayose.oracle.market import Market
from itayose.oracle.messages import Instrument, Request
from itayose.oracle.prices import OPPOSITE, SIDES, Price, Side, format_price

from ..choices.ids import symbols
from ..constraints.gateways import as_instrument, on_listed_symbols
from .base import HIGHEST_PRICE, LARGEST_BOOK, MAX_DECIMALS, SIGN, Generator, MoveEnds

ORDINARY_TICKS = ("1", "1", "5", "10")
FINE_TICKS = ("0.1", "0.01", "0.05", "0.25", "0.005", "0.0001")
FAR_IN_TICKS = (2, 3, 2**15, 2**16, 10**6, 2**24, 2**31, 2**32)
LARGE_IN_LOTS = (2**8, 2**15, 2**16, 2**24, 2**31, 2**32)
CROWDS = (20, 40, 70, 140, 300, 600, 1100, 1100, 2200, 4200)
LARGEST_SUM = 2**53


class ContinuousGenerator(Generator[Market]):
    extreme: str | None = None

    def choose_habits(self) -> None:
        swarm = self.swarm
        self.conditions = self.some_of(("ioc", "fok")) if swarm.conditions or self.settings else []
        self.spread = self.pick((0, 1, 1, 2)) if swarm.one_price else self.pick((3, 5, 12))
        self.middles: dict[str, int] = {}
        if "self-trade" in self.features and ("accounts" in self.settings or self.chance(0.15)):
            self.accounts, self.share_with_accounts = "PQ", self.pick((0.4, 0.8))

    def begin(self) -> None:
        swarm = self.swarm
        # One extreme at a time: an engine may fairly refuse an order whose value overflows 64 bits.
        if swarm.extreme and not (self.edge or self.settings):
            self.extreme = self.pick(("fine", "far", "leaps", "large", "large"))
        several = swarm.several_symbols and "multi-symbol" in self.features
        how_many = self.at_most_listed(self.some_size(self.between(2, 3)) if several else 1)
        if self.constraints.listed:
            self.reset(
                [
                    self.as_listed(listed)
                    for listed in self.rng.sample(self.constraints.listed, how_many)
                ]
            )
        else:
            self.list_instruments(symbols(how_many))
        most_orders = self.constraints.limits.orders or LARGEST_BOOK
        if self.edge == "orders":
            self.build_crowd(min(most_orders, LARGEST_BOOK))
        elif swarm.long and not (self.edge or self.settings) and self.chance(0.08):
            self.build_crowd(min(self.pick(CROWDS), most_orders))
        elif self.extreme == "large":
            self.lot_scale = self.pick(LARGE_IN_LOTS)
            self.most_lots = min(self.most_lots, 3)

    def follow(self, requests: Iterable[Request], checks_features: bool = True) -> None:
        if gateway := self.constraints.listed and self.constraints.gateway:
            centres = (Decimal(self.as_listed(each)["reference_price"]) for each in gateway.symbols)
            requests = on_listed_symbols(list(requests), gateway, centres)
        super().follow(requests, checks_features)

    def resume(self, reset: Request) -> None:
        super().resume(reset)
        for each in reset["instruments"]:
            self.middles[each["symbol"]] = int(
                Decimal(each["reference_price"]) / Decimal(each["tick"])
            )

    def some_length(self) -> int:
        if self.edge == "orders":
            return 0
        if self.swarm.long and self.lot_scale == 1 and not self.settings and self.chance(0.01):
            return 2500
        return self.between(80, 300) if self.swarm.long else self.between(10, 60)

    def passing_kinds(self) -> list[str]:
        return [*super().passing_kinds(), *["core-stop"] * ("stops" in self.settings)]

    def centre(self, market: Market) -> Price:
        return market.last or self.price_of(market, self.middles[market.symbol])

    def stop(self) -> None:
        market = self.some_market()
        if market.last:
            self.stop_order(market, market.last, self.market_orders and self.chance(0.4))

    def ladder(self) -> None:
        """An order on each of many prices. With stops, each sets off a trade with the next."""
        market, side = self.some_market(), self.pick(SIDES)
        price, step = self.centre(market), self.pick((1, 1, 2))
        for _ in range(self.pick((3, 6, 12))):
            price = self.step_from(market, price, -SIGN[side] * step)
            self.new(market, side, price, market.lot)
            if "stops" in self.settings and market.last:
                beyond = self.step_from(market, price, -SIGN[side] * step)
                terms = {"type": "stop", "stop_price": format_price(price)}
                self.new(market, OPPOSITE[side], beyond, market.lot, **terms)

    def list_instruments(self, names: list[str]) -> None:
        instruments: list[Instrument] = []
        for symbol in names:
            fine = self.extreme == "fine" or (self.extreme is not None and self.chance(0.3))
            tick = Decimal(self.pick(FINE_TICKS if fine else ORDINARY_TICKS))
            if self.extreme in ("far", "leaps"):
                tick = min(tick, Decimal(1))
            far = self.extreme == "far"
            middle = (
                self.pick(FAR_IN_TICKS)
                if far
                else self.pick((100, 100, 1000, self.between(20, 9999)))
            )
            if self.limits:
                tick, middle = self.within_limits(tick, middle)
            self.middles[symbol] = middle
            instruments.append(
                {
                    "symbol": symbol,
                    "product": "generic",
                    "reference_price": format_price(middle * tick),
                    "tick": format_price(tick),
                    "lot": 1 if self.edge == "qty" else self.pick((1, 1, 1, 100, 10)),
                }
            )
        self.reset(instruments)

    def as_listed(self, listed: Listed) -> Instrument:
        tick = Decimal(listed.tick)
        low = Decimal(listed.lowest or tick)
        high = Decimal(listed.highest or low + tick * self.pick(FAR_IN_TICKS[2:5]))
        # Evenly, or by order of magnitude: rounding goes wrong at some prices and not at others.
        share = Decimal(self.rng.fraction())
        middle = low + (high - low) * share if self.chance(0.4) else low * (high / low) ** share
        if self.edge == "price":
            middle = Decimal(listed.highest or HIGHEST_PRICE)
        middle = min(middle, self.constraints.limits.price or HIGHEST_PRICE, HIGHEST_PRICE)
        if value := self.constraints.limits.value:
            middle = min(middle, max(value / listed.lot / self.most_lots, low))
        self.middles[listed.symbol] = int(middle / tick)
        return as_instrument(listed, int(middle / tick) * tick)

    def within_limits(self, tick: Decimal, middle: int) -> tuple[Decimal, int]:
        """A tick, and a middle price in ticks: at the limit that is to be reached, if any."""
        limits = self.constraints.limits
        highest = min(limits.price or HIGHEST_PRICE, HIGHEST_PRICE)
        highest = (
            min(highest, limits.value / 1000) if limits.value and self.edge != "price" else highest
        )
        places = min(MAX_DECIMALS if limits.decimals is None else limits.decimals, MAX_DECIMALS)
        finest = Decimal(1).scaleb(-places)
        if self.edge == "decimals" or tick % finest:
            tick = finest
        if self.edge == "price":
            tick = max(Decimal(1).scaleb(-len(format_price(highest).partition(".")[2])), finest)
            return tick, int(highest / tick)
        return tick, max(min(middle, int(highest / tick) - 20), 1)

    def some_price(self, market: Market, side: Side) -> Price:
        away = self.between(-self.spread // 2, self.spread)
        if self.extreme == "leaps" and self.chance(0.2):
            away = self.pick((-1, 1)) * self.pick(FAR_IN_TICKS) + self.between(-1, 1)
        ticks = self.middles[market.symbol] + (away if side == "sell" else -away)
        return self.price_of(market, ticks)

    def price_of(self, market: Market, ticks: int) -> Price:
        price = max(ticks, 1) * market.ticks.smallest
        if self.limits and self.limits.price:
            return min(price, market.ticks.floor(min(self.limits.price, HIGHEST_PRICE)))
        return price

    def about(self, market: Market, qty: int) -> int:
        # Taking a whole book over and over would double its size each time.
        return super().about(market, min(qty, LARGEST_SUM // 4096 // market.lot * market.lot))

    def build_crowd(self, size: int) -> None:
        """Rest many orders: in one queue, on a level each, or in between."""
        market = self.some_market()
        self.symbols, self.amends_in, self.queries_often = [market.symbol], False, False
        middle = self.middles[market.symbol] = self.middles[market.symbol] + size
        sides = self.pick((SIDES, SIDES[:1], SIDES[1:]))
        levels = self.pick((1, 1, 8, size, size))
        if self.price_of(market, middle + size) < (middle + size) * market.ticks.smallest:
            # The engine's highest price leaves no room for so many levels.
            middle = self.middles[market.symbol] = middle - size
            sides, levels = sides[:1], min(levels, 8)
        distances = [1 + number % levels for number in range(size)]
        if self.chance(0.5):
            self.rng.shuffle(distances)
        # Where a known fault's trigger stops one way of building it, the next goes on.
        in_one_queue, each_further = [levels] * size, range(levels + 1, levels + 1 + size)
        for plan in (distances, in_one_queue, each_further):
            market = self.some_market()
            with suppress(MoveEnds):
                for away in plan[: size - len(market.live)]:
                    side = self.pick(sides)
                    ticks = middle + (away if side == "sell" else -away)
                    self.new(market, side, self.price_of(market, ticks), self.some_qty(market))
                return
