"""One table of the config file, read key by key with errors that name the place."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from itayose.oracle.prices import format_price
from itayose.protocol.errors import InputError, printable

PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
PRICE = re.compile(r"[0-9]{1,10}(\.[0-9]{1,6})?")


def expand(template: str, **values: str) -> str:
    return PLACEHOLDER.sub(lambda found: values[found[1]], template)


@dataclass(frozen=True)
class Table:
    """Its errors never quote a value, which may be a password put in the wrong place."""

    path: Path
    values: dict[str, Any]
    prefix: str = ""

    def error(self, key: str, problem: str) -> InputError:
        return InputError(f"{self.path}: '{printable(self.prefix + key, 80)}' {problem}")

    def allow_only(self, keys: Collection[str]) -> None:
        for key in self.values:
            if key not in keys:
                close = get_close_matches(key[:80], keys, n=1)
                hint = f"did you mean '{close[0]}'?" if close else "there are " + ", ".join(keys)
                raise self.error(key, f"is not a known key; {hint}")

    def _get(self, key: str, default: object) -> Any:
        if key not in self.values and default is None:
            raise self.error(key, "is missing")
        return self.values.get(key, default)

    def table(self, key: str) -> "Table":
        if not isinstance(values := self._get(key, {}), dict):
            raise self.error(key, "must be a table")
        return Table(self.path, values, f"{self.prefix}{key}.")

    def tables(self, key: str) -> list["Table"]:
        values = self._get(key, [])
        if not isinstance(values, list) or not all(isinstance(value, dict) for value in values):
            raise self.error(key, "must be a list of tables")
        return [Table(self.path, v, f"{self.prefix}{key}[{n}].") for n, v in enumerate(values, 1)]

    def flag(self, key: str, default: bool) -> bool:
        if not isinstance(value := self._get(key, default), bool):
            raise self.error(key, "must be true or false")
        return value

    def price(self, key: str) -> str:
        """As a string, or a whole number. A TOML float is not exact."""
        value = self._get(key, None)
        if type(value) not in (str, int) or not PRICE.fullmatch(str(value)) or not Decimal(value):
            raise self.error(key, 'must be a price above zero, in quotes, such as "0.5"')
        return format_price(Decimal(value))

    def file(self, key: str) -> Path | None:
        """Relative to the config's own folder."""
        if key not in self.values:
            return None
        if not (path := self.path.parent / self.text(key)).is_file():
            raise self.error(key, "names no file")
        return path

    def text(self, key: str, default: str | None = None) -> str:
        if not is_plain(value := self._get(key, default)):
            raise self.error(key, "must be a string, not empty and with no control character")
        return str(value)

    def texts(self, key: str, default: str | None = None) -> list[str]:
        value = self._get(key, default)
        values = value if isinstance(value, list) else [value]
        if not values or not all(map(is_plain, values)):
            raise self.error(key, "must be one or more strings with no control character")
        return values

    def choice(self, key: str, choices: Collection[str], default: str | None = None) -> str:
        if not isinstance(value := self._get(key, default), str) or value not in choices:
            raise self.error(key, "must be " + " or ".join(f'"{choice}"' for choice in choices))
        return value

    def whole(self, key: str, low: int, high: int, default: int | None = None) -> int:
        if type(value := self._get(key, default)) is not int or not low <= value <= high:
            raise self.error(key, f"must be a whole number from {low} to {high}")
        return value

    def seconds(self, key: str, longest: int) -> float:
        if type(value := self._get(key, 0)) not in (int, float) or not 0 <= value <= longest:
            raise self.error(key, f"must be a number of seconds from 0 to {longest}")
        return float(value)

    def template(self, key: str, names: Collection[str], default: str | None = None) -> str:
        value = self.text(key, default)
        if not set(PLACEHOLDER.findall(value)).issubset(names):
            allowed = ", ".join(f"{{{name}}}" for name in names) or "none"
            raise self.error(key, f"has an unknown placeholder; it may have {allowed}")
        return value


def is_plain(value: object) -> bool:
    return isinstance(value, str) and value != "" and value.isprintable()
