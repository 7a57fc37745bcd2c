import json
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest
from junitparser import JUnitXml
from markdown_it import MarkdownIt
from support import MINIMAL, itayose, misbehaving, serving

ALL_REPORTS = ("--json", "r.json", "--junit", "r.xml", "--markdown", "r.md", "--html", "r.html")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


def tags_in(page):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(page)
    return found


def test_an_engines_words_stay_words_everywhere():
    engine = misbehaving("hostile", "; touch pwned")
    result = itayose("test", "--engine", engine, "--only", "vectors", "--fail-fast", *ALL_REPORTS)
    assert result.returncode == 1
    assert "[bold red]x[/]" in result.stdout
    texts = [result.stdout, *(Path(name).read_text() for name in ALL_REPORTS[1::2])]
    assert not any(re.search("[\x00\x1b\u202e]", text) for text in texts)
    for page in (Path("r.html").read_text(), MarkdownIt().render(Path("r.md").read_text())):
        assert "alert(1)" in page
        assert "script" not in dict(tags_in(page))
    assert "<script>" in ElementTree.parse("r.xml").find(".//failure").text
    replay = json.loads(Path("r.json").read_text())["failures"][0]["replay"]
    echoed = subprocess.run(
        ["sh", "-c", f"printf '%s\\n' {replay}"], capture_output=True, text=True
    )
    assert engine in echoed.stdout.splitlines()
    assert not Path("pwned").exists()


def test_junit_counts_agree_with_the_json_report():
    engine = misbehaving("limit-only", "incoming-price")
    itayose("test", "--engine", engine, "--scenarios", "5", "--seed", "1", *ALL_REPORTS)
    statuses = [case["status"] for case in json.loads(Path("r.json").read_text())["cases"]]
    (suite,) = JUnitXml.fromfile("r.xml")
    assert (suite.tests, suite.failures, suite.skipped) == (
        len(statuses),
        statuses.count("failed"),
        statuses.count("skipped"),
    )
    assert min(suite.failures, suite.skipped) > 1
    assert Path("r.xml").read_text().count("Replay: itayose replay") == 1


def test_junit_keeps_to_what_the_jenkins_schema_allows():
    counts = {"name", "time", "tests", "failures", "errors"}
    problem = ({"type", "message"}, set())
    allowed = {
        "testsuites": (counts, {"testsuite"}),
        "testsuite": (counts | {"skipped"}, {"properties", "testcase", "system-out"}),
        "properties": (set(), {"property"}),
        "property": ({"name", "value"}, set()),
        "testcase": ({"name", "classname", "time"}, {"failure", "error", "skipped"}),
        "system-out": (set(), set()),
        **dict.fromkeys(["failure", "error", "skipped"], problem),
    }
    seen = set()
    for engine in (misbehaving("limit-only", "incoming-price"), "exec:no-such-engine"):
        itayose("test", "--engine", engine, "--case", "core-*", "--junit", "r.xml")
        for element in ElementTree.parse("r.xml").iter():
            attributes, children = allowed[element.tag]
            assert set(element.attrib) <= attributes
            assert {child.tag for child in element} <= children
            seen.add(element.tag)
    assert seen == set(allowed)


def test_a_run_with_no_verdict_says_so_in_every_report():
    assert itayose("test", "--engine", "exec:no-such-engine", *ALL_REPORTS).returncode == 2
    assert JUnitXml.fromfile("r.xml").errors == 1
    assert all("no-such-engine" in Path(name).read_text() for name in ALL_REPORTS[1::2])


def auction_failure_page():
    engine = serving("--fault", "ose-no-exclusion")
    itayose("test", "--engine", engine, "--case", "ose-jgate-pattern-4*", "--html", "r.html")
    return Path("r.html").read_text()


def test_the_page_is_self_contained_and_draws_a_failed_auction():
    page = auction_failure_page()
    tags = tags_in(page)
    assert not any({"src", "href"} & attributes.keys() for _, attributes in tags)
    assert [tag for tag, _ in tags].count("polyline") >= 2
    assert all(
        words in page
        for words in ("Does not conform", "Expected", "Actual", "untested", "Readings assumed")
    )


def test_the_page_of_a_pass_lists_each_rule():
    itayose("test", "--engine", MINIMAL, "--only", "vectors", "--html", "r.html")
    assert all(
        words in Path("r.html").read_text() for words in ("Conforms", "core.fok", "19 passed")
    )


@pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")
@pytest.mark.parametrize("width", [375, 1280])
def test_in_a_browser_the_page_fits_its_window(width):
    page = auction_failure_page().replace("<details>", "<details open>")
    Path("frame.html").write_text(
        f"<iframe width={width} height=800 style='border:0'></iframe><script>"
        "const frame = document.querySelector('iframe');"
        "frame.onload = () => { const root = frame.contentDocument.documentElement;"
        " document.title = `overflow ${root.scrollWidth - root.clientWidth}"
        " chart ${root.querySelector('svg').clientWidth > 250}`; };"
        f"frame.srcdoc = {json.dumps(page)};</script>"
    )
    quiet = "headless disable-gpu disable-quic no-first-run"
    quiet += " disable-background-networking disable-component-update disable-sync"
    flags = [f"--{flag}" for flag in quiet.split()] + ["--no-sandbox"] * (os.geteuid() == 0)
    command = [CHROMIUM, *flags, f"--user-data-dir={Path('profile').absolute()}", "--dump-dom"]
    result = subprocess.run(
        [*command, Path("frame.html").absolute().as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert "<title>overflow 0 chart true</title>" in result.stdout
