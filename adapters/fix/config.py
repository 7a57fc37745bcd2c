"""The TOML file that says how to reach an acceptor, and what to declare on its behalf."""

import os
import ssl
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import cast

from itayose.oracle.exchange import Oracle
from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import Instrument
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.protocol.errors import printable
from itayose.protocol.features import CORE_FEATURES, FEATURES
from itayose.vectors.tomltext import read_toml

from ..engine_scope import EngineScope
from ..gateway import Listed
from ..limits import Limits
from . import conditions
from .table import Table, is_plain
from .tags import Tags, read_conditions, read_tags
from .vocabulary import MANAGED, Tag
from .wire import Fields

PLAIN = "price-time"
BEGIN_STRINGS = {
    "FIX.4.2": "FIX.4.2",
    "FIX.4.4": "FIX.4.4",
    "FIX.5.0SP2": "FIXT.1.1",
    "FIXT.1.1": "FIXT.1.1",
}
BARRIERS = ("test-request", "cancel", "order")
CONTROL_FORMS = "must be exec:COMMAND or tcp://HOST:PORT"
BY_FIX_ALONE = (*(feature for feature in CORE_FEATURES if feature != "book"), "core-stop")
NOT_IN_FIX = (
    "strategy",
    "j-net",
    "mass-cancel",
    "self-trade",
    "ose-self-trade",
    "integer-ids",
    "no-member",
    "terms",
)
LOGIN_KEYS = ("sender_comp_id", "port", "username_env", "password_env")
# fmt: off
KEYS = (
    *LOGIN_KEYS, "host", "version", "target_comp_id", "heartbeat", "password_tag", "name",
    "omits", "products", "unreported",
    "engine_version", "features", "readings", "symbol", "barrier", "settle", "tags", "limits",
    "symbols", "control", "rulebooks", "conditions", "second", "tls", "rate",
)
# fmt: on


@dataclass(frozen=True)
class Login:
    senders: list[str]
    port: int
    credentials: Fields = field(repr=False)


@dataclass(frozen=True)
class Tls:
    context: ssl.SSLContext
    server_name: str


@dataclass(frozen=True, kw_only=True)
class Config:
    path: Path
    host: str
    version: str
    """As BeginString has it."""
    logins: list[Login]
    """One; or one for the buys and one for the sells."""
    target: str
    heartbeat: int
    tls: Tls | None
    name: str
    engine_version: str
    rulebooks: list[str]
    features: list[str]
    readings: dict[str, str]
    limits: Limits
    scope: EngineScope
    symbol: str
    symbols: list[Listed]
    control: str | None
    barrier: str | None
    """None leaves it to the set-up check."""
    settle: float
    rate: float
    """The most requests a second, or 0 for any number."""
    tags: dict[str, Tags]
    conditions: conditions.Conditions

    @property
    def has_a_clock(self) -> bool:
        return "session" in self.features


def read_config(path: Path) -> Config:
    table = Table(path, read_toml(path))
    table.allow_only(KEYS)
    host, target = table.text("host"), table.text("target_comp_id")
    version = BEGIN_STRINGS[table.choice("version", BEGIN_STRINGS)]
    rulebooks = read_rulebooks(table)
    if rulebooks != [PLAIN] and "control" not in table.values:
        raise table.error("control", "is needed for a Tokyo or Osaka rulebook")
    config = Config(
        path=path,
        host=host,
        version=version,
        logins=_logins(table),
        target=target,
        heartbeat=table.whole("heartbeat", 1, 3600, default=30),
        tls=_tls(table, host),
        name=table.text("name", default=target),
        engine_version=table.text("engine_version", default="unknown"),
        rulebooks=rulebooks,
        features=_features(table),
        scope=_scope(table),
        readings=read_readings(table.table("readings"), rulebooks),
        limits=_limits(table),
        symbol=_symbol(table),
        symbols=[_listed(listed, rulebooks) for listed in table.tables("symbols")],
        control=_control(table),
        barrier=table.choice("barrier", BARRIERS) if "barrier" in table.values else None,
        rate=table.whole("rate", 1, 10**6) if "rate" in table.values else 0,
        settle=table.seconds("settle", longest=60),
        tags=read_tags(table.table("tags")),
        conditions=read_conditions(table.table("conditions"), version),
    )
    _check_together(config, table)
    return config


def _check_together(config: Config, table: Table) -> None:
    features, symbols = set(config.features), config.symbols
    if "market-to-limit" in features and "market-to-limit" not in config.conditions:
        raise table.error("conditions.market-to-limit", "is needed: FIX 4.2 has no such OrdType")
    if config.rulebooks != [PLAIN] and not features & {"session", "auction", "limit-auction"}:
        raise table.error("features", "must hold session or auction, for a venue's rulebook")
    first, *second = [(login.senders, login.port) for login in config.logins]
    if first in second and len(first[0]) == 1:
        raise table.error("second.sender_comp_id", "must differ from the first session's")
    if (config.control or symbols) and any(len(login.senders) > 1 for login in config.logins):
        shared = "a control" if config.control else "listed symbols"
        raise table.error("sender_comp_id", f"must be one id: workers cannot share {shared}")
    if "symbols" not in table.values:
        return
    if "symbol" in table.values:
        raise table.error("symbol", "cannot be given with 'symbols'")
    if not symbols or len({symbol.symbol for symbol in symbols}) < len(symbols):
        raise table.error("symbols", "must list one or more, each once")
    if "core-stop" in features and not config.has_a_clock:
        raise table.error("features", "cannot hold core-stop: a listed symbol keeps its last price")
    for listed in symbols:
        if config.limits.exceeded_by({"price": listed.tick, "qty": listed.lot}):
            raise table.error("symbols", "has a tick or a lot that is past 'limits'")
        if listed.instrument and config.has_a_clock:
            raise table.error("symbols", "cannot give a product: with session, the reset sets it")


def _logins(table: Table) -> list[Login]:
    port = table.whole("port", 1, 65535)
    password_tag = table.whole("password_tag", 1, 999_999, default=Tag.Password.value)
    if password_tag in MANAGED - {Tag.Password, Tag.RawData}:
        raise table.error("password_tag", "names a tag that the transport manages")
    second = table.table("second")
    second.allow_only(LOGIN_KEYS)
    return [
        Login(
            each.texts("sender_comp_id"),
            each.whole("port", 1, 65535, default=port),
            _credentials(each, password_tag),
        )
        for each in ([table, second] if "second" in table.values else [table])
    ]


def _credentials(table: Table, password_tag: int) -> Fields:
    credentials: Fields = []
    for key, tag in (("username_env", Tag.Username), ("password_env", password_tag)):
        if key in table.values:
            value = os.environ.get(table.text(key), "")
            if not is_plain(value):
                problem = "holds a control character" if value else "is empty or not set"
                raise table.error(key, f"names an environment variable that {problem}")
            credentials.append((tag, value))
    return credentials


def _tls(outer: Table, host: str) -> Tls | None:
    given = outer.values.get("tls", False)
    if given is False:
        return None
    table = Table(outer.path, {}) if given is True else outer.table("tls")
    table.allow_only(("ca_file", "cert_file", "key_file", "server_name", "verify"))
    try:
        context = ssl.create_default_context(cafile=table.file("ca_file"))
    except ssl.SSLError:
        raise table.error("ca_file", "holds no certificate in PEM form") from None
    if not table.flag("verify", default=True):
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    if "key_file" in table.values and "cert_file" not in table.values:
        raise table.error("cert_file", "is missing")
    if certificate := table.file("cert_file"):
        try:
            # With no password to give, OpenSSL would prompt for one.
            context.load_cert_chain(certificate, table.file("key_file"), password="")
        except ssl.SSLError:
            raise table.error("cert_file", "and its key must be an unencrypted PEM pair") from None
    return Tls(context, table.text("server_name", default=host))


def _control(table: Table) -> str | None:
    if "control" not in table.values:
        return None
    if not (control := table.text("control")).startswith(("exec:", "tcp://")):
        raise table.error("control", CONTROL_FORMS)
    return control


def read_rulebooks(table: Table) -> list[str]:
    rulebooks = table.texts("rulebooks", default=PLAIN)
    known = [id for id, rulebook in RULEBOOKS.items() if rulebook.venue]
    if not set(rulebooks).issubset(known):
        raise table.error("rulebooks", f"may hold {', '.join(known)}")
    return rulebooks


def _features(table: Table) -> list[str]:
    features = table.texts("features")
    with_control = [feature for feature in (*FEATURES, "restart") if feature not in NOT_IN_FIX]
    allowed = with_control if "control" in table.values else BY_FIX_ALONE
    if "limit" not in features or not set(features).issubset(allowed):
        more = "; the others need a 'control'" * ("control" not in table.values)
        raise table.error(
            "features", f"must hold limit, and may hold {', '.join(allowed[1:])}{more}"
        )
    return features


def _scope(table: Table) -> EngineScope:
    try:
        return EngineScope.read(table.values)
    except BadRequest as error:
        key, problem = str(error).split(" ", 1)
        raise table.error(key.strip("'"), problem) from None


def read_readings(table: Table, rulebooks: list[str]) -> dict[str, str]:
    points = {
        name: point
        for point in OPEN_POINTS.values()
        for rulebook in set(point.rulebooks).intersection(rulebooks)
        for name in (point.id, f"{rulebook}:{point.id}")
    }
    table.allow_only(sorted(points))
    return {name: table.choice(name, points[name].readings) for name in table.values}


def _limits(outer: Table) -> Limits:
    table = outer.table("limits")
    table.allow_only(vars(Limits()))
    try:
        return Limits.read(table.values)
    except BadRequest as error:
        raise outer.error("limits", f"is wrong: {error}") from None


def _symbol(table: Table) -> str:
    template = table.template("symbol", ("fresh", "tick", "lot"), default="{fresh}")
    if "{fresh}" not in template:
        raise table.error("symbol", "must hold {fresh}; for a fixed list, give 'symbols'")
    return template


def _listed(table: Table, rulebooks: list[str]) -> Listed:
    table.allow_only(("symbol", "tick", "lot", "lowest", "highest", "instrument"))
    tick, lot = table.price("tick"), table.whole("lot", 1, 10**9)
    lowest, highest = (table.price(k) if k in table.values else None for k in ("lowest", "highest"))
    for key, price in (("lowest", lowest), ("highest", highest)):
        if price and Decimal(price) % Decimal(tick):
            raise table.error(key, "must be on a tick")
    if highest and Decimal(highest) < Decimal(lowest or 0) + 10 * Decimal(tick):
        raise table.error("highest", "must leave room for ten ticks or more")
    symbol, instrument = table.text("symbol"), None
    if "instrument" in table.values:
        terms = table.table("instrument").values
        instrument = cast(Instrument, {"lot": lot, **terms, "symbol": symbol})
        for rulebook in set(rulebooks) - {PLAIN}:
            try:
                Oracle().answer(
                    {"op": "reset", "rulebook": rulebook, "instruments": [instrument]}
                    | {"time": "2025-06-02T08:30:00"}
                )
            except BadRequest as error:
                raise table.error(
                    "instrument", f"is wrong for {rulebook}: {printable(error)}"
                ) from None
    return Listed(symbol, tick, lot, lowest, highest, instrument)
