import json
from collections import Counter
from datetime import date

import pytest

from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.timeline import TIMELINE
from itayose.properties.judging.vector_expectations import disagreement
from itayose.properties.scenarios.scenario import Scenario
from itayose.protocol.features import as_stored
from itayose.vectors import library
from itayose.vectors.schema import problem

ORIGINS = {
    "golden": "document",
    "derived": "derived",
    "solver": "solver",
    "probes": "generated",
    "regression": "generated",
    "minimal": "generated",
}
BY_ID = {vector.id: vector for vector in library.shipped()}


@pytest.mark.parametrize("name", library.COLLECTIONS)
def test_files_fit_the_schema_and_say_where_they_come_from(name):
    for path in library.paths(name):
        data = json.loads(path.read_bytes())
        assert problem("vector", data) is None, path
        assert (data["id"], data["origin"]) == (path.stem, ORIGINS[name])
        assert any("expect" in step for step in data["steps"]), path


def test_ids_are_unique():
    assert [id for id, times in Counter(v.id for v in library.shipped()).items() if times > 1] == []


@pytest.mark.parametrize("name", library.COLLECTIONS)
def test_the_oracle_gives_what_each_vector_expects(name):
    for vector in library.collection(name):
        scenario = Scenario.of(vector.requests, vector.rulebook, vector.readings)
        assert disagreement(vector, scenario) is None, vector.id
        assert set(as_stored(scenario.features())) == set(vector.features), vector.id
        assert not any(answer.undefined for answer in scenario.answers), vector.id


@pytest.mark.parametrize("name", ["golden", "derived", "solver"])
def test_no_expectation_rests_on_a_reading_that_it_does_not_name(name):
    for vector in library.collection(name):
        consulted = Scenario.of(vector.requests, vector.rulebook, vector.readings).consulted
        for point in consulted.keys() - vector.readings.keys():
            for reading in OPEN_POINTS[point].open_readings(vector.rulebook):
                scenario = Scenario.of(
                    vector.requests, vector.rulebook, {**vector.readings, point: reading}
                )
                assert disagreement(vector, scenario) is None, (vector.id, point, reading)


def test_the_annex_boards_end_differently_under_the_old_rules():
    (vector,) = [
        v for v in library.collection("golden") if v.rulebook == "tse-2019" and "boards" in v.id
    ]
    as_old = [r | {"rulebook": "tse-pre2019"} if r["op"] == "reset" else r for r in vector.requests]
    assert "unexpected trade" in disagreement(vector, Scenario.of(as_old, "tse-pre2019", {}))


def test_no_regression_vector_takes_a_reading_that_the_evidence_rules_out():
    assert not [
        (vector.id, id)
        for vector in library.collection("regression")
        for id, reading in vector.readings.items()
        if reading not in OPEN_POINTS[id].open_readings(vector.rulebook)
    ]


def test_a_carried_vector_is_set_in_its_new_rulebooks_time():
    for vector in library.under_every_rulebook()[len(BY_ID) :]:
        if start := vector.requests[0].get("time"):
            days = date.fromisoformat(start[:10]) - TIMELINE[vector.rulebook].quiet_monday
            assert 0 <= days.days < 7, vector.id
