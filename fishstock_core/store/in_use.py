"""Whether a server is using a data folder. The system lets go of its hold when it ends, even by a crash."""

import sqlite3
from contextlib import closing, suppress
from functools import cache
from pathlib import Path

_FILE = "serving.lock"


@cache
def hold(folder: Path) -> sqlite3.Connection | None:
    """Mark the folder as in use for as long as this process runs. SQLite's locks work on every system."""
    with suppress(OSError, sqlite3.Error):
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        lock = sqlite3.connect(folder / _FILE, timeout=0, isolation_level=None, check_same_thread=False)
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
        return lock
    return None


def is_held(folder: Path) -> bool:
    if not (folder / _FILE).exists():
        return False
    try:
        with closing(sqlite3.connect(folder / _FILE, timeout=0)) as lock:
            lock.execute("PRAGMA user_version")
    except sqlite3.OperationalError:
        return True
    return False
