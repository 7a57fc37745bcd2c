"""Reading a TOML file from outside."""

import tomllib
from pathlib import Path
from typing import Any

from itayose.protocol.errors import InputError, printable
from itayose.protocol.jsontext import decoded, read_bytes

LARGEST_FILE = 2**20


def read_toml(path: Path) -> dict[str, Any]:
    data = read_bytes(path, LARGEST_FILE)
    encoding = "utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    text = decoded(data, encoding, path)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not TOML: {printable(error)}") from None
