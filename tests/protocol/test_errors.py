"""Text from outside, as a message shows it."""

from hypothesis import given
from hypothesis import strategies as st

from itayose.protocol.errors import printable


@given(st.text())
def test_printable_text_is_one_harmless_line(text):
    assert printable(text).isprintable()
