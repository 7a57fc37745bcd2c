"""The messages' types and the JSON Schemas say the same."""

import json
from types import NoneType, UnionType
from typing import Literal, NotRequired, Union, get_args, get_origin, get_type_hints, is_typeddict

import pytest

from itayose.oracle import messages
from itayose.vectors.schema import FOLDER

REQUEST, REPLY = (
    json.loads((FOLDER / f"{name}.schema.json").read_text()) for name in ("request", "reply")
)
JSON_TYPES = {str: "string", int: "integer", bool: "boolean", dict: "object", list: "array"}
ONLY_IN_EXPECTATIONS = {"pools", "group"}


def of_type(hint, path=""):
    """Each path in a message, with each JSON type or literal value that may stand there."""
    origin, arguments = get_origin(hint), get_args(hint)
    if is_typeddict(hint):
        for key, each in get_type_hints(hint).items():
            if key not in ONLY_IN_EXPECTATIONS and not path.endswith(".orders[]"):
                yield from of_type(each, f"{path}.{key}")
    elif origin in (Union, UnionType):
        for argument in arguments:
            yield from of_type(argument, path) if argument is not NoneType else ()
    elif origin is Literal:
        yield from ((path, JSON_TYPES[type(value)], value) for value in arguments)
    elif origin is list:
        yield from of_type(arguments[0], f"{path}[]")
    else:
        yield path, JSON_TYPES[origin or hint], None


def of_schema(node, root, path=""):
    if "$ref" in node:
        yield from of_schema(root["$defs"][node["$ref"].rpartition("/")[2]], root, path)
    for each in (*node.get("allOf", ()), *node.get("anyOf", ()), node.get("then")):
        yield from of_schema(each, root, path) if each else ()
    for key, each in node.get("properties", {}).items():
        if not path.endswith(".orders[]"):
            yield from of_schema(each, root, f"{path}.{key}")
    if "items" in node:
        yield from of_schema(node["items"], root, f"{path}[]")
    for value in node.get("enum", [node.get("const")]):
        yield from [(path, JSON_TYPES[type(value)], value)] if value is not None else ()
    is_leaf = not {"properties", "items", "required"} & node.keys()
    if is_leaf and node.get("type") not in (None, "null", "number"):
        yield path, node["type"], None


def assert_in_step(typed, described):
    """A type may be a plain string where the schema lists the values, but lists no others."""
    typed, described = set(typed), set(described)
    assert {each[:2] for each in typed} == {each[:2] for each in described}
    listed = {path for path, _, value in typed if value is not None}
    assert {each for each in typed if each[0] in listed} == {
        each for each in described if each[0] in listed
    }


def test_requests():
    assert_in_step(of_type(messages.Request), of_schema(REQUEST, REQUEST))


def test_an_order_in_an_auction_is_a_new_request():
    assert set(of_schema(REQUEST["$defs"]["order"], REQUEST)) <= set(of_schema(REQUEST, REQUEST))


MARKS = (".notes", ".undefined", ".open_points")


def test_replies():
    schema = {"anyOf": [REPLY["$defs"][name] for name in ("book", "board", "auction", "terms")]}
    typed = (
        each for each in of_type(messages.Reply) if not each[0].startswith((".events", *MARKS))
    )
    assert_in_step(typed, of_schema(schema, REPLY))


EVENT_SCHEMAS = {
    each["if"]["properties"]["event"]["enum"][0]: each["then"]
    for each in REPLY["$defs"]["event"]["allOf"]
}
EVENT_TYPES = {get_args(get_type_hints(t)["event"])[0]: t for t in get_args(messages.Event)}


def test_the_kinds_of_event():
    assert EVENT_TYPES.keys() - {"cross"} == EVENT_SCHEMAS.keys()


@pytest.mark.parametrize("kind", EVENT_SCHEMAS)
def test_each_event(kind):
    hints = get_type_hints(EVENT_TYPES[kind], include_extras=True)
    typed = (e for e in of_type(EVENT_TYPES[kind]) if e[0] not in (".event", ".time", ".reason"))
    assert_in_step(typed, of_schema(EVENT_SCHEMAS[kind], REPLY))
    may_be_absent = {
        key
        for key, hint in hints.items()
        if get_origin(hint) is NotRequired or NoneType in get_args(hint)
    }
    assert hints.keys() - may_be_absent - {"event"} == set(EVENT_SCHEMAS[kind]["required"])
