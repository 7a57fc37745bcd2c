"""One contract's terms: its product's, with whatever the instrument overrides."""

from ..prices import format_price, parse_price, percent
from ..tape import Message
from ..timetable import Session
from .products import SECURITIES_DCB, Era, Hours, ladder_of, product_of

# By JPX's list, which is older than the micro and Pocket Gold
_NO_CANCEL = {
    *("nikkei225-future", "nikkei225-mini", "nikkei225-micro", "topix-future"),
    *("gold-future", "gold-mini", "platinum-future", "platinum-mini", "silver-future"),
    *("palladium-future", "corn-future", "soybean-future", "azuki-future", "cme-petroleum-future"),
}
_RUBBERS = ("rss3", "tsr20", "shanghai-rubber")
_COMMODITIES = {
    *("gold", "platinum", "silver", "palladium", *_RUBBERS),
    *("corn", "soybean", "azuki", "cme-petroleum"),
}
_MOMENTS = ("opening", "zaraba", "closing")
_TIER_STEP, _TIER_STAGES = "3", 3  # a tiered limit widens twice, by three points each time
_NARROW_TICKS = 5  # quotes this close give a midpoint where no `max_spread` is stated


class Terms:
    def __init__(self, era: Era, spec: Message) -> None:
        self.era, self.spec = era, spec
        self.name: str = spec["product"]
        self.product = product_of(era, self.name)
        underlying, _, self.kind = self.name.rpartition("-")
        self.underlying = underlying.removesuffix("-mini")  # mini options are on the same index
        self.is_jgb = self.underlying.startswith("jgb")
        self.is_securities = self.underlying == "securities"
        self.is_dividend = self.underlying.endswith("-dividend")
        self.is_vi = self.underlying == "nikkei-vi"
        self.is_commodity = self.underlying in _COMMODITIES
        self.has_short_night = self.is_vi or self.underlying in _RUBBERS
        if self.is_securities:
            self.underlying = self._security()
        self.ladder = ladder_of(era, spec)
        self.has_no_cancel_minutes = era.year >= 2024 and self.name in _NO_CANCEL
        self.is_rate = self.is_jgb or self.underlying == "tona"
        self.trades_holidays = era.year >= 2024 and not (self.is_rate or self.is_securities)

        index_option = self.kind == "option" and not (self.is_jgb or self.is_securities)
        self._limits: list[str] = spec.get("limit_widths") or self.product.limits.split()
        if not (self._limits or self.product.limit_tiers):
            raise ValueError(f"{self.name} needs limit_widths")
        if index_option and not ("limit_base" in spec or "limit_widths" in spec):
            raise ValueError(f"{self.name} needs limit_base or limit_widths")

        self._dcb = dict(zip(_MOMENTS, self._dcb_widths(), strict=False))
        self.dcb_seconds = 60 if era.year == 2011 else 15 if index_option else 30
        self.midpoint = self.product.midpoint
        if "dcb_reference" in spec:
            self.midpoint = spec["dcb_reference"] == "midpoint"

    def _security(self) -> str:
        """What tells one security from another: its name, or failing that its price."""
        if "underlying" in self.spec:
            return f"security named {self.spec['underlying']}"
        return f"security at {self.amount('underlying_price', 0)}"

    def _dcb_widths(self) -> list[str]:
        widths: list[str] = (
            self.spec.get("dcb_widths") or self.spec.get("dcb_width", self.product.dcb).split()
        )
        if not widths and self.is_securities and self.era.year == 2014:
            widths = [format_price(SECURITIES_DCB.at(self.amount("underlying_price", 0)))]
        if not (widths or self.product.dcb_tiers):
            raise ValueError(f"{self.name} needs dcb_width or dcb_widths")
        return widths * len(_MOMENTS) if len(widths) == 1 else widths

    def amount(self, field: str, default: int) -> int:
        return parse_price(self.spec[field]) if field in self.spec else default

    def sessions(self) -> Hours:
        if "sessions" in self.spec:
            rows = self.spec["sessions"]
            return tuple(Session(*(row[field] for field in Session._fields)) for row in rows)
        if self.is_rate:
            return self.era.jgb_hours
        if self.has_short_night:
            return self.era.vi_hours
        return self.era.securities_hours if self.is_securities else self.era.index_hours

    def has_stage(self, stage: int) -> bool:
        if not self._limits:
            return stage < _TIER_STAGES
        return stage < len(self._limits) or self._limits[-1].startswith("+")

    def limit_width(self, base: int, stage: int) -> int:
        limits, tiers = self._limits, self.product.limit_tiers
        if tiers and not limits:
            normal = self._limit_share(format_price(tiers.at(base)), base)
            return normal + stage * self._limit_share(_TIER_STEP, base)
        if limits[-1].startswith("+"):
            return parse_price(limits[0]) + stage * parse_price(limits[-1])
        text = limits[stage]
        return self._limit_share(text[:-1], base) if text.endswith("%") else parse_price(text)

    def _limit_share(self, rate: str, base: int) -> int:
        if self.is_securities:
            base = self.amount("underlying_price", base)
        width, unit = percent(rate, self.amount("limit_base", base)), self.product.limit_unit
        return width - width % parse_price(unit) if unit else width

    def dcb_width(self, reference: int, moment: str = "zaraba") -> int:
        """`moment` is opening, zaraba or closing."""
        if not self._dcb and self.product.dcb_tiers:
            return self.product.dcb_tiers.at(reference)
        text = self._dcb[moment]
        if text.endswith("%"):
            return percent(text[:-1], reference)
        if text.endswith("t"):
            return int(text[:-1]) * self.ladder.tick_at(reference)  # dcb-ticks=reference-size
        return parse_price(text)

    def gives_midpoint(self, bid: int, ask: int) -> bool:
        return ask - bid <= self.amount("max_spread", _NARROW_TICKS * self.ladder.tick_at(bid))
