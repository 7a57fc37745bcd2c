"""The ranges of prices that are in force in a market."""

from dataclasses import dataclass

from itayose.oracle.market import Market
from itayose.oracle.ose.contract import Contract
from itayose.oracle.prices import Band, Price, format_price
from itayose.oracle.tse.bands import renewal_band, sequential_band
from itayose.oracle.tse.close import closing_range
from itayose.oracle.tse.stock import Stock

from .language import Language


@dataclass(frozen=True)
class Range:
    name: str
    """A key of the phrases."""
    band: Band
    centre: Price | None = None

    def described(self, say: Language) -> str:
        ends = say(
            "range",
            name=say(self.name),
            low=format_price(self.band.low),
            high=format_price(self.band.high),
        )
        return ends + (say("around", centre=format_price(self.centre)) if self.centre else "")


def limits_of(market: Market) -> Range | None:
    if not isinstance(market, Stock | Contract) or not market.limits.high.is_finite():
        return None
    return Range(
        "limits",
        market.limits,
        market.today.base if isinstance(market, Stock) else market.bases.base,
    )


def band_of(market: Market, applied: list[str]) -> Range | None:
    """The one that bounds the next trade. `applied` holds the rules of that moment."""
    if isinstance(market, Stock):
        return _in_tokyo(market, applied)
    if not isinstance(market, Contract) or market.legs:
        return None
    product, name = market.product, "dcb"
    dcb = product.dcb
    if market.phase == "pre-close":
        name, dcb = "closing", product.dcb_closing or dcb
    elif market.phase in ("pre-open", "closed") or (market.halt and market.halt.cause != "dcb"):
        name = "opening"
        dcb = (product.dcb_opening or dcb) if market.era.dcb_at_opening else None
    band = market.band(dcb, market.dcb_reference)
    return Range(name, band, market.dcb_reference) if band.high.is_finite() else None


def _in_tokyo(stock: Stock, applied: list[str]) -> Range:
    is_morning = "tse.morning-close" in applied
    if is_morning or "tse.closing-range" in applied or stock.phase == "pre-close":
        centre, band = closing_range(stock, 1 if is_morning else stock.era.closing_intervals)
        return Range("closing", band, centre)
    if any(rule.startswith("tse.sequential-one") for rule in applied):
        return Range("sequential", sequential_band(stock, stock.today.centre))
    return Range("renewal", renewal_band(stock), stock.today.book_centre)
