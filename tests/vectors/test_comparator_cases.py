"""The cases for a comparator of vectors agree with the suite's own."""

import pytest

from itayose.adapters.engine import Transcript
from itayose.properties.judging import first_mismatch
from itayose.protocol.jsontext import read_object
from itayose.vectors.library import FOLDER
from itayose.vectors.vector import checked_vector


@pytest.mark.parametrize("path", sorted(FOLDER.glob("comparator/*.json")), ids=lambda p: p.stem)
def test_each_case_has_the_verdict_that_it_states(path):
    stated = read_object(path)
    vector = checked_vector(stated["vector"], path.name)
    verdicts = {
        case["about"]: not first_mismatch(
            vector, Transcript(vector.requests, [*stated["replies"], case["reply"]])
        )
        for case in stated["cases"]
    }
    assert verdicts == {case["about"]: case["passes"] for case in stated["cases"]}
