"""The manual's `console` blocks are run, page by page, with the files that the page shows."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest
from support import ROOT

from docs import worked_boards
from itayose.adapters.oracle_engine import OracleEngine
from itayose.properties.scenarios.constraints.attributes import EFFECTS

PAGES = [*ROOT.glob("README*.md"), *sorted((ROOT / "docs").glob("*.md"))]
SLOW_PAGES = ("baselines.md", "ci.md", "tutorial.md", "vectors.md")
COMMAND = re.compile(r"^\$ (?P<command>.*?)(?:  # exits (?P<status>\d))?$", re.MULTILINE)
BLOCK = r"<!-- (?P<kind>file|edit|shown):? ?(?P<name>\S*) -->\n```\w*\n(?P<body>(?s:.*?))```"
STEP = re.compile(f"{BLOCK}|{COMMAND.pattern}", re.MULTILINE)
EXCHANGE = re.compile(r"^> (\{.*\})\n< (\{.*\})$", re.MULTILINE)
# Seeded, and without the phase that explains a failure, which can take a minute.
QUICK_HYPOTHESIS = """
from hypothesis import Phase, settings
settings.register_profile("quick", derandomize=True, phases=[Phase.generate, Phase.shrink])
settings.load_profile("quick")
"""


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, marks=[pytest.mark.slow] * (page.name in SLOW_PAGES))
        for page in PAGES
        if COMMAND.search(page.read_text())
    ],
    ids=lambda p: p.name,
)
def test_its_commands_end_as_it_says(page):
    Path("conftest.py").write_text(QUICK_HYPOTHESIS)
    shutil.copytree(ROOT / "adapters/examples", "adapters/examples")  # as in a clone
    env = os.environ | {"PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}
    printed = ""
    for step in STEP.finditer(page.read_text()):
        if step["kind"] == "file":
            Path(step["name"]).write_text(step["body"])
        elif step["kind"] == "edit":
            edit(Path(step["name"]), step["body"].splitlines(keepends=True))
        elif step["kind"] == "shown":
            assert [line for line in step["body"].splitlines() if line not in printed] == []
        else:
            done = subprocess.run(
                step["command"], shell=True, capture_output=True, text=True, env=env
            )
            printed = done.stdout + done.stderr
            assert done.returncode == int(step["status"] or 0), (step["command"], printed[-3000:])


def edit(path, diff):
    old, new = ("".join(line[1:] for line in diff if line[0] != other) for other in "+-")
    assert path.read_text().count(old) == 1
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if EXCHANGE.search(page.read_text())], ids=lambda p: p.name
)
def test_its_replies_are_the_oracles(page):
    engine = OracleEngine()
    for request, reply in (map(json.loads, pair) for pair in EXCHANGE.findall(page.read_text())):
        if request["op"] != "hello":
            assert engine.handle(request).items() >= reply.items()


def test_its_boards_are_the_oracles():
    pages = [(ROOT / "docs" / name).read_text() for name in ("tokyo.md", "osaka.md")]
    assert sorted(worked_boards.BLOCK.findall("".join(pages))) == sorted(worked_boards.SCENARIOS)
    for page in pages:
        assert page == worked_boards.redrawn(page), "run python -m docs.worked_boards"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_its_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_ci_runs_the_readmes_test_command():
    command = (ROOT / ".ci/run").read_text().splitlines()[-1]
    assert f"```sh\n{command}\n```" in (ROOT / "README.md").read_text()


def test_it_lists_each_effect_that_a_trigger_can_name():
    page = (ROOT / "docs/baselines.md").read_text()
    assert [name for name, words in EFFECTS.items() if f"| `{name}` | {words} |" not in page] == []
