"""Starting engines, and watching that they end."""

import os
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import psutil

from support import misbehaving_command


@contextmanager
def over_tcp(*modes):
    command = misbehaving_command("tcp", *modes)
    with subprocess.Popen(command, stdout=subprocess.PIPE, start_new_session=True) as server:
        try:
            yield f"tcp://127.0.0.1:{int(server.stdout.readline())}"
        finally:
            os.killpg(server.pid, signal.SIGKILL)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def none_left_running():
    def runs(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return not any(runs(int(pid)) for pid in Path("pids").read_text().split())
