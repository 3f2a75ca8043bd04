"""The SQLite file of a data folder: its tables, and transactions that a crash cannot tear.

It uses a rollback journal, not a write-ahead log, so that it is one file and can be read on a full disk.
"""

import errno
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from fishstock_core.errors import InputError
from fishstock_core.messages import Message
from fishstock_core.study.safe_write import disk_refusal

FILE = "fishstock.sqlite"
LAYOUT = 1
_WAIT_SECONDS = 20
_TABLES = """
CREATE TABLE studies (
    id TEXT PRIMARY KEY, name TEXT NOT NULL, stock TEXT NOT NULL,
    latest INTEGER NOT NULL, modified REAL NOT NULL, deleted REAL);
CREATE TABLE versions (
    study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE, number INTEGER NOT NULL,
    author TEXT NOT NULL, time REAL NOT NULL, kind TEXT NOT NULL, step INTEGER,
    action TEXT NOT NULL, changes TEXT NOT NULL, software TEXT NOT NULL, headline TEXT,
    content TEXT NOT NULL REFERENCES blobs, PRIMARY KEY (study, number));
CREATE TABLE blobs (sha256 TEXT PRIMARY KEY, data BLOB NOT NULL);
CREATE TABLE blobs_used (
    study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE, sha256 TEXT NOT NULL REFERENCES blobs,
    PRIMARY KEY (study, sha256));
CREATE TABLE clashes (
    id INTEGER PRIMARY KEY AUTOINCREMENT, study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE,
    author TEXT NOT NULL, other_author TEXT NOT NULL, time REAL NOT NULL, action TEXT NOT NULL,
    saved TEXT NOT NULL REFERENCES blobs, wanted TEXT NOT NULL REFERENCES blobs);
CREATE TABLE approvals (
    study TEXT NOT NULL REFERENCES studies, number INTEGER NOT NULL,
    reviewer TEXT NOT NULL, time REAL NOT NULL, software TEXT NOT NULL, remark TEXT NOT NULL,
    results TEXT NOT NULL REFERENCES blobs, documents TEXT NOT NULL REFERENCES blobs,
    PRIMARY KEY (study, number));
CREATE TABLE taken_in (path TEXT PRIMARY KEY, stamp TEXT NOT NULL, sha256 TEXT NOT NULL)
"""


class StoreFailure(InputError):
    """The data folder could not be read or written. `cause` is worded to follow a colon."""

    def __init__(self, cause: Message) -> None:
        super().__init__(cause.within("The saved studies could not be reached"))
        self.cause = cause


@contextmanager
def transaction(folder: Path, writes: bool = False) -> Iterator[sqlite3.Connection]:
    """A connection that sees one state of the data. What it `writes` is saved whole or not at all."""
    try:
        with closing(_connected(folder)) as database:
            database.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
            yield database
            database.commit()
    except sqlite3.Error as error:
        raise StoreFailure(_cause(error)) from error
    except OSError as error:
        raise StoreFailure(disk_refusal(error)) from error


def _connected(folder: Path) -> sqlite3.Connection:
    path = folder / FILE
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        path.touch(mode=0o600)
    database = sqlite3.connect(path, timeout=_WAIT_SECONDS, isolation_level=None)
    try:
        database.row_factory = sqlite3.Row
        # EXTRA also syncs the folder once the journal is deleted, which is the moment of the commit.
        database.executescript("PRAGMA synchronous = EXTRA; PRAGMA foreign_keys = ON")
        _lay_out(database)
    except BaseException:
        database.close()
        raise
    return database


def _lay_out(database: sqlite3.Connection) -> None:
    """Give a new file its tables, and refuse one that a later release laid out."""

    def layout() -> int:
        return int(database.execute("PRAGMA user_version").fetchone()[0])

    if layout() == LAYOUT:
        return
    database.execute("BEGIN IMMEDIATE")
    if layout() > LAYOUT:
        raise StoreFailure(Message("refusal", "a newer Fishstock has saved them.", "Update Fishstock."))
    if layout() == 0:
        for table in _TABLES.split(";"):
            database.execute(table)
        database.execute(f"PRAGMA user_version = {LAYOUT}")
    database.commit()


def _cause(error: sqlite3.Error) -> Message:
    # The low byte is the kind of error; the rest refines it.
    kind = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if kind == sqlite3.SQLITE_FULL:
        return disk_refusal(OSError(errno.ENOSPC, ""))
    if kind in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return disk_refusal(OSError(errno.EBUSY, ""))
    if kind in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return Message("refusal", f"{FILE} in the data folder is damaged.", "Restore it from a backup.")
    return disk_refusal(OSError(errno.EIO, str(error)))
