"""Kill saves and first migrations, and fill the disk: `python -m benchmarks.crashes [SMALL_DISK]`.

It needs Linux. SMALL_DISK is an empty folder on a disk of a few MB, such as a tmpfs, that may be filled.
Each function fails if a change that was reported as saved is missing. The fish are made up.
"""

import os
import random
import signal
import sqlite3
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from fishstock_core.records.source import Source
from fishstock_core.store.database import FILE
from fishstock_core.store.draft import Draft
from fishstock_core.store.studies import Store
from fishstock_core.study.archive import save_study
from fishstock_core.study.model import Study, changed

KILLS = 40
_EARLIER_STUDIES = 30


def numbered(number: int, file_bytes: int = 200_000) -> Study:
    """A study with a file of its own, so that each save has much to write."""
    file = Source(name="notes.csv", data=random.Random(number).randbytes(file_bytes), holds="record")
    return Study(name=f"Study {number}", sources=(file,)).with_settings(seed=number)


def killed(
    work: Callable[[Callable[[int], object]], object], folder: Path, after_seconds: float
) -> tuple[list[int], bool]:
    """The numbers that `work` reported before its process was killed, and whether that tore a write."""
    reading, writing = os.pipe()
    child = os.fork()
    if not child:
        try:
            work(lambda number: os.write(writing, f"{number}\n".encode()))
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as reports:
        first = reports.readline()
        time.sleep(after_seconds)
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        return [int(line) for line in (first, *reports)], (folder / f"{FILE}-journal").exists()


def check_whole(folder: Path) -> None:
    with closing(sqlite3.connect(folder / FILE)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def kill_saves(folder: Path, kills: int, seed: int) -> int:
    """Kill a run of saves again and again. Gives the number of kills that fell within a write."""
    draw, store, torn = random.Random(seed), Store(folder=folder), 0
    study_id = store.add(numbered(0))

    def save_for_ever(report: Callable[[int], object]) -> None:
        draft = Draft.opened(store, study_id)
        while True:
            draft.change("count", lambda: numbered(draft.study.settings.seed + 1))
            assert draft.is_saved
            report(draft.study.settings.seed)

    for _ in range(kills):
        saved, was_writing = killed(save_for_ever, folder, draw.uniform(0, 0.08))
        torn += was_writing
        study, version = store.load(study_id)
        assert study.settings.seed - saved[-1] in (0, 1)
        assert (study, version) == (numbered(study.settings.seed), study.settings.seed + 1)
        check_whole(folder)
    return torn


def kill_migration(folder: Path, seed: int) -> bool:
    """Kill the first start on an earlier data folder. Gives whether that fell within a write."""
    (folder / "studies").mkdir(parents=True)
    studies = {f"{number:032x}": numbered(number, 50_000) for number in range(_EARLIER_STUDIES)}
    files = {
        folder / "studies" / f"{study_id}.fishstock": save_study(study) for study_id, study in studies.items()
    }
    for path, data in files.items():
        path.write_bytes(data)
    store = Store(folder=folder)
    _, was_writing = killed(
        lambda report: (report(0), store.studies()), folder, random.Random(seed).uniform(0, 0.08)
    )
    assert {saved.id for saved in store.studies()} == set(studies)
    assert all(store.load(study_id) == (study, 1) for study_id, study in studies.items())
    assert all(path.read_bytes() == data for path, data in files.items())
    check_whole(folder)
    return was_writing


def fill_disk(folder: Path, make_room: Callable[[], object]) -> str:
    """Save until the disk refuses, and then make room. Gives the cause that the page would show."""
    store = Store(folder=folder)
    draft = Draft.opened(store, store.add(numbered(0)))
    while draft.is_saved:
        last_saved = draft.study
        draft.change("count", lambda: numbered(draft.study.settings.seed + 1))
    assert draft.id
    assert draft.save_failure
    cause = draft.save_failure.text
    assert store.load(draft.id).study == last_saved
    draft.change("rename", lambda: changed(draft.study, name="While the disk was full"))
    wanted = draft.study
    make_room()
    draft.save()
    assert (draft.is_saved, store.load(draft.id).study) == (True, wanted)
    check_whole(folder)
    return cause


def main(small_disk: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        torn = kill_saves(Path(scratch) / "saves", KILLS, seed=1)
        print(f"{KILLS} kills during saves, {torn} of them within a write: nothing lost")
        torn = sum(kill_migration(Path(scratch) / str(seed), seed) for seed in range(KILLS))
        print(f"{KILLS} kills during the first migration, {torn} of them within a write: nothing lost")
    if small_disk:
        ballast = Path(small_disk) / "ballast"
        ballast.write_bytes(bytes(1_000_000))
        cause = fill_disk(Path(small_disk) / "home", ballast.unlink)
        print(f"A full disk: nothing lost; the page says '{cause}'")


if __name__ == "__main__":
    main(*sys.argv[1:])
