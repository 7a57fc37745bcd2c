"""QuickFIX's `ordermatch` example and our relay, on Debian's library. Run by `tox -e quickfix`."""

import gzip
import os
import shutil
import socket
import subprocess
import tarfile
import time
from functools import partial
from pathlib import Path

import pytest
from support.fix_mock.quickfix_front import quickfix_front

SOURCE = Path("/usr/share/doc/libquickfix-doc/examples/ordermatch")
SETTINGS = Path(__file__).with_name("ordermatch.cfg")
ADDRESS = ("127.0.0.1", 5001)


@pytest.fixture(scope="session", autouse=True)
def _loopback_alone() -> None:
    if not os.environ.get("ITAYOSE_QUICKFIX"):
        pytest.skip("run by `tox -e quickfix`")
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        pytest.fail("QuickFIX listens on every interface: run this under `unshare -rn`")


@pytest.fixture(scope="session")
def relay(tmp_path_factory) -> Path:
    path = tmp_path_factory.mktemp("relay") / "relay"
    command = ["g++", "-std=c++14", "-w", "-DHAVE_SSL=1", Path(__file__).with_name("relay.cpp")]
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
def front(relay, dictionaries, tmp_path):
    """Puts QuickFIX in front of a venue."""
    return partial(quickfix_front, relay, dictionaries, folder=tmp_path)


@pytest.fixture(scope="session")
def binary(tmp_path_factory) -> Path:
    if not SOURCE.is_dir():
        pytest.fail("install g++, libquickfix-dev and libquickfix-doc")
    folder = tmp_path_factory.mktemp("ordermatch")
    for path in [*SOURCE.glob("*.h"), *SOURCE.glob("*.cpp")]:
        shutil.copy(path, folder)
    for path in SOURCE.glob("*.cpp.gz"):
        (folder / path.stem).write_bytes(gzip.decompress(path.read_bytes()))
    (folder / "config.h").touch()
    sources = sorted(path.name for path in folder.glob("*.cpp"))
    command = ["g++", "-std=c++14", "-w", *sources, "-o", "ordermatch", "-lquickfix", "-lpthread"]
    subprocess.run(command, cwd=folder, check=True)
    return folder / "ordermatch"


@pytest.fixture
def ordermatch(binary, tmp_path):
    """The address of a newly started acceptor."""
    # It spins if its stdin is closed, and stops when it reads `#quit`.
    with subprocess.Popen(
        [binary, SETTINGS], cwd=tmp_path, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL
    ) as process:
        try:
            wait_until_listening(process)
            yield ADDRESS
            process.communicate(b"#quit\n", timeout=30)
        finally:
            process.kill()


def wait_until_listening(process: subprocess.Popen) -> None:
    for _ in range(200):
        assert process.poll() is None, "ordermatch did not start"
        try:
            return socket.create_connection(ADDRESS).close()
        except ConnectionRefusedError:
            time.sleep(0.05)
    pytest.fail("ordermatch is not listening")
