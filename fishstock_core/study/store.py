"""Autosaved studies, one file each in the user's data folder."""

import hashlib
import os
import re
import secrets
import threading
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from fishstock_core.errors import InputError
from fishstock_core.study.archive import SUFFIX, open_study, save_study, study_name
from fishstock_core.study.model import Study

# Browser tabs are threads of one server; the check and the write must not be separated.
_WRITING = threading.Lock()


class ChangedElsewhere(Exception):
    """The saved study is no longer the one this change was made to."""


@dataclass(frozen=True)
class Saved:
    id: str
    name: str
    modified: float


def write_atomically(path: Path, data: bytes, private: bool = True) -> None:
    """A crash part way leaves the old file whole, since the new one takes its name only when complete."""
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    handle = os.open(
        partial,
        os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0),
        0o600 if private else 0o666,
    )
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


class Store:
    """A revision is the hash of a saved file. Saving raises OSError when the disk is full or read-only."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = (
            folder
            or Path(os.environ.get("FISHSTOCK_HOME") or platformdirs.user_data_dir("fishstock")) / "studies"
        )

    @staticmethod
    def new_id() -> str:
        return secrets.token_hex(16)

    def load(self, study_id: str) -> tuple[Study, str]:
        try:
            data = self._path(study_id).read_bytes()
        except OSError:
            raise InputError(
                "No saved study has this address. It may have been deleted, or saved on another computer."
            ) from None
        return open_study("The autosaved study", data), _revision(data)

    def save(self, study_id: str, study: Study, revision: str | None) -> str:
        """Write over `revision` (None for a new study), and return the new one."""
        data, path = save_study(study, compress=False), self._path(study_id)
        with _WRITING:
            self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            if path.exists() and _revision(path.read_bytes()) != revision:
                raise ChangedElsewhere
            write_atomically(path, data)
        return _revision(data)

    def delete(self, study_id: str) -> None:
        self._path(study_id).unlink(missing_ok=True)

    def recent(self, most: int = 20) -> list[Saved]:
        try:
            files = sorted(
                ((path.stat().st_mtime, path) for path in self.folder.glob(f"*{SUFFIX}")), reverse=True
            )
        except OSError:
            return []
        return [
            Saved(path.stem, study_name(path) or "Damaged study", modified) for modified, path in files[:most]
        ]

    def _path(self, study_id: str) -> Path:
        if not re.fullmatch("[0-9a-f]{32}", study_id):
            raise InputError(
                "The study's address is incomplete. Copy the whole link, or open the "
                "study from the start page."
            )
        return self.folder / f"{study_id}{SUFFIX}"


def _revision(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
