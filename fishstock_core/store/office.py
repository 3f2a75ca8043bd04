"""Read office.toml, which turns sign-in on. A refusal names the place of a fault, and never a value."""

import ipaddress
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit

from fishstock_core.errors import InputError

OFFICE_FILE = "office.toml"
CALLBACK = "/oauth2callback"
_LISTS = ("readers", "editors", "reviewers")
_SHORTEST_COOKIE_SECRET = 16
_ADDRESS_OR_PATTERN = re.compile(r"\*|[^@\s,;<>]+@[^@\s,;<>]+")
_PLAIN_NAME = re.compile(r"[A-Za-z_-]{1,20}")
MICROSOFT_HOSTS = ("login.microsoftonline.com", "login.microsoftonline.us", "sts.windows.net")
_ANY_TENANT = ("common", "organizations", "consumers")


class OfficeFault(InputError):
    """office.toml cannot be used, so nobody may be let in."""

    def __init__(self, cause: str, remedy: str = "See docs/serving.md for an example.") -> None:
        super().__init__(f"{OFFICE_FILE} in the data folder {cause}", remedy=remedy)


@dataclass(frozen=True)
class SignIn:
    """How the server reaches the office's provider of accounts."""

    redirect_uri: str
    cookie_secret: str = field(repr=False)
    client_id: str
    client_secret: str = field(repr=False)
    server_metadata_url: str

    @property
    def home(self) -> SplitResult:
        """The address that colleagues open."""
        return urlsplit(self.redirect_uri.removesuffix(CALLBACK))

    @property
    def local_port(self) -> int | None:
        """The port in that address, if it leads straight to this machine and not to a proxy."""
        return self.home.port if self.home.scheme == "http" else None


@dataclass(frozen=True)
class Office:
    """`people` has the addresses and patterns of the readers, the editors and the reviewers."""

    sign_in: SignIn
    people: Mapping[str, tuple[str, ...]]


def has_office_file(folder: Path) -> bool:
    """False only if the file is surely absent. A broken link, or a folder that is locked, counts."""
    try:
        (folder / OFFICE_FILE).lstat()
    except (FileNotFoundError, NotADirectoryError):
        return False
    except OSError:
        return True
    return True


def refuse_misnamed_file(folder: Path) -> None:
    """Notepad adds ".txt" unseen, and the server would then start with no sign-in."""
    for path in folder.glob("[Oo]*"):
        if path.name.lower().removesuffix(".txt") in (OFFICE_FILE, "office") and path.is_file():
            raise OfficeFault(f"is named {path.name}.", f"Rename it {OFFICE_FILE}, or remove it.")


def read_office(folder: Path) -> Office:
    """The file as it stands now. Raises `OfficeFault`."""
    try:
        return _parsed((folder / OFFICE_FILE).read_bytes())
    except OSError as error:
        remedy = "Put it there as a file that the server's account may read."
        raise OfficeFault(f"could not be read: {error.strerror}.", remedy) from None


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


@lru_cache(maxsize=4)
def _parsed(content: bytes) -> Office:
    try:
        tables = tomllib.loads(content.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise OfficeFault("is not UTF-8 text.", "Save it again as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        # The parser's own words can quote the file.
        line = re.search(r"\(at (line \d+), column \d+\)$", str(error))
        remedy = "Check the quotes, commas and brackets there, and that no key comes twice."
        raise OfficeFault(f"is not valid TOML at {line[1] if line else 'its end'}.", remedy) from None
    _refuse_unknown(tables, ("sign_in", "people"), "at the top level")
    for name in ("sign_in", "people"):
        if not isinstance(tables.get(name), dict):
            raise OfficeFault(f"has no [{name}] table.")
    return Office(_sign_in(tables["sign_in"]), _people(tables["people"]))


def _refuse_unknown(table: Mapping[str, Any], known: Collection[str], place: str) -> None:
    for key in table:
        if key not in known:
            # Anything but a plain word may be a secret, pasted in the wrong place.
            named = f' "{key}"' if _PLAIN_NAME.fullmatch(key) else ""
            raise OfficeFault(f"has an unknown name{named} {place}.", f"Use only {', '.join(known)}.")


def _sign_in(table: Mapping[str, Any]) -> SignIn:
    keys = [key.name for key in fields(SignIn)]
    _refuse_unknown(table, keys, "under [sign_in]")
    for key in keys:
        if not isinstance(table.get(key), str) or not table[key].strip():
            raise OfficeFault(f"gives no {key} under [sign_in].", "Write it there as text in quotes.")
    sign_in = SignIn(**{key: table[key].strip() for key in keys})
    if len(sign_in.cookie_secret) < _SHORTEST_COOKIE_SECRET:
        raise OfficeFault(
            f"has a cookie_secret of under {_SHORTEST_COOKIE_SECRET} characters, which could be guessed.",
            'Make one with: python -c "import secrets; print(secrets.token_hex(32))"',
        )
    redirect = _web_address(sign_in.redirect_uri, "redirect_uri")
    if not sign_in.redirect_uri.endswith(CALLBACK) or not redirect.path.endswith(CALLBACK):
        raise OfficeFault(f"has a redirect_uri that does not end in {CALLBACK}.")
    provider = _web_address(sign_in.server_metadata_url, "server_metadata_url")
    if provider.hostname in MICROSOFT_HOSTS and provider.path.lower().strip("/").startswith(_ANY_TENANT):
        raise OfficeFault(
            "has a server_metadata_url for all of Microsoft's customers, who could claim any address.",
            "Use the one that has your own directory (tenant) ID.",
        )
    return sign_in


def _web_address(text: str, key: str) -> SplitResult:
    try:
        address = urlsplit(text)
        is_whole = address.scheme in ("http", "https") and address.hostname and address.port != 0
    except ValueError:
        is_whole = False
    if not is_whole or address.username:
        raise OfficeFault(f"has a {key} that is not a web address.")
    if address.scheme == "http" and not is_loopback(address.hostname):
        raise OfficeFault(f"has a {key} that others on the network could listen to.", "Use https.")
    return address


def _people(table: Mapping[str, Any]) -> dict[str, tuple[str, ...]]:
    _refuse_unknown(table, _LISTS, "under [people]")
    for name, entries in table.items():
        remedy = f'Write it as {name} = ["ann@example.org", "*@example.org"].'
        if not isinstance(entries, list):
            raise OfficeFault(f"gives {name} that are not a list.", remedy)
        for position, entry in enumerate(entries, 1):
            if not isinstance(entry, str) or not _ADDRESS_OR_PATTERN.fullmatch(entry.strip()):
                raise OfficeFault(f"has no single address as entry {position} of {name}.", remedy)
    return {name: tuple(entry.strip() for entry in table.get(name, ())) for name in _LISTS}
