"""A socket that carries whole messages, and on which neither writing nor reading can block."""

import selectors
import socket
import ssl

from itayose.protocol.errors import InputError, printable

from ..tcp import connect
from .config import Config, Tls
from .errors import Broken, malformed
from .log import Log
from .wire import Decoder, Fields, Incoming, encode

CHUNK = 2**16
MAX_UNSENT = 2**22


NOT_YET = (BlockingIOError, ssl.SSLWantReadError, ssl.SSLWantWriteError)


def _secured(plain: socket.socket, tls: Tls) -> socket.socket:
    try:
        return tls.context.wrap_socket(plain, server_hostname=tls.server_name)
    except ssl.SSLCertVerificationError as error:
        raise InputError(
            f"the gateway's certificate is not trusted: {printable(error.verify_message)} "
            "(give its authority as 'tls.ca_file', and the name in it as 'tls.server_name')"
        ) from None
    except (OSError, ValueError) as error:
        plain.close()
        raise InputError(f"no TLS handshake: {printable(error)}; is that port TLS?") from None


class Connection:
    def __init__(self, config: Config, port: int, log: Log, timeout: float) -> None:
        self._version, self._log = config.version, log
        self._socket = connect(config.host, port, timeout)
        if config.tls:
            self._socket = _secured(self._socket, config.tls)
        self._socket.setblocking(False)
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._socket, selectors.EVENT_READ)
        self._decoder = Decoder(config.version)
        self._unsent = bytearray()

    @property
    def is_mid_message(self) -> bool:
        return bool(self._decoder.unread)

    def write(self, fields: Fields) -> None:
        """Queue a message. It leaves at the next `read` or `flush`, along with any others."""
        self._log.note(">", fields)
        self._unsent += encode(self._version, fields)
        if len(self._unsent) > MAX_UNSENT:
            raise malformed("it keeps asking for messages that it does not read")

    def flush(self) -> None:
        try:
            if self._unsent:
                del self._unsent[: self._socket.send(self._unsent)]
        except NOT_YET:
            pass
        except OSError:
            # Reading finds that it has gone, after any last words that say why.
            self._unsent.clear()

    def read(self, wait: float) -> Incoming | None:
        self.flush()
        message = self._decoder.next()
        if message is None:
            self.take_in(wait)
            message = self._decoder.next()
        if message is not None:
            self._log.note("<", message.fields)
        return message

    def take_in(self, wait: float) -> None:
        writing = selectors.EVENT_WRITE if self._unsent else 0
        self._selector.modify(self._socket, selectors.EVENT_READ | writing)
        self._selector.select(max(wait, 0))
        try:
            # More than a TLS record holds, so none is left where the selector cannot see it.
            data = self._socket.recv(CHUNK)
        except NOT_YET:
            return
        except OSError:
            data = b""
        if not data:
            raise Broken("crash", "it closed the connection")
        self._decoder.unread += data

    def close(self) -> None:
        self.flush()
        self._selector.close()
        self._socket.close()
