"""What no reply can mean, whatever was expected of it.

A comparison adds events up and passes over repeats. These checks keep nonsense from hiding there.
"""

from collections.abc import Container

from itayose.oracle.messages import Reply, Request
from itayose.protocol.replies import ACKNOWLEDGEMENTS
from itayose.protocol.wording import describe_event

from .difference import Difference


def nonsense_in(request: Request, reply: Reply, symbols: Container[str]) -> Difference | None:
    """The first event that cannot be right. `symbols` are those that exist."""
    acknowledged = False
    for event in reply.get("events", ()):
        if "symbol" in event and event.get("symbol") not in symbols:
            problem = f"names a symbol that does not exist ({event.get('symbol')})"
        elif (event["event"] == "expired" or event["event"] == "leg") and event["qty"] < 0:
            problem = "has a quantity below zero"
        elif event["event"] not in ACKNOWLEDGEMENTS:
            continue
        elif acknowledged or event.get("id") != request.get("id"):
            problem = "answers no request"
        else:
            acknowledged = True
            continue
        return Difference("malformed", f"an event {problem}: {describe_event(event)}")
    return None
