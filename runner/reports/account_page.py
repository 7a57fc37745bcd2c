"""The oracle's account of a scenario, on one self-contained page."""

from .account import Account
from .html import page_environment
from .language import Language


def render(account: Account, say: Language) -> str:
    return page_environment(say).get_template("account.html.j2").render(account=account)
