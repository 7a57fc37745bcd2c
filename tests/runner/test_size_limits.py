"""Past each stated limit, the refusal names it."""

from decimal import Decimal
from pathlib import Path

import pytest
from support import itayose

from itayose.adapters.recording import read_log
from itayose.protocol.errors import InputError
from itayose.runner.books import entries, layouts
from itayose.vectors.vector import read_vector


def file_of(mebibytes):
    with Path("big").open("wb") as file:
        file.truncate(mebibytes * 2**20 + 1)
    return Path("big")


def test_a_vector_file():
    with pytest.raises(InputError, match="big: larger than the limit of 64 MiB"):
        read_vector(file_of(64))


def test_a_book_file():
    with pytest.raises(InputError, match="big: larger than the limit of 32 MiB"):
        layouts.read_book(str(file_of(32)), Decimal(1))


def test_a_line_of_a_log():
    with pytest.raises(InputError, match="big, line 1: it is longer than 32 MiB"):
        list(read_log(file_of(32), "big"))


def test_the_orders_in_a_book(monkeypatch):
    monkeypatch.setattr(entries, "MAX_ORDERS", 3)
    Path("book").write_text("side,price,qty\n" + "buy,1,1\n" * 9)
    with pytest.raises(InputError, match="line 5: more than the limit of 3 orders"):
        layouts.read_book("book", Decimal(1))


def test_a_request_to_the_oracle_which_then_carries_on():
    replies = itayose("serve", stdin="x" * 17 * 2**20 + '\n{"op":"hello"}\n').stdout.splitlines()
    assert "longer than 16 MiB" in replies[0]
    assert "itayose oracle" in replies[1]
