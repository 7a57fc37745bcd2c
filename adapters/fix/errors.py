"""The two ways in which an exchange of FIX messages can end early."""


class Broken(Exception):
    """The acceptor misbehaved. The text is as it came: mask it and cut it before it is shown."""

    def __init__(self, kind: str, detail: str) -> None:
        super().__init__(detail)
        self.kind, self.detail = kind, detail


class Late(Exception):
    """A report came after its reply was taken for complete, so no verdict would be safe."""


def malformed(detail: str) -> Broken:
    return Broken("malformed", detail)
