"""The store: its bin, earlier data folders, and backups. The fish are made up."""

import os
import shutil
import sqlite3
import subprocess
import sys
import threading
import time
import zipfile
from contextlib import closing

import pytest

from benchmarks.crashes import numbered
from fishstock_core.errors import InputError
from fishstock_core.store import backup, in_use, studies
from fishstock_core.store.database import FILE
from fishstock_core.store.draft import Draft
from fishstock_core.store.studies import Edit, Store
from fishstock_core.study.archive import open_study
from fishstock_core.study.model import Study, changed
from tests.support import RELEASED, ROOT

SAVED_BEFORE = {f"{number:032x}": path for number, path in enumerate(sorted(RELEASED.glob("*.fishstock")))}
DAY = 86_400


@pytest.fixture
def store():
    return Store()


def names(listing):
    return sorted(saved.name for saved in listing)


@pytest.mark.parametrize("address", ["../studies", "", "0" * 32])
def test_an_address_that_is_no_study_is_refused(store, address):
    with pytest.raises(InputError, match="address"):
        store.load(address)


def test_a_source_file_is_stored_once(store):
    draft = Draft(numbered(1, 1_000_000))
    for seed in range(20):
        draft.change("seed", lambda seed=seed: draft.study.with_settings(seed=seed))
    store.add(draft.study, "duplicate")
    assert (store.folder / FILE).stat().st_size < 1_200_000
    assert store.load(draft.id, 1).study == numbered(1, 1_000_000)


def test_a_deleted_study_is_kept_thirty_days_and_its_files_while_another_uses_them(store, monkeypatch):
    study_id, copy_id = store.add(numbered(1)), store.add(changed(numbered(1), name="Copy"))
    store.delete(study_id)
    with pytest.raises(InputError, match="was deleted"):
        store.load(study_id)
    store.restore(study_id)
    assert store.load(study_id).study == numbered(1)
    store.delete(study_id)
    assert [version.action for version in store.history(study_id)][1::2] == ["delete the study"] * 2
    now = time.time()
    for days, kept in ((29, ["Study 1"]), (31, [])):
        monkeypatch.setattr(studies.time, "time", lambda days=days: now + days * DAY)
        assert (names(store.studies()), names(store.deleted())) == (["Copy"], kept)
    assert store.load(copy_id).study.sources == numbered(1).sources


def test_an_edit_in_a_tab_that_is_still_open_brings_a_deleted_study_back(store):
    draft = Draft.opened(store, store.add(Study(name="Lake")))
    store.delete(draft.id)
    draft.change("rename", lambda: changed(draft.study, name="Pond"))
    assert (draft.is_saved, names(store.studies()), store.deleted()) == (True, ["Pond"], [])


@pytest.fixture
def earlier_folder(store):
    folder = store.folder / "studies"
    (folder / "deleted").mkdir(parents=True)
    for study_id, path in SAVED_BEFORE.items():
        shutil.copy(path, folder / f"{study_id}.fishstock")
    return folder


def test_an_earlier_data_folder_is_taken_in_whole_and_left_as_it_was(store, earlier_folder):
    first_id, last = next(iter(SAVED_BEFORE)), list(SAVED_BEFORE.values())[-1]
    shutil.copy(last, earlier_folder / "deleted" / f"{first_id}.fishstock")
    (earlier_folder / f"{'f' * 32}.fishstock").write_bytes(b"cut short")
    before = {path: path.read_bytes() for path in earlier_folder.rglob("*.fishstock")}
    for study_id, path in SAVED_BEFORE.items():
        assert store.load(study_id).study == open_study(path.name, path.read_bytes())
    assert len(store.studies()) == len(SAVED_BEFORE) + 1
    assert "Damaged study" in names(store.studies())
    with pytest.raises(InputError, match="damaged"):
        store.load("f" * 32)
    (deleted,) = store.deleted()
    store.restore(deleted.id)
    assert store.load(deleted.id).study == open_study(last.name, last.read_bytes())
    assert {path: path.read_bytes() for path in earlier_folder.rglob("*.fishstock")} == before


def test_an_earlier_file_is_taken_in_again_only_if_it_changes(store, earlier_folder):
    study_id, other_id, *_ = SAVED_BEFORE
    path, study = earlier_folder / f"{study_id}.fishstock", store.load(study_id).study
    store.change(study_id, Edit("rename", study, changed(study, name="Renamed")))
    store.delete(other_id)
    os.utime(path, (0, 0))
    assert "Renamed" in names(store.studies())
    assert [saved.id for saved in store.deleted()] == [other_id]
    shutil.copy(SAVED_BEFORE[other_id], path)
    assert "Renamed" not in names(store.studies())
    assert store.load(study_id, 2).study.name == "Renamed"


def test_a_damaged_or_newer_database_is_refused_and_left_alone(store):
    store.add(Study())
    with closing(sqlite3.connect(store.folder / FILE)) as database:
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="newer Fishstock"):
        store.studies()
    (store.folder / FILE).write_bytes(b"not a database" * 100)
    with pytest.raises(InputError, match=r"damaged\. Restore it from a backup"):
        store.add(Study())
    assert (store.folder / FILE).read_bytes() == b"not a database" * 100


def fishstock(*arguments, home):
    command = [sys.executable, "-m", "fishstock_ui", *arguments]
    environment = os.environ | {"FISHSTOCK_HOME": str(home)}
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


def test_a_backup_made_during_saves_is_restored_whole_and_holds_no_secret(store, tmp_path):
    draft, is_done = Draft.opened(store, store.add(numbered(0, 1000))), threading.Event()
    (store.folder / "descriptions").mkdir()
    (store.folder / "descriptions" / "ab12.toml").write_text('name = "Our form"')
    (store.folder / "secrets.txt").write_text("a secret")

    def keep_saving():
        while not is_done.wait(0.01):
            draft.change("count", lambda: numbered(draft.study.settings.seed + 1, 1000))

    saving = threading.Thread(target=keep_saving)
    saving.start()
    made = fishstock("backup", tmp_path / "b.zip", home=store.folder)
    is_done.set()
    saving.join()
    assert (made.returncode, draft.is_saved) == (0, True), made.stderr
    assert zipfile.ZipFile(tmp_path / "b.zip").namelist() == [FILE, "descriptions/ab12.toml"]
    elsewhere = Store(folder=tmp_path / "new")
    assert "1 study" in fishstock("restore", tmp_path / "b.zip", home=elsewhere.folder).stdout
    study, version = elsewhere.load(draft.id)
    assert version > 1
    assert (study, elsewhere.history(draft.id)) == (
        numbered(version - 1, 1000),
        store.history(draft.id)[:version],
    )
    assert (elsewhere.folder / "descriptions" / "ab12.toml").read_text() == 'name = "Our form"'


def test_restoring_sets_aside_what_it_replaces_and_a_bad_backup_changes_nothing(store, tmp_path):
    store.add(Study(name="Before"))
    backup.back_up(store.folder, tmp_path / "b.zip")
    store.add(Study(name="After"))
    (tmp_path / "cut.zip").write_bytes((tmp_path / "b.zip").read_bytes()[:-40])
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as other:
        other.writestr(FILE, "not a database" * 100)
    for bad in ("cut.zip", "other.zip", "absent.zip"):
        with pytest.raises(InputError, match=bad):
            backup.restore(tmp_path / bad, store.folder)
    assert names(store.studies()) == ["After", "Before"]
    _, aside = backup.restore(tmp_path / "b.zip", store.folder)
    assert (names(store.studies()), names(Store(folder=aside).studies())) == (["Before"], ["After", "Before"])


def test_a_backup_is_not_restored_under_a_running_server(store, tmp_path):
    store.add(Study())
    backup.back_up(store.folder, tmp_path / "b.zip")
    lock = in_use.hold(store.folder)
    assert "The dashboard is using" in fishstock("restore", tmp_path / "b.zip", home=store.folder).stderr
    lock.close()
    assert backup.restore(tmp_path / "b.zip", store.folder)[0] == 1
