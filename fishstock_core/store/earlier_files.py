"""Take in the studies that versions 1.0.0 and 1.1.0 kept as a file each. The files are left in place."""

import hashlib
import re
import sqlite3
from pathlib import Path

from fishstock_core.errors import InputError
from fishstock_core.store.database import transaction
from fishstock_core.store.versions import Version, Versions
from fishstock_core.study.archive import SUFFIX, unpacked
from fishstock_core.study.migrations import Content

STUDY_ID = re.compile("[0-9a-f]{32}")
_LIVE, _BIN = "studies", "studies/deleted"


def take_in(folder: Path) -> None:
    """Add each file that is new or has changed, in a transaction of its own, so that a crash loses none."""
    paths = [path for within in (_LIVE, _BIN) for path in sorted((folder / within).glob(f"*{SUFFIX}"))]
    if not paths:
        return
    with transaction(folder) as database:
        stamps = dict(database.execute("SELECT path, stamp FROM taken_in").fetchall())
    for path in paths:
        name = path.relative_to(folder).as_posix()
        try:
            status = path.stat()
            stamp = f"{status.st_size} {status.st_mtime_ns}"
            if stamps.get(name) == stamp:
                continue
            data = path.read_bytes()
        except OSError:
            continue  # It is tried again the next time.
        digest = hashlib.sha256(data).hexdigest()
        with transaction(folder, writes=True) as database:
            # A folder that was copied has new stamps on the same bytes.
            if not database.execute(
                "SELECT 1 FROM taken_in WHERE path = ? AND sha256 = ?", (name, digest)
            ).fetchone():
                _add(database, name, data, status.st_mtime)
            database.execute("INSERT OR REPLACE INTO taken_in VALUES (?, ?, ?)", (name, stamp, digest))


def _add(database: sqlite3.Connection, name: str, data: bytes, modified: float) -> None:
    """The study stays in its own format, and is migrated whenever it is opened."""
    path = Path(name)
    is_deleted = path.parent.as_posix() == _BIN
    versions = Versions(database, path.stem)
    if not STUDY_ID.fullmatch(path.stem) or (is_deleted and versions.latest()):
        versions = Versions(database, hashlib.sha256(name.encode()).hexdigest()[:32])
    try:
        manifest, files = unpacked(name, data)
    except InputError:
        if versions.latest():
            return
        manifest, files = {}, []
    software = str(manifest.get("saved_by", ""))
    version = Version(
        versions.latest() + 1, "", modified, "note", None, "take in the earlier file", (), software, None
    )
    versions.list_as(*_labels(manifest), version)
    for file in files:
        versions.blobs.put(file)
    versions.insert(version, versions.blobs.put_manifest(manifest))
    if is_deleted:
        database.execute("UPDATE studies SET deleted = ? WHERE id = ?", (modified, versions.study_id))


def _labels(manifest: Content) -> tuple[str, str]:
    """The study's name and its stock."""
    try:
        content = manifest["study"]
        stock = (content.get("water"), (content.get("species") or {}).get("name"))
        return str(content["name"]), ", ".join(filter(None, stock))
    except (LookupError, TypeError, AttributeError):
        return "Damaged study", ""
