"""Who may read, change and approve the studies of a data folder."""

import re
from enum import IntEnum
from pathlib import Path

from fishstock_core.errors import InputError
from fishstock_core.store.office import OfficeFault, has_office_file, read_office

_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+")
_kept_closed: set[Path] = set()


class Role(IntEnum):
    """Each may do all that those before it may."""

    NOBODY = 0
    READER = 1
    EDITOR = 2
    REVIEWER = 3


class NotAllowed(InputError):
    """The person's role does not allow this."""


_WHO_MAY = {
    Role.READER: "people on the office's list",
    Role.EDITOR: "editors and reviewers",
    Role.REVIEWER: "reviewers",
}


def keep_closed(folder: Path) -> None:
    """From now on this process asks for sign-in to the folder, even if its office.toml vanishes."""
    _kept_closed.add(folder)


def has_sign_in(folder: Path) -> bool:
    return folder in _kept_closed or has_office_file(folder)


def role_of(folder: Path, address: str) -> Role:
    """The person's highest role as the list stands now.

    With no sign-in, anyone may do anything. With a faulty list, nobody may.
    """
    if not has_sign_in(folder):
        return Role.REVIEWER
    try:
        lists = read_office(folder).people
    except OfficeFault:
        return Role.NOBODY
    for role in (Role.REVIEWER, Role.EDITOR, Role.READER):
        if any(_matches(address, pattern) for pattern in lists[f"{role.name.lower()}s"]):
            return role
    return Role.NOBODY


def require(folder: Path, address: str, needed: Role) -> None:
    """Refuse a person whose role is under the one `needed`."""
    if role_of(folder, address) < needed:
        raise NotAllowed(f"Only {_WHO_MAY[needed]} may do that.")


def whom_to_ask(folder: Path) -> list[str]:
    """The reviewers who are listed by address, or failing them the editors."""
    try:
        lists = read_office(folder).people
    except OfficeFault:
        return []
    reviewers, editors = (
        [entry for entry in lists[name] if "*" not in entry] for name in ("reviewers", "editors")
    )
    return reviewers or editors


def in_lower_case(address: str) -> str:
    """Signs that only look like a capital, such as the kelvin's K, are kept: they make another address."""
    return "".join(sign.lower() if sign.lower().upper() == sign else sign for sign in address)


def _matches(address: str, pattern: str) -> bool:
    """Whether the pattern is the whole address, with `*` for any run of characters."""
    expression = ".*".join(map(re.escape, in_lower_case(pattern).split("*")))
    return bool(_ADDRESS.fullmatch(address) and re.fullmatch(expression, in_lower_case(address)))
