"""Checking a document against one of the shipped JSON Schemas."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match
from referencing import Registry, Resource

from itayose.protocol.errors import printable

FOLDER = Path(__file__).parent / "schemas"


@cache
def validator(name: str) -> Any:
    schemas = {path.name: json.loads(path.read_bytes()) for path in FOLDER.glob("*.schema.json")}
    registry: Registry[Any] = Registry().with_resources(
        (schema["$id"], Resource.from_contents(schema)) for schema in schemas.values()
    )
    return Draft202012Validator(schemas[f"{name}.schema.json"], registry=registry)


def problem(name: str, document: Any) -> str | None:
    """What is wrong with `document`, and where in it."""
    error = best_match(validator(name).iter_errors(document))
    return None if error is None else printable(f"at {error.json_path}: {error.message}")
