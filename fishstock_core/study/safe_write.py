"""Write a file so that a crash, or another program holding it open, cannot damage it."""

import contextlib
import errno
import os
import secrets
import time
from pathlib import Path

from fishstock_core.messages import Message

# A virus scanner or a backup holds a file for moments; a person with it open in Word holds it for good.
_PAUSE_SECONDS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
# No save takes this long, so an older partial file was left by a crash.
_STALE_SECONDS = 600
_PARTIAL_PATTERN = "." + "[0-9a-f]" * 16 + ".partial"


def write_atomically(path: Path, data: bytes, private: bool = True) -> None:
    """Write `data` to `path`. A `private` file can be read only by its owner.

    A crash part way leaves the old file whole, since the new one takes its name only when complete.
    """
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
        replace_file(partial, path)
    finally:
        partial.unlink(missing_ok=True)
    clear_partials(path.parent)


def flush_to_disk(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def replace_file(source: Path, target: Path) -> None:
    """Move `source` to `target`, trying for a moment: Windows refuses while either file is open."""
    for pause in _PAUSE_SECONDS:
        with contextlib.suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    try:
        source.replace(target)
    except PermissionError:
        raise OSError(errno.EBUSY, "the file is open in another program", str(target)) from None


def clear_partials(folder: Path) -> None:
    """Delete the half-written files that crashes have left in the folder."""
    with contextlib.suppress(OSError):
        for partial in folder.glob(_PARTIAL_PATTERN):
            if time.time() - partial.stat().st_mtime > _STALE_SECONDS:
                partial.unlink()


def disk_refusal(error: OSError) -> Message:
    """Why a file could not be written and what to do about it, worded to follow a colon."""
    if error.errno == errno.EBUSY:
        return Message("refusal", "the file is open in another program.", "Close it there.")
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return Message("refusal", "the disk is full.", "Make some room.")
    return Message("refusal", f"its folder cannot be written to ({error.strerror}).", "Check the folder.")
