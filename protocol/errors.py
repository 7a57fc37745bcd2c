"""The error that ends a run with no verdict, and how outside text is made safe to show."""


class InputError(Exception):
    """Something the user can put right. The message names the cause and the place."""


def printable(text: object, longest: int = 300) -> str:
    """`text` on one line, with control and invisible characters written as escapes."""
    raw = str(text)
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in raw[:longest])
    return shown + "..." if len(raw) > longest else shown
