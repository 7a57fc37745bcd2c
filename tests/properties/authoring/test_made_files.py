"""The shipped files that a tool makes are current."""

import json

from itayose.properties.authoring.destinations import destinations
from itayose.properties.authoring.probes import wanted
from itayose.vectors import library


def test_every_open_point_has_a_probe_in_each_of_its_rulebooks():
    assert {"probe-{}-{}".format(*names) for names in wanted()} == {
        v.id for v in library.collection("probes")
    }


def test_the_list_of_where_each_vector_holds_is_current():
    """Renew it with `python -m itayose.properties.authoring.destinations`."""
    assert json.loads(library.DESTINATIONS.read_bytes()) == destinations()
