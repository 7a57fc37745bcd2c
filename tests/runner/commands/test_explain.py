"""`itayose explain`, and `replay` of what a user has written."""

from support import itayose, report_of, serving

QUOTE = """reset at 10:00: X stock (reference_price 500, lot 100)
a: sell 100 @ 500
b: buy 100 @ 500
c: sell 100 @ 525
<d>: buy 100 @ 530
"""


def test_each_step_has_its_rule_band_and_board_and_the_guesses_are_marked(tmp_path):
    (file := tmp_path / "quote.txt").write_text(QUOTE + "10:10\n15:26 halt")
    page, saved = tmp_path / "quote.html", tmp_path / "quote.json"
    result = itayose("explain", file, "--html", page, "--out", saved)
    told = " ".join(result.stdout.split())
    assert result.returncode == 0
    for words in ("-> special buy quote 510", "tse.special-quote", "(TSE-GUIDE Q19, Q21, Q22)"):
        assert words in told
    for words in ("500 to 520", "100 (c) 525", "renewal-price=before-move", "Undefined: a halt"):
        assert words in told
    assert "&lt;d&gt;" in page.read_text()
    assert "<d>" not in page.read_text()
    assert report_of("replay", saved, "--engine", "oracle")["verdict"] == "pass"


def test_its_input_is_never_overwritten(tmp_path):
    (file := tmp_path / "quote.txt").write_text(QUOTE)
    assert itayose("explain", file, "--out", file).returncode == 2
    assert file.read_text() == QUOTE


def test_a_wrong_expectation_is_told_even_if_the_engine_meets_it(tmp_path):
    (file := tmp_path / "mine.txt").write_text(
        "reset: X generic (reference_price 100, lot 1, tick 1)\n"
        "a: buy 1 @ 101\nb: sell 1 @ 100\n-> trade 1 @ 100 (a buys from b)"
    )
    assert itayose("explain", file).returncode == 1
    report = report_of("replay", file, "--engine", serving("--fault", "incoming-price"))
    assert report["verdict"] == "pass"
    assert "mine contradicts the oracle" in report["notes"][0]
