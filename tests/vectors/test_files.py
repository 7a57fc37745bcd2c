import copy
import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import MINIMAL, TESTS, itayose
from support.json_values import JSON

from itayose.protocol.errors import InputError
from itayose.vectors.library import shipped
from itayose.vectors.vector import Vector, checked_vector

FROZEN = TESTS / "frozen"
SAMPLE = json.loads((FROZEN / "vector-1.json").read_bytes())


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
