import codecs
import copy
import gzip
import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import MINIMAL, TESTS, ids_in, itayose, misbehaving, report_of

from itayose.properties.gate.baselines.file import read_baseline
from itayose.protocol.errors import InputError, printable
from itayose.protocol.jsontext import BadJson, parse_object, parse_objects, readable
from itayose.protocol.replies import Malformed, read_reply
from itayose.vectors.library import shipped
from itayose.vectors.vector import Vector, checked_vector, read_vector

FROZEN = TESTS / "frozen"
SAMPLE = json.loads((FROZEN / "vector-1.json").read_bytes())
KEYS = st.sampled_from(
    [
        "events",
        "event",
        "id",
        "qty",
        "price",
        "buy",
        "sell",
        "fills",
        "time",
        "kind",
        "symbol",
        "op",
    ]
)
JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.text(max_size=5)
    | st.sampled_from(["trade", "quote", "1.50", "none"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=6),
    max_leaves=12,
)
AS_SAVED = {
    "bom": lambda data: codecs.BOM_UTF8 + data,
    "crlf": lambda data: data.replace(b"\n", b"\r\n") + b"\r\n",
    "utf-16": lambda data: data.decode().encode("utf-16"),
}


def test_the_frozen_vector_opens_whole_and_passes():
    vector = read_vector(FROZEN / "vector-1.json")
    assert (vector.id, len(vector.steps)) == (SAMPLE["id"], len(SAMPLE["steps"]))
    assert report_of("replay", FROZEN / "vector-1.json", "--engine", "oracle")["requests"] == len(
        vector.steps
    )


def test_the_frozen_baseline_still_excuses_its_fault():
    arguments = ["test", "--engine", misbehaving("incoming-price"), "--only", "vectors"]
    report = report_of(*arguments, "--baseline", FROZEN / "baseline-1.json")
    assert (report["verdict"], [each["id"] for each in report["known"]]) == (
        "pass",
        ["core.resting-price/price"],
    )


def test_the_frozen_log_is_judged_whole():
    report = report_of("audit", FROZEN / "log-1.jsonl")
    assert (ids_in(report), report["failures"][0]["line"]) == (["core.resting-price/price"], 6)


@pytest.mark.parametrize("form", AS_SAVED)
def test_files_as_windows_saves_them_read_the_same(form):
    for name in ("vector-1.json", "baseline-1.json", "baseline-2.json", "log-1.jsonl"):
        Path(name).write_bytes(AS_SAVED[form]((FROZEN / name).read_bytes()))
    assert read_vector(Path("vector-1.json")) == read_vector(FROZEN / "vector-1.json")
    for name in ("baseline-1.json", "baseline-2.json"):
        assert read_baseline(name) == read_baseline(str(FROZEN / name))
    Path("log.gz").write_bytes(gzip.compress(Path("log-1.jsonl").read_bytes()))
    assert report_of("audit", "log.gz")["failures"][0]["line"] == 6


def test_a_vector_survives_being_written():
    for vector in shipped()[::7]:
        assert Vector.from_json(json.loads(vector.to_text())) == vector


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{\n"format": 1,\n?}', "line 3"),
        (b'{"title": "\x82\xa0"}', "line 1: not UTF-8"),
        (b"[" * 100_000, "nests more than"),
        (json.dumps(SAMPLE | {"format": 2}).encode(), "needs a later itayose"),
        (json.dumps(SAMPLE | {"id": "../../escape"}).encode(), "$.id"),
        (
            json.dumps(SAMPLE | {"steps": SAMPLE["steps"][1:]}).encode(),
            "step 1: 'new' cannot come before a reset",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_vector_gets_one_message_with_its_place(content, cause):
    Path("bad.json").write_bytes(content)
    result = itayose("replay", "bad.json", "--engine", MINIMAL)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert "bad.json" in result.stderr
    assert cause in result.stderr


@given(st.data())
def test_a_damaged_vector_is_read_or_refused(data):
    document = copy.deepcopy(SAMPLE)
    step = data.draw(st.sampled_from(document["steps"]))
    target = data.draw(st.sampled_from([document, step, step["request"], step.get("expect", step)]))
    target[data.draw(st.sampled_from(sorted(target)))] = data.draw(JSON)
    with suppress(InputError):
        assert checked_vector(document, "here").steps


@given(st.sampled_from(["new", "clock", "book", "board", "auction"]), st.dictionaries(KEYS, JSON))
def test_any_reply_is_refused_or_brought_to_a_settled_form(op, reply):
    with suppress(Malformed):
        once = read_reply(op, reply)
        assert read_reply(op, once) == once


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


@given(st.text())
def test_printable_text_is_one_harmless_line(text):
    assert printable(text).isprintable()
