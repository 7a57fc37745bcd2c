"""The command line against venues whose trading day is driven by a control."""

import pytest
from support import report_of
from support.fix_mock.control import ClockControl, PhaseControl, SwitchControl
from support.fix_mock.front import mock_front
from support.fix_mock.habits import Habits
from support.fix_mock.markets import EXCHANGE, MEMBERS, WHOLE_DAY, faulty
from support.fix_mock.venue import Venue

TOKYO = {"rulebooks": ["tse-2025"], "tags": MEMBERS}
OPENINGS = ["limit", "market", "cancel", "auction"]
STOCK = {"product": "stock", "reference_price": "2500"}
LISTED = Habits(listed=[{"symbol": "7203", "tick": "1", "lot": 100, "instrument": STOCK}])


def run(folder, control, scenarios, **keys):
    flags = ["--only", "fuzz", "--scenarios", scenarios, "--fail-fast"]
    with mock_front(control.venue, folder) as site:
        return site.test(*flags, control=control, **TOKYO | keys)


def replies_checked(result, campaign):
    [case] = [case for case in result.report["cases"] if case["id"].endswith(campaign)]
    return case["requests"]


def test_a_control_that_reports_no_phases_or_quotes_passes_and_says_so(tmp_path):
    result = run(tmp_path, ClockControl(Venue(EXCHANGE), tells=()), 8, features=WHOLE_DAY)
    assert result.status == 0, result.said
    assert "phases untested" in result.report["scope"]
    assert "quotes untested" in result.report["scope"]
    assert replies_checked(result, "session") > 100


@pytest.mark.parametrize(
    ("make_engine", "failures"),
    [(EXCHANGE, 0), (faulty("tse-tie-goes-to-lowest"), 1)],
    ids=["right", "faulty"],
)
@pytest.mark.parametrize("can_reset", [True, False])
def test_a_control_with_no_clock_gets_opening_auctions(tmp_path, can_reset, make_engine, failures):
    if can_reset:
        control = PhaseControl(Venue(make_engine))
    else:
        control = SwitchControl(Venue(make_engine, LISTED), "tse-2025")
    result = run(tmp_path, control, 3, features=OPENINGS)
    assert (result.status, len(result.failures)) == (failures, failures), result.said
    assert all(id.startswith("itayose.") for id in result.failures)
    assert replies_checked(result, "auction") > (0 if failures else 10)
    assert can_reset or control.venue.resting() == []


def test_a_control_that_gives_an_error_gives_no_verdict(tmp_path):
    class CannotHalt(ClockControl):
        def answer(self, request):
            return ({"error": "no way"}, []) if request["op"] == "halt" else super().answer(request)

    result = run(tmp_path, CannotHalt(Venue(EXCHANGE)), 100, features=WHOLE_DAY)
    assert (result.status, result.failures) == (2, [])
    assert "the control failed at 'halt': it says: no way" in result.said


def test_a_control_that_dies_gives_no_verdict(tmp_path):
    with mock_front(Venue(EXCHANGE), tmp_path) as site:
        result = site.test(control="exec:sh -c 'echo no licence >&2'", features=WHOLE_DAY, **TOKYO)
    assert (result.status, result.failures) == (2, [])
    assert "the control failed at 'reset'" in result.said
    assert "no licence" in result.said


def test_a_run_recorded_over_fix_passes_its_audit(tmp_path):
    control, log = ClockControl(Venue(EXCHANGE), tells=()), tmp_path / "run.jsonl"
    with mock_front(control.venue, tmp_path) as site:
        flags = ["--case", "probe-tse-2025-closing-centre", "--record", log]
        assert site.test(*flags, control=control, **TOKYO, features=WHOLE_DAY).status == 0
    report = report_of("audit", log)
    assert (report["verdict"], report["requests"]) == ("pass", 4)
    assert "quotes untested" in report["scope"]
