"""`itayose probe`."""

import json

import pytest
from support import itayose, serving, some_readings

from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.rulebooks import RULEBOOKS

MASKED_BY = {
    # Where every other amendment loses its place, a restated price has nothing left to decide.
    "amend-restated-price": {"amend-reduction": "loses", "amend-no-change": "loses"},
    # If a trade renews the midpoint too, a change behind the best prices finds it renewed.
    "midpoint-refresh": {"midpoint-after-trade": "midpoint"},
    # A quote that goes, and leaves the centre where it was, leaves no trace.
    "ioc-quote": {"withdrawn-quote": "reverts"},
    "base-after-withdrawal": {
        "withdrawn-quote": "reverts",
        "lunch-quote": "resumes",
        "halt-quote": "resumes",
    },
}


@pytest.mark.parametrize(
    ("seed", "rulebooks"),
    [
        (1, ("price-time", "ose-2011")),
        pytest.param(0, tuple(RULEBOOKS), marks=pytest.mark.slow),
        pytest.param(1, tuple(RULEBOOKS), marks=pytest.mark.slow),
    ],
)
def test_probe_finds_every_reading(seed, rulebooks):
    readings = some_readings(seed)
    flags = [word for pair in readings.items() for word in ("--reading", "=".join(pair))]
    flags += [word for rulebook in rulebooks for word in ("--rulebook", rulebook)]
    result = itayose("probe", "--engine", serving(*flags), "--json", "-")
    found = json.loads(result.stdout)["readings"]
    assert result.returncode == 0
    found = {name: taken for name, taken in found.items() if name.split(":")[-1] in readings}
    assert {name: readings[name.rpartition(":")[2]] for name in found} == found
    asked = {id for id in readings if set(OPEN_POINTS[id].rulebooks) & set(rulebooks)}
    masked = {id for id, others in MASKED_BY.items() if others.items() <= readings.items()}
    asked -= masked - {name.rpartition(":")[2] for name in found}
    assert asked == {name.rpartition(":")[2] for name in found}
