"""What a recording's contents say of its companions. Children use it too, so no Django here."""

import re
from collections.abc import Collection, Iterable

from sylvian.io.attachments import loose_label
from sylvian.io.inputs import Contents

# Titles of the facts that tell whose rows it was given from a table of many subjects.
ROWS_OF = {"events": "Events of subject", "electrodes": "Electrodes of subject"}
_LEFT_OUT = re.compile(r"It is read without its (?:new )?(\S+) file\b")


def left_out(role: str, cause: str) -> str:
    return f"It is read without its {role} file. {cause}"


def left_out_roles(contents: Contents) -> dict[str, str]:
    """Each warning that a companion was left out -> the role of that companion."""
    return {each: found[1] for each in contents.group_warnings if (found := _LEFT_OUT.match(each))}


def as_correction(warning: str) -> str:
    """The same warning, for a recording that still has an earlier file of that role."""
    return _LEFT_OUT.sub(r"It is read without its new \1 file", warning, count=1)


def with_left_out(
    contents: Contents, *, mended: Collection[str] = (), added: Iterable[str] = ()
) -> Contents:
    """Without its warnings about the `mended` roles, and with those `added`."""
    gone = {each for each, role in left_out_roles(contents).items() if role in mended}
    new = list(added)
    lists = {"warnings": contents.warnings, "group_warnings": contents.group_warnings}
    for name, old in lists.items():
        lists[name] = list(dict.fromkeys([*(each for each in old if each not in gone), *new]))
    return contents.model_copy(update=lists)


def foreign_rows(contents: Contents, subject: str) -> dict[str, str]:
    """Role -> whose rows it has, where that is not `subject`. Its file's name picked them."""
    owners = {role: contents.facts.get(title) for role, title in ROWS_OF.items()}
    return {role: own for role, own in owners.items() if own and not may_mean(own, subject)}


def may_mean(written: str, subject: str) -> bool:
    """In a table, 1 stands for 01 and for S01, but P01 does not stand for S01."""
    labels = (written, subject)
    if any(label.isdecimal() for label in labels):
        written, subject = (re.sub(r"^\D+(?=\d+$)", "", label) for label in labels)
    return loose_label(written) == loose_label(subject)
