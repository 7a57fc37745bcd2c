"""Reading JSON from outside, exactly and within limits, and writing it for people to read."""

import json
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any, NoReturn

import orjson

from .errors import InputError

MAX_LINE = 16 * 2**20
LARGEST_FILE = 64 * 2**20
DEEPEST_NESTING = 64
MUCH_TEXT = 4 * 2**20
# Without its digits, a fraction is a point or an exponent just after a colon, comma or bracket.
MARKS_ALIKE = bytes.maketrans(b",[eE", b"::..")
DIGITS_ALIKE = bytes.maketrans(b"123456789", b"0" * 9)
ALL_BUT_BRACKETS_AND_QUOTES = bytes(set(range(256)) - set(b'[{}"'))


class BadJson(ValueError):
    pass


def _refuse(constant: str) -> NoReturn:
    raise BadJson(f"{constant} is not a JSON number")


_decode = json.JSONDecoder(parse_float=Decimal, parse_constant=_refuse).decode


def parse_object(data: bytes | str) -> dict[str, Any]:
    """One JSON object, its fractions as exact decimals."""
    try:
        text = data.decode() if isinstance(data, bytes) else data
        value = _decode(text)
    except UnicodeDecodeError as error:
        raise BadJson(f"it is not UTF-8 (byte {error.start + 1})") from None
    except json.JSONDecodeError as error:
        line = f"line {error.lineno}, " if "\n" in error.doc.strip() else ""
        raise BadJson(f"it is not JSON ({error.msg}: {line}column {error.colno})") from None
    except RecursionError:
        raise BadJson(f"it nests more than {DEEPEST_NESTING} deep") from None
    except BadJson:
        raise
    except (ValueError, InvalidOperation):
        raise BadJson("it holds a number with too many digits") from None
    if not isinstance(value, dict):
        raise BadJson("it is not a JSON object")
    if len(text) > 2 * DEEPEST_NESTING and text.count("[") + text.count("{") > DEEPEST_NESTING:
        _check_depth(value)
    return value


def parse_objects(lines: list[bytes]) -> Iterable[dict[str, Any]]:
    """The same for many lines, with a quicker parser wherever it is sure to be exact."""
    if sum(map(len, lines)) > MUCH_TEXT:
        strings: dict[str, str] = {}
        return (_sharing(parse_object(line), strings) for line in lines)
    joined = b"\n".join(lines)
    has_fraction = b":." in joined.translate(MARKS_ALIKE, b"0123456789- \t\r")
    if not has_fraction and b"0" * 19 not in joined.translate(DIGITS_ALIKE):
        with suppress(orjson.JSONDecodeError, BadJson):
            values = list(map(orjson.loads, lines))
            if set(map(type, values)) == {dict}:
                for line, value in zip(lines, values, strict=True):
                    if len(line) > 2 * DEEPEST_NESTING and _may_nest_too_deep(line):
                        _check_depth(value)
                return values
    return map(parse_object, lines)


def _sharing(value: Any, strings: dict[str, str]) -> Any:
    """Return the value with one copy of each string. A large book's replies repeat most of them."""
    if isinstance(value, dict):
        return {_sharing(key, strings): _sharing(item, strings) for key, item in value.items()}
    if isinstance(value, list):
        return [_sharing(item, strings) for item in value]
    return strings.setdefault(value, value) if isinstance(value, str) else value


def _may_nest_too_deep(line: bytes) -> bool:
    """A list of flat objects, however long, closes each before it opens the next."""
    brackets = line.translate(None, ALL_BUT_BRACKETS_AND_QUOTES)
    return len(brackets.replace(b'""', b"").replace(b"{}", b"")) > DEEPEST_NESTING


def _check_depth(value: object) -> None:
    level = [value]
    for _ in range(DEEPEST_NESTING):
        level = [
            child
            for item in level
            for child in (item.values() if isinstance(item, dict) else item)  # type: ignore[attr-defined]
            if isinstance(child, dict | list)
        ]
        if not level:
            return
    raise BadJson(f"it nests more than {DEEPEST_NESTING} deep")


def read_bytes(path: Path, largest: int = LARGEST_FILE) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(largest + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(data) > largest:
        raise InputError(f"{path}: larger than the limit of {largest >> 20} MiB")
    return data


def decoded(data: bytes, encoding: str, path: Path) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8; save it as UTF-8") from None


def read_object(path: Path) -> dict[str, Any]:
    """A JSON file in UTF-8, with or without a byte-order mark, or in UTF-16 or UTF-32."""
    data = read_bytes(path)
    text = decoded(data, json.detect_encoding(data), path)
    try:
        return parse_object(text)
    except BadJson as error:
        raise InputError(f"{path}: {error}") from None


def compact(value: object) -> str:
    return json.dumps(value, default=str)


def readable(value: object, indent: str = "", one_line: bool = False) -> str:
    """Indented JSON in which each step or reply, and anything short, keeps to one line."""
    flat, inner = compact(value), indent + "  "
    if isinstance(value, dict) and len(flat) > 90:
        rows = [
            f"{compact(k)}: {readable(v, inner, k in ('steps', 'replies'))}"
            for k, v in value.items()
        ]
        return "{\n" + ",\n".join(inner + row for row in rows) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and len(flat) > 90:
        rows = [compact(item) if one_line else readable(item, inner) for item in value]
        return "[\n" + ",\n".join(inner + row for row in rows) + f"\n{indent}]"
    return flat
