"""When a Tokyo issue trades, and when it shows a quote instead (TSE-GUIDE Q18 to Q24)."""

from dataclasses import dataclass

from ..book import Order, Side
from ..prices import format_price, parse_price
from ..scheduled import ScheduledMarket
from ..tape import Message, Tape
from ..timetable import DAY, MINUTE, NEVER
from ..uncross import tokyo_price
from .hours import bells_of
from .limits import Limits
from .tables import Era, ladder_of

FREEZE_SECONDS = 3 * MINUTE


@dataclass(slots=True)
class Quote:
    """A displayed quote. Its price is the matcher's centre."""

    kind: str
    side: Side
    due: int


class Matcher(ScheduledMarket):
    def __init__(self, tape: Tape, era: Era, spec: Message) -> None:
        bells = bells_of(tape, era, spec)
        super().__init__(tape, spec["symbol"], spec["lot"], ladder_of(era, spec), bells)
        self.era = era
        self.limits = Limits(era, self.ladder, spec, tape.calendar.on_or_after(tape.now // DAY))
        self.lower, self.upper = self.limits.for_orders()
        self.centre = self.limits.base
        self.quote: Quote | None = None
        self.gathering = True  # arrivals are simultaneous: no trade since the bell or a halt
        # The sequential base: the range that it allows, and the last second that it binds.
        self._base_range = (0, 0)
        self._base_until = -1

    def traded(self, price: int) -> None:
        self.centre = price

    def presses_past(self, side: Side, price: int) -> bool:
        if not side.ranks or side.ranks[-1] <= price * side.sign:
            return False
        return side.depth(price + side.sign) > self.opposite(side).depth(price)

    def pressing(self, low: int, high: int) -> tuple[Side, int] | None:
        """The side that presses past its edge of a range, and that edge. Only one can."""
        if self.presses_past(self.buys, high):
            return self.buys, high
        if self.presses_past(self.sells, low):
            return self.sells, low
        return None

    # Zaraba

    def zaraba(self, order: Order) -> tuple[Side, int] | None:
        """Trade an incoming order. If a sequential bound stops it, return the quote to show."""
        price = self.next_price(order)
        if price is None:
            return None
        now, band = self.tape.now, self.limits.band
        floor, ceiling = band(self.centre, 2)
        while price is not None:
            if now <= self._base_until:  # minute-boundary=binds
                floor, ceiling = max(floor, self._base_range[0]), min(ceiling, self._base_range[1])
            low, high = band(self.centre)
            # competing-quotes=sequential-if-crossed
            if price > ceiling and ceiling <= high:
                return self.buys, ceiling
            if price < floor and floor >= low:
                return self.sells, floor
            if not low <= price <= high:
                break
            if self.hit(order) and now > self._base_until:
                self._base_range, self._base_until = band(price, 2), now + MINUTE
            price = self.next_price(order)
        return None

    # Itayose

    def itayose(self, intervals: int = 1) -> bool:
        """Trade if the price is near enough to the centre."""
        found = tokyo_price(self.buys, self.sells, self.ladder, self.centre)
        if found is None:
            return False
        price, qty = found
        low, high = self.limits.band(self.centre, intervals)
        if not low <= price <= high:
            return False
        self.rank_gathered()
        quote = self.quote
        early = quote and quote.kind == "sequential" and self.tape.now < quote.due
        if not (early and self.era.keeps_base):  # TSE-REVISION annex 1
            self._base_until = -1
        self.clear_quote()
        self.cross(price, self.buys.take(qty), self.sells.take(qty))
        return True

    def rank_gathered(self) -> None:
        if self.gathering:
            self.gathering = False
            for level in (*self.buys.levels.values(), *self.sells.levels.values()):
                level.make_simultaneous(self.lot)

    def held_by_quote(self) -> bool:
        return self.quote is not None and self.presses_past(self.quote.side, self.centre)

    def review(self) -> None:
        """Trade, or show, keep or withdraw a quote, as the book now requires."""
        if self.quote is not None:
            if self.held_by_quote() or self.itayose():
                return
            side = self.quote.side
            if side.best() == self.centre and not self.opposite(side).depth(self.centre):
                return  # Q22: it has caught up with its own order
            self.clear_quote()
        elif self.gathering and self.itayose():
            return
        self._quote_if_pressed()

    # Quotes

    def show_quote(self, kind: str, side: Side, price: int) -> None:
        wait = MINUTE if kind == "sequential" else self.limits.renewal_seconds(side.sign, price)
        self.quote = Quote(kind, side, self.tape.now + wait)
        self.centre = price
        self.tape.events.append(
            {
                "event": "quote",
                "symbol": self.symbol,
                "kind": kind,
                "side": side.name,
                "price": format_price(price),
            }
        )

    def clear_quote(self) -> None:
        if self.quote is not None:
            self.quote = None
            self.tape.events.append({"event": "quote", "symbol": self.symbol, "kind": "none"})

    def renew_quote(self, quote: Quote) -> None:
        if quote.kind == "sequential":
            if not self.itayose():
                self.clear_quote()
                self._quote_if_pressed()
        elif self._frozen():
            quote.due = NEVER
        elif not self.itayose():
            side = quote.side
            price = self._moved(side)
            if price == self.centre:
                quote.due += self.limits.renewal_seconds(side.sign, price)
            else:
                self.show_quote("special", side, price)

    def _moved(self, side: Side) -> int:
        """One move on from the centre, but never past the side's best order."""
        furthest = self.limits.move(side.sign, self.centre)
        return side.sign * min(furthest * side.sign, side.ranks[-1])

    def _quote_if_pressed(self) -> None:
        pressed = self.pressing(*self.limits.band(self.centre))
        if pressed is None:
            return
        side, price = pressed
        if self.limits.unpriced:
            price = self.centre if self.centre == self.limits.base else self._moved(side)
        elif self._frozen():
            past, edge = self.centre * side.sign, price * side.sign
            ranks = [rank for rank in side.ranks if past < rank <= edge]
            price = ranks[-1] * side.sign if ranks else self.ladder.nearest(self.centre)
        self.show_quote("special", side, price)

    def _frozen(self) -> bool:
        """TSE-REVISION annex 2. That era has no pre-closing, so the next bell is the close."""
        return self.era.freezes_quotes and self.next_bell.time - self.tape.now <= FREEZE_SECONDS

    # Snapshots

    def save(self) -> Message:
        quote = self.quote
        return super().save() | {
            "limits": self.limits.save(),
            "centre": format_price(self.centre),
            "quote": quote and {"kind": quote.kind, "side": quote.side.name, "due": quote.due},
            "gathering": self.gathering,
            "base_range": [format_price(price) for price in self._base_range],
            "base_until": self._base_until,
        }

    def load(self, state: Message) -> None:
        super().load(state)
        self.limits.load(state["limits"])
        self.centre = parse_price(state["centre"])
        if quote := state["quote"]:
            self.quote = Quote(quote["kind"], self.side_named(quote["side"]), quote["due"])
        self.gathering = state["gathering"]
        low, high = map(parse_price, state["base_range"])
        self._base_range, self._base_until = (low, high), state["base_until"]
