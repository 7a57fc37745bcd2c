"""`itayose merge`."""

import json
from pathlib import Path

from support import (
    MINIMAL,
    ids_in,
    itayose,
    misbehaving,
    report_of,
    serving,
)

from itayose.vectors.schema import problem

QUICK = ("--scenarios", "10", "--seed", "1")


def shards(*engines, flags=()):
    names = [f"{number}.json" for number in range(1, len(engines) + 1)]
    for number, (name, engine) in enumerate(zip(names, engines, strict=True), 1):
        shard = f"{number}/{len(engines)}"
        itayose("test", "--engine", engine, *QUICK, "--shard", shard, "--json", name, *flags)
    return names


def test_shards_merge_into_one_verdict_and_one_page():
    names = shards(MINIMAL, MINIMAL, flags=("--require", "multi-symbol"))
    merged = report_of("merge", *names, "--html", "r.html")
    parts = [json.loads(Path(name).read_text()) for name in names]
    assert (merged["verdict"], problem("report", merged)) == ("pass", None)
    assert merged["requests"] == sum(part["requests"] for part in parts)
    assert "Conforms on 19 of 21 rules of price-time" in Path("r.html").read_text()
    assert report_of("merge", names[0])["error"] == "the report of shard 2 of 2 is missing"
    assert "does not declare it" in report_of("merge", *names, "--require", "session")["error"]


def test_a_merge_tells_each_fault_once_and_whole():
    names = shards(*[misbehaving("silent-ioc")] * 2)
    result = itayose("merge", *names, "--html", "r.html", "--junit", "r.xml")
    assert (result.returncode, result.stdout.count("FAIL core.ioc/expiry")) == (1, 1)
    assert "Replay: itayose replay" in result.stdout
    assert "Expected" in Path("r.html").read_text()


def test_shards_that_see_opposite_readings_fail_when_merged():
    one = ("--rulebook", "price-time", "--reading")
    names = shards(serving(*one, "amend-reduction=keeps"), serving(*one, "amend-reduction=loses"))
    assert ids_in(report_of("merge", *names)) == ["protocol.one-reading/amend-reduction"]


def test_reports_of_two_engines_or_of_nothing_do_not_merge():
    names = shards(MINIMAL, misbehaving("limit-only"))
    assert "they differ in features" in report_of("merge", *names)["error"]
    Path("other.json").write_text("{}")
    assert "other.json: not a JSON report" in report_of("merge", "other.json")["error"]
