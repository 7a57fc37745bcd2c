"""What an audit needs of the FIX config. Its other keys may be there, and are not read."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import cast

from itayose.oracle.exchange import Oracle
from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import Instrument
from itayose.oracle.timeline import TIMELINE
from itayose.protocol.errors import printable
from itayose.vectors.tomltext import read_toml

from ..conditions import Conditions
from ..config import BEGIN_STRINGS, KEYS, PLAIN, read_readings, read_rulebooks
from ..table import Table
from ..tags import read_conditions, read_tags


@dataclass(frozen=True)
class LogConfig:
    engine: str
    """Its comp id."""
    instruments: dict[str, Instrument]
    rulebooks: dict[str, list[str]]
    """For each symbol, those that take its instrument, the latest first."""
    readings: dict[str, str]
    conditions: Conditions
    member_tag: int | None

    def rulebook_of(self, symbol: str, day: date) -> str:
        own = self.rulebooks[symbol]
        begun = (id for id in own if id == PLAIN or (TIMELINE[id].first_day or day) <= day)
        return next(begun, own[-1])


def read_log_config(path: Path) -> LogConfig:
    table = Table(path, read_toml(path))
    table.allow_only(KEYS)
    version, named = BEGIN_STRINGS[table.choice("version", BEGIN_STRINGS)], read_rulebooks(table)
    if not (symbols := table.tables("symbols")):
        raise table.error("symbols", "must list the symbols to judge, each with its 'instrument'")
    instruments = {symbol.text("symbol"): _instrument(symbol) for symbol in symbols}
    tags = read_tags(table.table("tags"))
    members = (
        tag for tag, text in (tags["order"] | tags["new"]).items() if "{member}" in str(text)
    )
    return LogConfig(
        table.text("target_comp_id"),
        instruments,
        {each.text("symbol"): _rulebooks(each, _instrument(each), named) for each in symbols},
        read_readings(table.table("readings"), named),
        read_conditions(table.table("conditions"), version),
        next((_holder(tag, (tags["order"] | tags["new"])[tag]) for tag in members), None),
    )


def _holder(tag: int, value: object) -> int:
    """The tag that holds the member, which may be inside a repeating group."""
    for entry in value if isinstance(value, list) else ():
        for inner, text in entry.items():
            if "{member}" in str(text):
                return _holder(inner, text)
    return tag


def _instrument(symbol: Table) -> Instrument:
    lot = {"lot": symbol.values["lot"]} if "lot" in symbol.values else {}
    if "instrument" in symbol.values or "tick" not in symbol.values:
        if not (terms := symbol.table("instrument").values):
            raise symbol.error("instrument", "is missing")
    else:
        terms = {
            "product": "generic",
            **dict.fromkeys(("tick", "reference_price"), symbol.price("tick")),
        }
    return cast(Instrument, {"symbol": symbol.text("symbol"), **lot, **terms})


def _rulebooks(symbol: Table, instrument: Instrument, named: list[str]) -> list[str]:
    fitting, problem = [], ""
    for rulebook in (id for id in (*TIMELINE, PLAIN) if id in named):
        reset = {"op": "reset", "rulebook": rulebook, "time": "2025-06-02T07:00:00"}
        try:
            Oracle().answer(reset | {"instruments": [instrument]})
            fitting.append(rulebook)
        except BadRequest as error:
            problem = f"is wrong for {rulebook}: {printable(error)}"
    if not fitting:
        raise symbol.error("instrument", problem)
    return fitting
