"""Every command that reaches an engine reads one config, and none is ignored in silence."""

import shutil
from pathlib import Path

import pytest
from support import (
    MINIMAL,
    TESTS,
    itayose,
    misbehaving,
    report_of,
)

TEST = ("test", "--engine", MINIMAL, "--only", "fuzz", "--scenarios", "3")
REQUIRE = 'require = ["session"]\n'
VECTOR = TESTS / "frozen/vector-1.json"


@pytest.mark.parametrize(
    "text",
    [
        '[tool]\nitayose = {require = ["session"]}',
        'tool = {itayose = {require = ["session"]}}',
        f'[ tool . "itayose" ]\n{REQUIRE}',
    ],
)
def test_a_project_file_is_read_however_its_table_is_spelt(text):
    Path("pyproject.toml").write_text(text)
    assert report_of(*TEST)["error"].startswith("session is required")


def test_it_is_found_from_a_subfolder_but_not_from_another_repository(monkeypatch):
    Path("itayose.toml").write_text(f'{REQUIRE}markdown = "r.md"')
    Path("sub").mkdir()
    monkeypatch.chdir("sub")
    assert report_of(*TEST)["error"].startswith("session is required")
    assert Path("../r.md").exists()
    Path(".git").mkdir()
    assert report_of(*TEST)["verdict"] == "pass"


@pytest.mark.parametrize("command", [TEST, ("replay", VECTOR), ("probe",)], ids=lambda c: c[0])
def test_two_configs_are_refused(command):
    Path("itayose.toml").write_text(f'engine = "{MINIMAL}"')
    Path("pyproject.toml").write_text(f"[tool.itayose]\n{REQUIRE}")
    result = itayose(*command)
    assert (result.returncode, "one would be ignored" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("itayose.toml", f"{REQUIRE}[tool.itayose]\nseed = 1", "'require' would be ignored"),
        ("itayose.toml", f"{REQUIRE}requires = []", "'requires' sets --require a second time"),
        ("pyproject.toml", f"[itayose]\n{REQUIRE}", "'itayose' would be ignored"),
        ("pyproject.toml", f"[tools.itayose]\n{REQUIRE}", "'tools.itayose' would be ignored"),
    ],
)
def test_a_setting_that_would_be_ignored_is_refused(name, text, cause):
    Path(name).write_text(text)
    result = itayose(*TEST)
    assert (result.returncode, f"{name}: {cause}" in result.stderr) == (2, True)


@pytest.mark.parametrize("text", ['[dependency-groups]\nitayose = ["itayose"]', "not = TOML"])
def test_a_project_file_with_no_settings_of_ours_is_left_alone(text):
    Path("pyproject.toml").write_text(text)
    Path("itayose.toml").write_text("seed = 7")
    assert report_of(*TEST)["seed"] == 7


def test_replay_and_probe_take_the_engines_settings_and_leave_the_gates_reports():
    shutil.copy(TESTS / "frozen/baseline-2.json", "k.json")
    engine = misbehaving("buys-at-own-price")
    Path("itayose.toml").write_text(f'engine = """{engine}"""\nfail-fast = true\nseed = 1')
    (failure,) = report_of("test", "--only", "vectors")["failures"]
    assert itayose("replay", failure["vector"]).returncode == 1
    Path("itayose.toml").write_text(f'engine = """{engine}"""\nbaseline = "k.json"\njson = "r"')
    assert itayose("replay", failure["vector"]).returncode == 0
    assert report_of("replay", VECTOR, "--engine", "oracle")["asked"]["baseline"] is None
    Path("itayose.toml").write_text('engine = "oracle"\nrulebook = "price-time"\njson = "r"')
    assert '"price-time:amend-reduction": "keeps"' in itayose("probe").stdout
    assert not Path("r").exists()


@pytest.mark.parametrize("name", ["itayose.toml", "pyproject.toml", "ci/gate.toml"])
def test_the_config_file_holds_any_flag_and_the_command_line_overrides_it(name):
    Path("ci").mkdir()
    heading = "[tool.itayose]\n" * (name == "pyproject.toml")
    Path(name).write_text(
        f'{heading}engine = "{MINIMAL}"\nseed = 7\nscenarios = 3\nfail-fast = true\n'
        'require = ["session"]\nmarkdown = "r.md"\nreading = {amend-reduction = "keeps"}\n'
    )
    flags = ("--config", name) * name.startswith("ci")
    report = report_of("test", *flags)
    assert (report["seed"], report["error"].startswith("session is required")) == (7, True)
    assert Path(name).with_name("r.md").exists()
    assert report_of("test", *flags, "--require", "ioc", "--seed", "8")["verdict"] == "pass"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("requires = 1\nsed = 1", "'sed' is no flag of `itayose test`; did you mean 'seed'?"),
        ('time = "soon"', "'time': 'soon' is not a valid"),
        ('rulebook = ["tse"]', "'rulebook': 'tse' is not one of"),
        ("jobs = [1]", "'jobs': must be a string or a number"),
        ("engine = ", "not TOML"),
    ],
)
def test_a_bad_config_file_is_one_message(text, cause):
    Path("itayose.toml").write_text(text)
    result = itayose("test", "--engine", MINIMAL)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert f"itayose.toml: {cause}" in result.stderr
