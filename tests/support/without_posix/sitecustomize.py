"""With this folder on PYTHONPATH, Python starts without the calls that Windows lacks."""

import os
import select
import selectors
import signal
import subprocess
import sys
from types import SimpleNamespace

import psutil

# These two have Windows code of their own, so their POSIX code keeps what it needs.
subprocess.signal = psutil.signal = psutil._psposix.signal = SimpleNamespace(**vars(signal))

HIDDEN = {
    os: "fork getpgid killpg mkfifo sched_getaffinity set_blocking setsid",
    select: "poll epoll",
    selectors: "PollSelector EpollSelector",
    signal: "SIGALRM SIGCHLD SIGHUP SIGKILL SIGPIPE SIGQUIT alarm pthread_kill setitimer",
}
for module, names in HIDDEN.items():
    for name in names.split():
        delattr(module, name)
selectors.DefaultSelector = selectors.SelectSelector
sys.modules.update(dict.fromkeys(["fcntl", "resource", "termios"]))
