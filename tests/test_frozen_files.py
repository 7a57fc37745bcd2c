"""A sample of each stored format, as a release wrote it, still opens whole."""

import codecs
import gzip
import json
from pathlib import Path

import pytest
from support import TESTS, ids_in, misbehaving, report_of

from itayose.properties.gate.baselines.file import read_baseline
from itayose.vectors.vector import read_vector

FROZEN = TESTS / "frozen"
SAMPLE = json.loads((FROZEN / "vector-1.json").read_bytes())
AS_SAVED = {
    "bom": lambda data: codecs.BOM_UTF8 + data,
    "crlf": lambda data: data.replace(b"\n", b"\r\n") + b"\r\n",
    "utf-16": lambda data: data.decode().encode("utf-16"),
}


def test_the_frozen_vector_opens_whole_and_passes():
    vector = read_vector(FROZEN / "vector-1.json")
    assert (vector.id, len(vector.steps)) == (SAMPLE["id"], len(SAMPLE["steps"]))
    assert report_of("replay", FROZEN / "vector-1.json", "--engine", "oracle")["requests"] == len(
        vector.steps
    )


def test_the_frozen_baseline_still_excuses_its_fault():
    arguments = ["test", "--engine", misbehaving("incoming-price"), "--only", "vectors"]
    report = report_of(*arguments, "--baseline", FROZEN / "baseline-1.json")
    assert (report["verdict"], [fault["id"] for fault in report["known"]]) == (
        "pass",
        ["core.resting-price/price"],
    )


def test_the_frozen_log_is_judged_whole():
    report = report_of("audit", FROZEN / "log-1.jsonl")
    assert (ids_in(report), report["failures"][0]["line"]) == (["core.resting-price/price"], 6)


@pytest.mark.parametrize("form", AS_SAVED)
def test_files_as_windows_saves_them_read_the_same(form):
    for name in ("vector-1.json", "baseline-1.json", "baseline-2.json", "log-1.jsonl"):
        Path(name).write_bytes(AS_SAVED[form]((FROZEN / name).read_bytes()))
    assert read_vector(Path("vector-1.json")) == read_vector(FROZEN / "vector-1.json")
    for name in ("baseline-1.json", "baseline-2.json"):
        assert read_baseline(name) == read_baseline(str(FROZEN / name))
    Path("log.gz").write_bytes(gzip.compress(Path("log-1.jsonl").read_bytes()))
    assert report_of("audit", "log.gz")["failures"][0]["line"] == 6
