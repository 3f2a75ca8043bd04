"""Who may read, change and approve the studies of a data folder."""

import tomllib
from enum import IntEnum
from fnmatch import fnmatchcase
from pathlib import Path

from fishstock_core.errors import InputError

OFFICE_FILE = "office.toml"


class Role(IntEnum):
    """Each may do all that those before it may."""

    NOBODY = 0
    READER = 1
    EDITOR = 2
    REVIEWER = 3


class NotAllowed(InputError):
    """The person's role does not allow this."""


def has_sign_in(folder: Path) -> bool:
    return (folder / OFFICE_FILE).exists()


def role_of(folder: Path, address: str) -> Role:
    """The person's role as the list stands now. With no sign-in, anyone may do anything."""
    if not has_sign_in(folder):
        return Role.REVIEWER
    people = tomllib.loads((folder / OFFICE_FILE).read_text()).get("people", {})
    for role in (Role.REVIEWER, Role.EDITOR, Role.READER):
        patterns = people.get(f"{role.name.lower()}s", ())
        if address and any(fnmatchcase(address.lower(), pattern.lower()) for pattern in patterns):
            return role
    return Role.NOBODY


def require(folder: Path, address: str, needed: Role) -> None:
    """Refuse a person whose role is under the one `needed`."""
    if role_of(folder, address) < needed:
        raise NotAllowed(f"Only {needed.name.lower()}s may do that.")
