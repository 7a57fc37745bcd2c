"""QuickFIX's `ordermatch` example, on Debian's library. Run by `tox -e quickfix`."""

import gzip
import shutil
import socket
import subprocess
import time
from pathlib import Path

import pytest

SOURCE = Path("/usr/share/doc/libquickfix-doc/examples/ordermatch")
SETTINGS = Path(__file__).with_name("ordermatch.cfg")
ADDRESS = ("127.0.0.1", 5001)


@pytest.fixture(scope="session", autouse=True)
def _only_with_quickfix(loopback_alone) -> None:
    pass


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
