"""`itayose serve`."""

import json

from support import (
    RESET,
    itayose,
    new,
)


def test_serve_answers_every_line_even_a_bad_one():
    lines = [json.dumps(RESET), "nonsense", '{"op":"dance"}', json.dumps(new("a", "buy", 100.5, 1))]
    replies = [
        json.loads(line) for line in itayose("serve", stdin="\n".join(lines)).stdout.splitlines()
    ]
    assert [next(iter(reply)) for reply in replies] == ["events", "error", "error", "events"]
    assert replies[3]["events"][0]["event"] == "rejected"
