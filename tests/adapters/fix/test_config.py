"""The config file of `fix:`."""

import re
from pathlib import Path

import pytest

from itayose.adapters.fix.config import read_config
from itayose.adapters.spec import opener
from itayose.protocol.errors import InputError

LEAST = {
    "host": '"127.0.0.1"',
    "port": "1",
    "version": '"FIX.4.2"',
    "sender_comp_id": '"SUITE"',
    "target_comp_id": '"VENUE"',
    "features": '["limit"]',
}
SYMBOL = 'symbol = "7203", tick = "5", lot = 100'
TOKYO = {"rulebooks": '["tse-2025"]', "control": '"exec:control"'}


def write(folder, values, encoding="utf-8", newline="\n"):
    path = folder / "venue.toml"
    text = "".join(f"{key} = {value}\n" for key, value in values.items() if value is not None)
    path.write_text(text, encoding, newline=newline)
    return path


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_bom_and_crlf_change_nothing(tmp_path, encoding):
    plain = read_config(write(tmp_path, LEAST))
    assert read_config(write(tmp_path, LEAST, encoding, "\r\n")) == plain


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *((key, None) for key in LEAST),
        ("host", '""'),
        ("port", '"1"'),
        ("port", "65536"),
        ("port", "true"),
        ("version", '"FIX.5.0"'),
        ("version", "[]"),
        ("sender_comp_id", "[]"),
        ("sender_comp_id", r'"A\u000144=1"'),
        ("heartbeat", "0"),
        ("hartbeat", "30"),
        ("password", '"hunter2"'),
        ("password_env", '"hunter2"'),
        ("password_tag", "35"),
        ("features", '["limit", "book"]'),
        ("features", '["cancel"]'),
        ("readings", "1"),
        ("readings.amend-reduction", '"maybe"'),
        ("readings.lunch-quote", '"goes"'),
        ("symbol", '"ACME"'),
        ("symbol", '"{fresh}{fresh.__class__}"'),
        ("barrier", '"hope"'),
        ("settle", "nan"),
        ("settle", "-1"),
        ("tags.orders", "{}"),
        ("tags.order.account", '"A"'),
        ("tags.order.44", '"1"'),
        ("tags.order.1", "7"),
        ("tags.logon.554", '"hunter2"'),
        ("tags.header.57", '"{member}"'),
        ("tags.new.11", '"A"'),
        ("tags.cancel.1", '"{price}"'),
        ("tags.replace.x", '"A"'),
        ("limits", "{qty = 0}"),
        ("limits", '{price = "much"}'),
        ("limits.size", "1"),
        ("symbols", "[]"),
        ("symbols", '["7203"]'),
        ("symbols", f"[{{{SYMBOL}}}, {{{SYMBOL}}}]"),
        ("control", '"python:control:Control"'),
        ("rulebooks", '["tse-1949"]'),
        ("conditions.iceberg", "{}"),
        ("conditions.funari.44", '"1"'),
        ("conditions.gtd.432", '"{day}"'),
        ("second", "true"),
        ("second.sender_comp_id", "7"),
        ("second.sender_comp_id", LEAST["sender_comp_id"]),
        ("second.host", '"127.0.0.1"'),
        ("tls", '"yes"'),
        ("tls.ca_file", '"nowhere.pem"'),
        ("tls.ca_file", '"venue.toml"'),
        ("tls.cert_file", '"venue.toml"'),
        ("tls.verify", '"no"'),
        ("tls.server_name", '""'),
    ],
)
def test_a_bad_key_is_named_with_its_file(tmp_path, key, value):
    path = write(tmp_path, LEAST | {key: value})
    with pytest.raises(InputError, match=re.escape(f"{path}: '{key}' ")) as caught:
        read_config(path)
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("symbols[1].tick", {"symbols": '[{symbol = "7203", tick = 0.5, lot = 100}]'}),
        ("symbols[1].lot", {"symbols": '[{symbol = "7203", tick = "1"}]'}),
        ("symbols[1].lowest", {"symbols": f'[{{{SYMBOL}, lowest = "12"}}]'}),
        ("symbols[1].highest", {"symbols": f'[{{{SYMBOL}, highest = "10"}}]'}),
        ("symbols[1].instrument", TOKYO | {"symbols": f"[{{{SYMBOL}, instrument = {{}}}}]"}),
        ("symbols", {"symbols": f"[{{{SYMBOL}}}]", "limits.qty": "99"}),
        ("symbol", {"symbols": f"[{{{SYMBOL}}}]", "symbol": '"{fresh}"'}),
        ("sender_comp_id", {"symbols": f"[{{{SYMBOL}}}]", "sender_comp_id": '["A", "B"]'}),
        ("sender_comp_id", {"control": '"exec:control"', "sender_comp_id": '["A", "B"]'}),
        ("control", TOKYO | {"control": None}),
        ("features", TOKYO),
        ("features", TOKYO | {"features": '["limit", "session", "j-net"]'}),
        ("conditions.market-to-limit", TOKYO | {"features": '["limit", "market-to-limit"]'}),
        ("second.port", {"second": '{sender_comp_id = "B", port = 0}'}),
        ("tls.cert_file", {"tls.key_file": '"venue.toml"'}),
    ],
)
def test_a_key_that_does_not_fit_the_others_is_named(tmp_path, key, values):
    path = write(tmp_path, LEAST | values)
    with pytest.raises(InputError, match=re.escape(f"{path}: '{key}' ")):
        read_config(path)


@pytest.mark.parametrize("control", ["tcp://127.0.0.1", "exec:", "exec:'unclosed"])
def test_a_control_that_cannot_be_read_is_named(tmp_path, control):
    path = write(tmp_path, LEAST | {"control": f'"{control}"'})
    with pytest.raises(InputError, match=re.escape(f"{path}: 'control' must be")):
        opener(f"fix:{path}", 1)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (None, "No such file"),
        (b"host = ", "not TOML"),
        (b"a = " + b"[" * 5000, "not TOML"),
        (b"a = " + b"9" * 5000, "not TOML"),
        (b"\n# \x94\x84", "line 2: not UTF-8"),
        (b"#" * (2**20 + 1), "larger than"),
    ],
    ids=range(6),
)
def test_an_unreadable_file_is_named(tmp_path, data, cause):
    path = tmp_path / "venue.toml"
    if data is not None:
        path.write_bytes(data)
    with pytest.raises(InputError, match=rf"venue\.toml.*{cause}"):
        read_config(path)


def test_the_examples_in_the_manual_are_valid(tmp_path):
    page = (Path(__file__).parents[3] / "docs" / "fix.md").read_text()
    path = tmp_path / "venue.toml"
    path.write_text("".join(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)))
    assert read_config(path).tags["new"]
