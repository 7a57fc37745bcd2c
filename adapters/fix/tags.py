"""The tags that a config adds to messages, or takes off them."""

import re
from collections.abc import Collection, Iterator

from . import conditions
from .table import Table, expand
from .vocabulary import MANAGED, Tag
from .wire import Fields

Tags = dict[int, "str | list[Tags] | None"]
"""For each tag: a template; the entries of the repeating group that it counts; or None."""

ORDER_PLACEHOLDERS = ("member", "tick", "lot", "sender", "symbol")
PLACEHOLDERS = {
    "header": ("sender",),
    "logon": ("sender",),
    **dict.fromkeys(("order", "new", "cancel", "replace"), ORDER_PLACEHOLDERS),
}
REMOVABLE = (
    Tag.HandlInst, Tag.OrderID, Tag.OrderQty, Tag.OrdType, Tag.Price, Tag.Side, Tag.Symbol,
    Tag.TimeInForce, Tag.TransactTime,
)  # fmt: skip


def read_tags(table: Table) -> dict[str, Tags]:
    table.allow_only(PLACEHOLDERS)
    free = {Tag.HandlInst, Tag.Text}
    return {place: _tags(table.table(place), names, free) for place, names in PLACEHOLDERS.items()}


def read_conditions(table: Table, version: str) -> conditions.Conditions:
    table.allow_only(conditions.NAMES)
    own: conditions.Conditions = {}
    for name in table.values:
        tags, free = table.table(name), {Tag.OrdType, Tag.TimeInForce, Tag.Side}
        own[name] = {
            _number(tags, key, free): tags.template(key, conditions.PLACEHOLDERS)
            for key in tags.values
        }
    return conditions.standard(version) | own


def _tags(table: Table, placeholders: Collection[str], free: set[Tag]) -> Tags:
    tags: Tags = {}
    for key, value in table.values.items():
        if value is False and "member" in placeholders:
            tags[_number(table, key, {*REMOVABLE})] = None
        elif isinstance(value, list):
            if not (entries := table.tables(key)) or not all(each.values for each in entries):
                raise table.error(key, "must list one or more entries, each with a tag")
            tags[_number(table, key, set())] = [_tags(each, placeholders, free) for each in entries]
        else:
            tags[_number(table, key, free)] = table.template(key, placeholders)
    return tags


def _number(table: Table, key: str, free: set[Tag]) -> int:
    if not re.fullmatch("[1-9][0-9]{0,5}", key):
        raise table.error(key, "must be a tag number")
    if int(key) in MANAGED - free:
        raise table.error(key, f"is {Tag(int(key)).name}, which the transport manages")
    return int(key)


def laid_over(body: dict[int, str], tags: Tags, **values: str) -> Fields:
    """Return a message's fields, with these tags added or taken off. Groups come last."""
    plain = {tag: each for tag, each in tags.items() if isinstance(each, str)}
    kept = {tag: value for tag, value in body.items() if tag in plain or tag not in tags}
    fields = kept | {tag: expand(template, **values) for tag, template in plain.items()}
    return [*fields.items(), *_in_order({t: e for t, e in tags.items() if t not in plain}, values)]


def _in_order(tags: Tags, values: dict[str, str]) -> Iterator[tuple[int, str]]:
    for tag, each in tags.items():
        if isinstance(each, str):
            yield tag, expand(each, **values)
        elif each:
            yield tag, str(len(each))
            yield from (field for entry in each for field in _in_order(entry, values))
