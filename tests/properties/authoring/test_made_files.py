"""The shipped files that a tool makes are current."""

import json

import pytest

from itayose.oracle.open_points import OPEN_POINTS
from itayose.properties.authoring.deciding import table
from itayose.properties.authoring.destinations import destinations
from itayose.vectors import library
from itayose.vectors.deciding import TABLE


def test_every_open_point_has_a_probe_in_each_of_its_rulebooks():
    wanted = {f"probe-{era}-{id}" for id, point in OPEN_POINTS.items() for era in point.rulebooks}
    assert wanted == {v.id for v in library.collection("probes") if ".with-" not in v.id}


def test_the_list_of_where_each_vector_holds_is_current():
    """Renew it with `python -m itayose.properties.authoring.deciding`."""
    assert json.loads(library.DESTINATIONS.read_bytes()) == destinations()


@pytest.mark.slow
def test_the_table_of_deciding_vectors_is_current():
    """Renew it with `python -m itayose.properties.authoring.deciding`."""
    assert json.loads(TABLE.read_bytes()) == table()
