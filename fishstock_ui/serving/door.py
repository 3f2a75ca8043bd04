"""The one decision on whether a person is let in, made afresh for each page, action and download."""

import logging
from enum import Enum, auto
from functools import lru_cache
from pathlib import Path

from fishstock_core.store import office, people
from fishstock_core.study.data_folder import data_folder
from fishstock_ui.serving import accounts

# The keys of the only buttons that work for a person who is not let in.
SIGN_IN, SIGN_OUT = "sign-in", "sign-out"
# The cookie that tells the page of a sign-in which the provider did not complete.
FAILED_COOKIE = "fishstock_sign_in_failed"
_started_with: dict[Path, office.SignIn | None] = {}


class Admission(Enum):
    LET_IN = auto()
    VISITOR = auto()
    ENDED = auto()
    NO_ADDRESS = auto()
    UNVERIFIED = auto()
    UNLISTED = auto()
    FAULTY_FILE = auto()
    RESTART_NEEDED = auto()


def sign_in_at_start() -> office.SignIn | None:
    """The sign-in that this server keeps until it stops, or None. Raises `OfficeFault`."""
    folder = data_folder()
    sign_in = None
    if people.has_sign_in(folder):
        sign_in = office.read_office(folder).sign_in
        people.keep_closed(folder)
    else:
        office.refuse_misnamed_file(folder)
    _started_with[folder] = sign_in
    return sign_in


def admission_of(claims: accounts.Claims) -> Admission:
    """Whether the person with these claims is let in, or why not. A visitor has no claims."""
    folder = data_folder()
    if not people.has_sign_in(folder):
        return Admission.LET_IN
    try:
        sign_in = office.read_office(folder).sign_in
    except office.OfficeFault as fault:
        _log_once(str(fault))
        return Admission.FAULTY_FILE
    if _started_with.get(folder, sign_in) != sign_in:
        return Admission.RESTART_NEEDED
    if not claims.get("is_logged_in"):
        return Admission.VISITOR
    if accounts.has_ended(claims):
        return Admission.ENDED
    if not (address := accounts.address_of(claims)):
        return Admission.NO_ADDRESS
    if accounts.is_unverified(claims):
        return Admission.UNVERIFIED
    return Admission.LET_IN if people.role_of(folder, address) else Admission.UNLISTED


@lru_cache(maxsize=1)
def _log_once(fault: str) -> None:
    logging.getLogger("fishstock").error("Nobody is let in: %s", fault)
