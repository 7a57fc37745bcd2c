"""Logging on: one session, or one for the buys and one for the sells."""

import re
import time

from itayose.protocol.errors import InputError

from .config import Config, Login
from .errors import Broken
from .log import Log
from .session import Session

PAUSES_BEFORE_LOGON = (0, 0.05, 0.25, 1.0)
"""An acceptor may hang up on a Logon until it has noticed that the last session is over."""


def log_on(config: Config, log: Log, timeout: float) -> list[Session]:
    sessions: list[Session] = []
    try:
        for login in config.logins:
            sessions.append(_log_on(config, login, log, timeout))
    except BaseException:
        for session in sessions:
            session.log_out(0)
        raise
    return sessions


def _log_on(config: Config, login: Login, log: Log, timeout: float) -> Session:
    """Under the first of the comp ids that is free."""
    for pause in PAUSES_BEFORE_LOGON:
        time.sleep(pause)
        may_be_busy = True
        for sender in login.senders:
            try:
                session = Session(config, login, sender, log, timeout)
            except InputError as error:
                raise InputError(f"{config.path}: {error}") from None
            try:
                session.log_on(timeout)
                return session
            except BaseException as error:
                session.log_out(0)
                if not isinstance(error, Broken):
                    raise
                cause = f"as {sender}: {log.safe(error.detail)}"
                # A refusal in words is final: to repeat a wrong password can lock an account.
                may_be_busy &= error.kind == "crash" and not session.has_spoken
        if not may_be_busy:
            break
    if may_be_busy:
        cause += ". Check the two comp ids, 'version' and 'tls', and that nobody else is logged on"
    elif re.search("user|password", cause, re.I):
        cause += ". Check 'username_env', 'password_env' and 'password_tag'"
    raise InputError(f"{config.path}: cannot log on to {config.host}:{login.port} {cause}")
