"""The mock session layer, in front of a venue."""

import socket
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from support.fix_mock.acceptor import Acceptor, Gateway
from support.fix_mock.certificates import Certificates
from support.fix_mock.site import Site
from support.fix_mock.venue import Report, Venue


@contextmanager
def mock_front(venue: Venue, folder: Path, tls: Certificates | None = None) -> Iterator[Site]:
    sessions: dict[str, Gateway] = {}

    def deliver(reports: list[Report]) -> None:
        for owner, kind, fields in reports:
            with suppress(KeyError, OSError):  # Its owner is not logged on.
                sessions[owner].send(kind, fields)

    class Session(Gateway):
        def serve(self) -> None:
            with suppress(OSError):
                if tls:
                    self.connection = secured(self.connection, tls)
                super().serve()

        def on_logon(self, message: dict) -> None:
            sessions[self.client] = self
            super().on_logon(message)

        def on_order(self, message: dict) -> None:
            deliver(venue.answer(message))

    with Acceptor(folder, Session, venue.habits.version) as acceptor:
        yield Site(venue, folder, acceptor.listener.getsockname()[1], deliver)


def secured(connection: socket.socket, tls: Certificates) -> socket.socket:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tls.certificate, tls.key)
    return context.wrap_socket(connection, server_side=True)
