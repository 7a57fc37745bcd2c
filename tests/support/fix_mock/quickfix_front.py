"""QuickFIX's session layer, in front of a venue. See tests/adapters/fix/quickfix/relay.cpp."""

import socket
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from support.fix_mock.certificates import Certificates
from support.fix_mock.site import Site
from support.fix_mock.venue import Report, Venue

PORT = 5002
SETTINGS = f"""[DEFAULT]
ConnectionType=acceptor
SocketAcceptPort={PORT}
SocketReuseAddress=Y
SocketNodelay=Y
StartTime=00:00:00
EndTime=00:00:00
NonStopSession=Y
SenderCompID=VENUE
UseDataDictionary=Y
ValidateUserDefinedFields=N
"""
VERSIONS = {
    "FIX.4.2": "BeginString=FIX.4.2\nDataDictionary={0}/FIX42.xml\n",
    "FIX.4.4": "BeginString=FIX.4.4\nDataDictionary={0}/FIX44.xml\n",
    "FIX.5.0SP2": "BeginString=FIXT.1.1\nDefaultApplVerID=FIX.5.0SP2\n"
    "TransportDataDictionary={0}/FIXT11.xml\nAppDataDictionary={0}/FIX50SP2.xml\n",
}
SESSIONS = "[SESSION]\nTargetCompID=SUITE\n[SESSION]\nTargetCompID=SECOND\n"


@contextmanager
def quickfix_front(
    relay: Path, dictionaries: Path, venue: Venue, folder: Path, tls: Certificates | None = None
) -> Iterator[Site]:
    settings = SETTINGS + VERSIONS[venue.habits.version].format(dictionaries)
    settings += f"FileLogPath={folder}/log\n"
    if tls:
        settings += f"ServerCertificateFile={tls.certificate}\nServerCertificateKeyFile={tls.key}\n"
    (folder / "relay.cfg").write_text(settings + SESSIONS)
    (orders, their_orders), (control, their_control) = socket.socketpair(), socket.socketpair()
    fds = [their_orders.fileno(), their_control.fileno()]
    command = [relay, folder / "relay.cfg", *map(str, fds), *(["tls"] if tls else [])]

    def answer() -> None:
        with suppress(OSError), orders, orders.makefile(encoding="utf-8") as lines:
            for line in lines:
                pairs = (pair.split("=", 1) for pair in line.split("\x01")[:-1])
                orders.sendall(batch(venue.answer({int(tag): value for tag, value in pairs})))

    def deliver(reports: list[Report]) -> None:
        if reports:
            control.sendall(batch(reports))
            control.recv(1)

    with control, subprocess.Popen(command, pass_fds=fds) as process:
        try:
            their_orders.close()
            their_control.close()
            threading.Thread(target=answer, daemon=True).start()
            assert control.recv(1), "the relay did not start"
            yield Site(venue, folder, PORT, deliver)
        finally:
            process.kill()


def batch(reports: list[Report]) -> bytes:
    lines = [
        "\x01".join([owner, kind, *(f"{tag}={value}" for tag, value in fields.items()), "\n"])
        for owner, kind, fields in reports
    ]
    return "".join([*lines, "\n"]).encode()
