"""Reading a reply, whatever an engine puts in it."""

from contextlib import suppress

from hypothesis import given
from hypothesis import strategies as st
from support.json_values import JSON, KEYS

from itayose.protocol.replies import Malformed, read_reply


@given(st.sampled_from(["new", "clock", "book", "board", "auction"]), st.dictionaries(KEYS, JSON))
def test_any_reply_is_refused_or_brought_to_a_settled_form(op, reply):
    with suppress(Malformed):
        once = read_reply(op, reply)
        assert read_reply(op, once) == once
