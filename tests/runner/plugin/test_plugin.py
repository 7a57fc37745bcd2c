import json
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from support import MINIMAL, misbehaving

QUICK = ("--itayose-rulebook=price-time", "--itayose-scenarios=10", "--itayose-seed=1")
FIXTURE = """
import pytest
from itayose.adapters.examples.minimal import Engine

@pytest.fixture(scope="session")
def itayose_engine():
    return Engine
"""
GATEWAY = """
import socket, sys, execnet
from execnet.script import socketserver
socketserver.execmodel = execnet.gateway_base.get_execmodel("thread")
socketserver.startserver(socket.socket(fileno=int(sys.argv[1])), loop=False)
"""


def test_it_does_nothing_unless_asked(pytester):
    pytester.makepyfile(
        "import sys\ndef test_own():\n    assert 'itayose.oracle' not in sys.modules"
    )
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=1)
    result.stdout.no_fnmatch_line("itayose: seed*")


@pytest.mark.parametrize("way", ["option", "ini", "conftest", "module", "conftest under xdist"])
def test_each_way_of_naming_an_engine_collects_the_cases(pytester, way):
    if way == "ini":
        pytester.makeini(f"[pytest]\nitayose_engine = {MINIMAL}")
    if way.startswith("conftest"):
        pytester.mkdir("tests").joinpath("conftest.py").write_text(FIXTURE)
    if way == "module":
        pytester.makepyfile(test_gate=FIXTURE)
    flags = {"option": [f"--itayose-engine={MINIMAL}"], "conftest under xdist": ["-n2"]}.get(
        way, []
    )
    result = pytester.runpytest_subprocess(*QUICK, *flags, "-v")
    assert (result.ret, result.parseoutcomes()["passed"] > 40) == (0, True)
    result.stdout.fnmatch_lines(["*itayose::fuzz-price-time-orders*", "PASS: *seed 1"])


def test_undeclared_features_are_skips_with_reasons_and_a_rule_asked_for_is_required(pytester):
    engine = f"--itayose-engine={misbehaving('limit-only')}"
    result = pytester.runpytest_subprocess(engine, *QUICK, "--itayose-rule=core.fok", "-rs")
    assert (result.ret, result.parseoutcomes()["passed"]) == (2, 1)
    result.stdout.fnmatch_lines(["SKIPPED*the engine does not declare fok*"])


def test_a_gate_that_checked_nothing_does_not_pass(pytester):
    result = pytester.runpytest_subprocess(
        f"--itayose-engine={MINIMAL}", "--itayose-rulebook=ose-pre2011"
    )
    assert result.ret == 2
    result.stdout.fnmatch_lines(["nothing to test*"])


@pytest.mark.slow
def test_a_baselined_fault_passes_the_gate_and_a_second_does_not(pytester):
    def run(*modes, flags=("--itayose-baseline=known.json",)):
        return pytester.runpytest_subprocess(
            f"--itayose-engine={misbehaving(*modes)}", *QUICK, "--itayose-only=vectors", *flags
        )

    assert run("silent-ioc", flags=["--itayose-write-baseline=known.json"]).ret == 1
    known = run("silent-ioc")
    assert (known.ret, known.parseoutcomes()["xfailed"] > 0) == (0, True)
    worse = run("silent-ioc", "incoming-price")
    assert worse.ret == 1
    worse.stdout.fnmatch_lines(
        ["core.resting-price/price: expected trade*", "Replay: itayose replay *"]
    )


@pytest.mark.slow
def test_socket_gateways_share_the_run_and_a_fault_is_told_once(pytester):
    flags = [
        "--dist=load",
        f"--itayose-engine={misbehaving('silent-ioc')}",
        "--itayose-json=r.json",
    ]
    with ExitStack() as stack:
        for _ in range(2):
            listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
            command = [sys.executable, "-c", GATEWAY, str(listener.fileno())]
            gateway = stack.enter_context(subprocess.Popen(command, pass_fds=[listener.fileno()]))
            stack.callback(gateway.kill)
            flags += [
                "--tx",
                f"socket=127.0.0.1:{listener.getsockname()[1]}//chdir={pytester.path}",
            ]
        result = pytester.runpytest_subprocess(*QUICK, *flags, "-v", "-rN")
    report = json.loads(Path(pytester.path, "r.json").read_text())
    assert (result.ret, [failure["id"] for failure in report["failures"]]) == (
        1,
        ["core.ioc/expiry"],
    )
    assert result.stdout.str().count("Replay: itayose replay") == 1
    result.stdout.fnmatch_lines_random(["*gw0*PASSED*", "*gw1*PASSED*"])


ENGINE = f"--itayose-engine={MINIMAL}"
REQUIRE = "--itayose-require=price-time"
BRIEF = (*QUICK, "--itayose-only=fuzz")


@pytest.fixture
def project(pytester):
    pytester.mkdir("tests").joinpath("test_own.py").write_text("def test_own(): pass")
    return pytester


@pytest.mark.parametrize("way", ["ini", "fixture"])
@pytest.mark.parametrize(
    ("paths", "flags"),
    [
        ("testpaths = tests/test_*.py", ()),
        ("testpaths = tests/test_*.py", ("-n1",)),
        ("testpaths = tests", ()),
        ("addopts = tests/test_own.py", ()),
        ("", ("tests/test_own.py", REQUIRE)),
    ],
)
def test_configured_paths_do_not_leave_the_gate_out_nor_do_any_if_it_is_required(
    project, way, paths, flags
):
    project.makeini(f"[pytest]\n{paths}\n" + f"itayose_engine = {MINIMAL}" * (way == "ini"))
    project.makeconftest(FIXTURE * (way == "fixture"))
    result = project.runpytest_subprocess(*BRIEF, *flags)
    assert (result.ret, result.parseoutcomes()["passed"]) == (0, 2)
    result.stdout.fnmatch_lines(["PASS: *"])


@pytest.mark.parametrize("way", ["ini", "fixture"])
def test_naming_a_test_file_leaves_out_a_gate_that_pytest_is_not_told_to_require(project, way):
    project.makeini("[pytest]\n" + f"itayose_engine = {MINIMAL}" * (way == "ini"))
    project.makeconftest(FIXTURE * (way == "fixture"))
    project.makefile(".toml", itayose='require = ["session"]')
    result = project.runpytest_subprocess("tests/test_own.py")
    assert (result.ret, result.parseoutcomes()) == (0, {"passed": 1})


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ((), "no engine was found"),
        (("-n1",), "no engine was found"),
        ((ENGINE, "-k", "test_own"), "deselected"),
        ((ENGINE, "-k", "nothing-at-all"), "deselected"),
        ((ENGINE, "-m", "not itayose", "-n1"), "deselected"),
        ((ENGINE, "--deselect", "itayose"), "deselected"),
        ((ENGINE, "--lf"), "deselected"),
    ],
)
def test_a_required_gate_that_does_not_run_is_no_verdict(project, flags, cause):
    cache = project.path / ".pytest_cache/v/cache"
    cache.mkdir(parents=True)
    (cache / "lastfailed").write_text('{"tests/test_own.py::test_own": true}')
    result = project.runpytest_subprocess(*BRIEF, REQUIRE, "--itayose-json=r.json", *flags)
    assert (result.ret, json.loads(Path("r.json").read_text())["verdict"]) == (2, "error")
    result.stdout.fnmatch_lines([f"the gate did not run: *{cause}*"])


@pytest.mark.parametrize("flags", [(), ("-n1",)])
def test_the_configs_require_binds_a_fixtures_gate_that_is_deselected_or_skipped(project, flags):
    project.makeconftest(FIXTURE.replace("return Engine", "pytest.skip('not built')"))
    assert project.runpytest_subprocess(*BRIEF, *flags, "-k", "test_own").ret == 0
    project.makefile(".toml", itayose='require = ["price-time"]')
    assert project.runpytest_subprocess(*BRIEF, *flags, "-k", "test_own").ret == 2
    assert project.runpytest_subprocess(*BRIEF, *flags).ret == 2


def test_listing_the_tests_needs_no_verdict_and_keeps_the_report(project):
    flags = (ENGINE, *BRIEF, REQUIRE, "--itayose-json=r.json")
    assert [project.runpytest_subprocess(*flags, *more).ret for more in ([], ["--co"])] == [0, 0]
    assert json.loads(Path("r.json").read_text())["verdict"] == "pass"


def test_a_config_is_read_once_the_gate_is_asked_for_and_not_before(project):
    project.makefile(".toml", itayose=f'engine = "{MINIMAL}"\nrequire = ["session"]\njobs = 2')
    alone = project.runpytest_subprocess()
    assert (alone.ret, alone.parseoutcomes()) == (0, {"passed": 1})
    for asking in (ENGINE, "--itayose-config=itayose.toml", "-oitayose_require=ioc"):
        result = project.runpytest_subprocess(*BRIEF, asking)
        assert result.ret == 2
        result.stdout.fnmatch_lines(["Not used under pytest: 'jobs'*", "session is required*"])
    assert project.runpytest_subprocess(*BRIEF, REQUIRE).ret == 0
    project.makepyprojecttoml("[tool.itayose]\nseed = 1")
    assert project.runpytest_subprocess().ret == 0
    project.runpytest_subprocess(ENGINE).stderr.fnmatch_lines(["*one would be ignored*"])


@pytest.mark.parametrize(
    "flags",
    [
        (ENGINE, "--itayose-json=./k.json"),
        ("--itayose-html=k.json", "-n1"),
        ("--junitxml=k.json",),
        ("--itayose-json=tox.ini",),
        ("--itayose-json=conftest.py",),
    ],
)
def test_an_output_never_overwrites_an_input(project, flags):
    project.makeini("[pytest]\nitayose_baseline = k.json")
    project.makeconftest(FIXTURE)
    Path("k.json").write_text('{"format": 2, "known": []}')
    files = [Path(name) for name in ("k.json", "tox.ini", "conftest.py")]
    before = [file.read_text() for file in files]
    result = project.runpytest_subprocess(*BRIEF, *flags)
    assert (result.ret != 0, [file.read_text() for file in files]) == (True, before)
    assert "would overwrite" in result.stderr.str() + result.stdout.str()


@pytest.mark.parametrize("mistake", ["--no-such-flag", "--itayose-shard", "--itayose-shard=3/2"])
def test_a_usage_error_leaves_no_old_pass(project, mistake):
    flags = (ENGINE, *BRIEF, "--itayose-json=r.json")
    assert [project.runpytest_subprocess(*flags, *more).ret for more in ([], [mistake])] == [0, 4]
    assert json.loads(Path("r.json").read_text())["verdict"] == "error"


def test_a_gate_that_pytest_cuts_short_reports_no_pass(project):
    project.makeconftest(
        "def pytest_runtest_setup(item):\n    assert not item.name.startswith('fuzz')"
    )
    result = project.runpytest_subprocess(ENGINE, *QUICK, "-x", "--itayose-json=r.json")
    assert (result.ret, json.loads(Path("r.json").read_text())["verdict"]) == (1, "error")
