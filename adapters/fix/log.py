"""The latest messages of a session, which stand in for an engine's log, less the credentials."""

from collections import deque

from itayose.protocol.errors import printable

from .vocabulary import Tag
from .wire import Fields

MASK = "***"
MAX_MESSAGES = 12
MAX_ENTRY = 320
SECRET_TAGS = {Tag.Username, Tag.Password, Tag.RawData}
DULL_TAGS = {Tag.BeginString, Tag.BodyLength, Tag.CheckSum, Tag.SendingTime, Tag.TransactTime}


class Log:
    def __init__(self, credentials: Fields) -> None:
        self._secret_tags = SECRET_TAGS | {tag for tag, _ in credentials}
        # Longest first, in case the password holds the user name.
        self._secrets = sorted((value for _, value in credentials), key=len, reverse=True)
        self._messages: deque[tuple[str, Fields]] = deque(maxlen=MAX_MESSAGES)

    def note(self, direction: str, fields: Fields) -> None:
        self._messages.append((direction, fields))

    def safe(self, text: str) -> str:
        """Text from the acceptor, which may echo a credential. It is masked before it is cut."""
        for secret in self._secrets:
            text = text.replace(secret, MASK)
        return printable(text, MAX_ENTRY)

    def tail(self) -> str:
        return "".join(f"{arrow} {self._line(fields)}\n" for arrow, fields in self._messages)

    def _line(self, fields: Fields) -> str:
        shown = [
            f"{tag}={MASK if tag in self._secret_tags else value}"
            for tag, value in fields
            if tag not in DULL_TAGS
        ]
        return self.safe("|".join(shown))
