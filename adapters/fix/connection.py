"""A socket that carries whole messages, and on which neither writing nor reading can block."""

import selectors

from ..tcp import connect
from .config import Config
from .errors import Broken, malformed
from .log import Log
from .wire import Decoder, Fields, Incoming, encode

CHUNK = 2**16
MOST_UNSENT = 2**22


class Connection:
    def __init__(self, config: Config, log: Log, timeout: float) -> None:
        self._version, self._log = config.version, log
        self._socket = connect(config.host, config.port, timeout)
        self._socket.setblocking(False)
        self._selector = selectors.PollSelector()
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
        if len(self._unsent) > MOST_UNSENT:
            raise malformed("it keeps asking for messages that it does not read")

    def flush(self) -> None:
        try:
            if self._unsent:
                del self._unsent[: self._socket.send(self._unsent)]
        except BlockingIOError:
            pass
        except OSError:
            # Reading finds that it has gone, after any last words that say why.
            self._unsent.clear()

    def read(self, wait: float) -> Incoming | None:
        self.flush()
        message = self._decoder.next()
        if message is None:
            self._take_in(wait)
            message = self._decoder.next()
        if message is not None:
            self._log.note("<", message.fields)
        return message

    def _take_in(self, wait: float) -> None:
        writing = selectors.EVENT_WRITE if self._unsent else 0
        self._selector.modify(self._socket, selectors.EVENT_READ | writing)
        self._selector.select(max(wait, 0))
        try:
            data = self._socket.recv(CHUNK)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if not data:
            raise Broken("crash", "it closed the connection")
        self._decoder.unread += data

    def close(self) -> None:
        self.flush()
        self._socket.close()
