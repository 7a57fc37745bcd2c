"""`itayose probe`."""

import json
import random

import pytest
from support import itayose, serving

from itayose.oracle.open_points import OPEN_POINTS

PROBED = ("price-time", "tse-2025", "ose-2014")


def some_readings(seed, rulebook=None):
    """A reading that is open in an old rulebook may be a departure in a newer one."""
    rng = random.Random(seed)
    choices = {
        id: point.open_readings(rulebook if rulebook in point.rulebooks else point.rulebooks[-1])
        for id, point in OPEN_POINTS.items()
    }
    return {
        id: rng.choice(options[seed == 0 :]) for id, options in choices.items() if len(options) > 1
    }


@pytest.mark.parametrize("seed", [1])
def test_probe_finds_the_readings(seed):
    readings = some_readings(seed)
    flags = [word for pair in readings.items() for word in ("--reading", "=".join(pair))]
    rulebooks = [word for point in PROBED for word in ("--rulebook", point)]
    result = itayose("probe", "--engine", serving(*flags, *rulebooks), "--json", "-")
    found = json.loads(result.stdout)["readings"]
    assert result.returncode == 0
    assert {name: readings[name.rpartition(":")[2]] for name in found} == found
    # One reading can leave another nothing to decide: every amendment may lose its place anyway.
    asked = {id for id in readings if set(OPEN_POINTS[id].rulebooks) & set(PROBED)}
    assert len(asked - {name.rpartition(":")[2] for name in found}) <= len(asked) // 6
