"""One contract's terms: its product's, with whatever the instrument overrides."""

from ..prices import ONE, parse_price, percent
from ..tape import Message
from ..timetable import Session
from .products import JGB_HOURS, SECURITIES_DCB, TOPIX_OPTION_LIMIT, Era, ladder_of, product_of

_NO_CANCEL = ("nikkei225-future", "nikkei225-mini", "topix-future")
_AUCTION_BANDS_2024 = {"opening": "3", "closing": "1.5"}


class Terms:
    def __init__(self, era: Era, spec: Message) -> None:
        self.era, self.spec = era, spec
        self.name: str = spec["product"]
        self.underlying, _, self.kind = self.name.rpartition("-")
        self.is_jgb = self.underlying.startswith("jgb")
        self.is_securities = self.underlying == "securities"
        self.is_dividend = self.underlying.endswith("-dividend")
        self.ladder = ladder_of(era, spec)
        self.has_no_cancel_minutes = era.year >= 2024 and self.name in _NO_CANCEL

        product = product_of(era, self.name)
        self._limits: list[str] = spec.get("limit_widths") or product.limits.split()
        self._dcb: str = spec.get("dcb_width", product.dcb)
        if not self._limits or not (self._dcb or self.is_securities):
            raise ValueError(f"{self.name} needs its limits and DCB width")
        self.midpoint = product.midpoint
        if "dcb_reference" in spec:
            self.midpoint = spec["dcb_reference"] == "midpoint"

        index_option = self.kind == "option" and not (self.is_jgb or self.is_securities)
        self.dcb_seconds = 60 if era.year == 2011 else 15 if index_option else 30

    def amount(self, field: str, default: int) -> int:
        return parse_price(self.spec[field]) if field in self.spec else default

    def sessions(self) -> tuple[Session, ...]:
        if "sessions" in self.spec:
            rows = self.spec["sessions"]
            return tuple(Session(*(row[field] for field in Session._fields)) for row in rows)
        if self.is_jgb:
            return JGB_HOURS
        return self.era.securities_hours if self.is_securities else self.era.index_hours

    def has_stage(self, stage: int) -> bool:
        return stage < len(self._limits) or self._limits[-1].startswith("+")

    def limit_width(self, base: int, stage: int) -> int:
        limits = self._limits
        if limits[-1].startswith("+"):
            return parse_price(limits[0]) + stage * parse_price(limits[-1])
        text = limits[stage]
        if not text.endswith("%"):
            return parse_price(text)
        rate = text[:-1]
        if self.era.year >= 2024 and self.name == "topix-option":
            rate = str(TOPIX_OPTION_LIMIT.at(base) // ONE + 3 * stage)
        if self.is_securities:
            base = self.amount("underlying_price", base)
        return percent(rate, self.amount("limit_base", base))

    def dcb_width(self, reference: int, moment: str = "zaraba") -> int:
        """`moment` is opening, zaraba or closing."""
        text = self._dcb
        if text.endswith("%"):
            rates = _AUCTION_BANDS_2024 if self.era.year >= 2024 else {}
            return percent(rates.get(moment, text[:-1]), reference)
        if text == "ticks":
            return 10 * self.ladder.tick_at(reference)  # dcb-ticks=reference-size
        return parse_price(text or "0") or SECURITIES_DCB.at(self.amount("underlying_price", 0))
