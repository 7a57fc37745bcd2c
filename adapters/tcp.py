"""`tcp://HOST:PORT`: the protocol on a socket. Each connection stands for a fresh engine."""

import socket
from contextlib import suppress

from itayose.protocol.errors import InputError

from .pump import Pump


def connect(host: str, port: int, timeout: float) -> socket.socket:
    try:
        connection = socket.create_connection((host, port), timeout)
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot connect to {host}:{port}: {error}") from None
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return connection


class TcpLink(Pump):
    def __init__(self, host: str, port: int, timeout: float) -> None:
        reading = connect(host, port, timeout)
        reading.settimeout(None)
        writing = reading.dup()
        self._sockets = (writing, reading)
        super().__init__(writing.makefile("wb", 0), reading.makefile("rb", 0))

    def close(self, politely: bool) -> None:
        with suppress(OSError):
            # Wakes a thread that is reading.
            self._sockets[0].shutdown(socket.SHUT_RDWR)
        self._streams.close()
        for end in self._sockets:
            end.close()
