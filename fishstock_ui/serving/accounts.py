"""What a provider's claims say of a person, and how long their sign-in lasts."""

import time
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

from fishstock_core.store.office import MICROSOFT_HOSTS
from fishstock_core.store.people import in_lower_case

Claims = Mapping[str, Any]
# Streamlit would keep a sign-in for 30 days, and an open tab's for ever.
HOURS_SIGNED_IN = 12
_signed_out: set[str] = set()


def address_of(claims: Claims) -> str:
    """The account's address in lower case; empty if the provider gives none."""
    address = claims.get("email")
    # Microsoft leaves `email` out for an account with no mailbox. Its user names are set by the office's
    # administrator; at other providers people may choose their own.
    if not address and urlsplit(str(claims.get("iss"))).hostname in MICROSOFT_HOSTS:
        address = claims.get("preferred_username") or claims.get("upn")
    return in_lower_case(address) if isinstance(address, str) else ""


def is_unverified(claims: Claims) -> bool:
    """Whether the provider doubts the address. Some say nothing, and some write true and false as text."""
    marks = (claims[name] for name in ("email_verified", "xms_edov") if name in claims)
    return any(str(mark).lower() not in ("true", "1") for mark in marks)


def has_ended(claims: Claims) -> bool:
    """Whether this sign-in is too old, or was signed out of in any tab."""
    # Authlib refuses a token with no time of issue.
    age = time.time() - float(claims.get("iat", time.time()))
    return age > HOURS_SIGNED_IN * 3600 or _identity(claims) in _signed_out


def end(claims: Claims) -> None:
    _signed_out.add(_identity(claims))


def _identity(claims: Claims) -> str:
    """What tells one sign-in from the same person's next."""
    return repr([claims.get(name) for name in ("sub", "iat", "nonce")])
