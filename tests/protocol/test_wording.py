from itayose.protocol.wording import describe_request


def test_nested_terms_read_as_words_and_not_as_python():
    terms = {"central": True, "limit_widths": ["10", "15"], "sessions": [{"name": "day"}]}
    reset = {"op": "reset", "instruments": [{"symbol": "X", "product": "topix-future", **terms}]}
    assert describe_request(reset) == (
        "reset: X topix-future (central true, limit_widths [10, 15], sessions [(name day)])"
    )
