"""Parsing and writing JSON."""

import json
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.json_values import JSON, KEYS

from itayose.protocol.jsontext import BadJson, parse_object, parse_objects, readable


@given(st.binary(max_size=40) | st.text('{}[]":,0e9.-NaInfity', max_size=30).map(str.encode))
def test_any_bytes_parse_to_an_object_or_are_refused(data):
    with suppress(BadJson):
        assert isinstance(parse_object(data), dict)


@given(st.dictionaries(KEYS, JSON | st.floats(allow_nan=False, allow_infinity=False)))
def test_the_quick_parser_agrees_with_the_exact_one(value):
    line = json.dumps(value).encode()
    assert repr(list(parse_objects([line]))) == repr([parse_object(line)])


@given(st.dictionaries(KEYS, JSON))
def test_readable_json_is_still_json(value):
    assert json.loads(readable(value)) == value


def test_nesting():
    assert parse_object('{"a":' * 64 + "1" + "}" * 64)
    with pytest.raises(BadJson, match="nests more than 64 deep"):
        parse_object('{"a":' * 65 + "1" + "}" * 65)


def test_very_many_replies_read_the_same_and_share_their_strings(monkeypatch):
    lines = [b'{"events":[{"id":"order-1","price":1.50,"qty":2}]}'] * 2
    usual = list(parse_objects(lines))
    monkeypatch.setattr("itayose.protocol.jsontext.MUCH_TEXT", 0)
    one, other = parse_objects(lines)
    assert [one, other] == usual
    assert one["events"][0]["id"] is other["events"][0]["id"]
