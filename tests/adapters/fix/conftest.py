"""The session layer in front of a venue: QuickFIX's under `tox -e quickfix`, and else the mock."""

import os
import socket
import subprocess
import tarfile
from functools import partial
from pathlib import Path

import pytest
from support.fix_mock.front import mock_front
from support.fix_mock.quickfix_front import quickfix_front

RELAY = Path(__file__).with_name("quickfix") / "relay.cpp"


@pytest.fixture(scope="session")
def loopback_alone() -> None:
    if not os.environ.get("ITAYOSE_QUICKFIX"):
        pytest.skip("run by `tox -e quickfix`")
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        pytest.fail("QuickFIX listens on every interface: run this under `unshare -rn`")


@pytest.fixture(scope="session")
def relay(loopback_alone, tmp_path_factory) -> Path:
    path = tmp_path_factory.mktemp("relay") / "relay"
    command = ["g++", "-std=c++14", "-w", "-DHAVE_SSL=1", RELAY]
    subprocess.run(
        [*command, "-o", path, "-lquickfix", "-lssl", "-lcrypto", "-lpthread"], check=True
    )
    return path


@pytest.fixture(scope="session")
def dictionaries(tmp_path_factory) -> Path:
    """Debian leaves them out, so tox fetches QuickFIX's sdist and names it here."""
    folder = tmp_path_factory.mktemp("dictionaries")
    with tarfile.open(os.environ["ITAYOSE_QUICKFIX"]) as sdist:
        for member in sdist:
            if member.name.endswith(".xml"):
                (folder / Path(member.name).name).write_bytes(sdist.extractfile(member).read())
    return folder


@pytest.fixture
def front(request, tmp_path):
    if not os.environ.get("ITAYOSE_QUICKFIX"):
        return partial(mock_front, folder=tmp_path)
    built = map(request.getfixturevalue, ("relay", "dictionaries"))
    return partial(quickfix_front, *built, folder=tmp_path)
