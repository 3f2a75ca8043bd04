"""Copy a data folder's studies, with their history, to one zip file, and bring them back from it.

These are for whoever has the folder, so no role is asked for. office.toml holds secrets, and is left out.
"""

import re
import shutil
import sqlite3
import tempfile
import time
import zipfile
import zlib
from contextlib import closing
from pathlib import Path

from fishstock_core.errors import InputError
from fishstock_core.store import in_use
from fishstock_core.store.database import FILE, LAYOUT, transaction
from fishstock_core.store.earlier_files import take_in
from fishstock_core.study.safe_write import flush_to_disk, replace_file

_DESCRIPTION = re.compile(r"descriptions/[0-9a-f]+\.toml")
_COUNT = "SELECT count(*) FROM studies WHERE deleted IS NULL"


def back_up(folder: Path, target: Path) -> int:
    """Write the studies as they stand at one moment, even while they are in use. Gives their number."""
    if not (folder / FILE).exists() and not (folder / "studies").is_dir():
        raise InputError(
            f"There are no saved studies in {folder}.", remedy="Set FISHSTOCK_HOME to the data folder."
        )
    if target.suffix.lower() != ".zip" or not target.parent.is_dir():
        raise InputError(
            f"{target} cannot hold a backup.", remedy="Name a .zip file in a folder that exists."
        )
    take_in(folder)
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        copy, packed = Path(scratch) / FILE, Path(scratch) / "backup.zip"
        with transaction(folder) as database, closing(sqlite3.connect(copy)) as copied:
            database.backup(copied)
        studies = _checked(copy, f"{FILE} in {folder}")
        packed.touch(mode=0o600)
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            archive.write(copy, FILE)
            for description in sorted(folder.glob("descriptions/*.toml")):
                archive.write(description, description.relative_to(folder).as_posix())
        flush_to_disk(packed)
        replace_file(packed, target)
    return studies


def restore(backup: Path, folder: Path) -> tuple[int, Path | None]:
    """Put a backup's studies in a folder that no server is using.

    Gives their number, and the folder in which whatever they replaced has been set aside.
    """
    if in_use.is_held(folder):
        raise InputError(
            f"The dashboard is using {folder}, so nothing was restored.", remedy="Stop it first."
        )
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        names = _unpacked(backup, Path(scratch))
        studies = _checked(Path(scratch) / FILE, str(backup))
        # A journal that a crash left belongs with the old file, and would damage the new one.
        replaced = [name for name in (*names, f"{FILE}-journal") if (folder / name).exists()]
        aside = None
        if replaced:
            aside = Path(tempfile.mkdtemp(prefix=f"before-restore-{time.strftime('%Y-%m-%d')}-", dir=folder))
            _move(replaced, folder, aside)
        _move(names, Path(scratch), folder)
    return studies, aside


def _unpacked(backup: Path, scratch: Path) -> list[str]:
    """The names of the files that were taken out. No other member can reach the disk."""
    if not backup.is_file():
        raise InputError(f"There is no file {backup}.", remedy="Check its name.")
    try:
        with zipfile.ZipFile(backup) as archive:
            names = [FILE, *filter(_DESCRIPTION.fullmatch, dict.fromkeys(archive.namelist()))]
            for name in names:
                path = scratch / name
                path.parent.mkdir(exist_ok=True)
                path.touch(mode=0o600)
                with archive.open(name) as member, path.open("wb") as file:
                    shutil.copyfileobj(member, file)
                flush_to_disk(path)
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError):
        raise InputError(
            f"{backup} is damaged or is not a Fishstock backup.", remedy="Use another backup."
        ) from None
    return names


def _checked(path: Path, name: str) -> int:
    """The number of studies in a database, which is refused unless it is whole."""
    try:
        with closing(sqlite3.connect(path)) as database:
            if database.execute("PRAGMA user_version").fetchone()[0] > LAYOUT:
                raise InputError(f"{name} was made by a newer Fishstock.", remedy="Update Fishstock.")
            if database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]:
                return int(database.execute(_COUNT).fetchone()[0])
    except sqlite3.Error:
        pass
    raise InputError(f"{name} is damaged.", remedy="Use an earlier backup.")


def _move(names: list[str], source: Path, target: Path) -> None:
    for name in names:
        (target / name).parent.mkdir(exist_ok=True)
        replace_file(source / name, target / name)
