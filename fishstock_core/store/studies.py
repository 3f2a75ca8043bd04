"""The saved studies of a data folder, as one person may read and change them."""

import secrets
import sqlite3
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from fishstock_core.errors import InputError
from fishstock_core.store import people
from fishstock_core.store.blobs import files_of
from fishstock_core.store.changes import changes_between
from fishstock_core.store.clashes import Clash, Clashes
from fishstock_core.store.database import StoreFailure, transaction
from fishstock_core.store.earlier_files import STUDY_ID, take_in
from fishstock_core.store.merge import merged
from fishstock_core.store.people import Role
from fishstock_core.store.versions import Version, VersionKind, Versions
from fishstock_core.study.archive import check_can_be_saved
from fishstock_core.study.data_folder import data_folder
from fishstock_core.study.model import Study

DAYS_KEPT_DELETED = 30


@dataclass(frozen=True)
class Saved:
    """A study as the store lists it. `stock` is its water and species; `modified` is a Unix time."""

    id: str
    name: str
    stock: str
    modified: float

    def matches(self, search: str) -> bool:
        return all(word in f"{self.name} {self.stock}".casefold() for word in search.casefold().split())


class Stored(NamedTuple):
    study: Study
    version: int


@dataclass(frozen=True)
class Edit:
    """A change from the study that a person saw `before` to the one `after`. `Version` explains the rest."""

    action: str
    before: Study
    after: Study
    kind: VersionKind = "edit"
    step: int | None = None


class Store:
    """The studies, each known by a random id, for the person with this `address`.

    Every method checks that person's role afresh, and raises `NotAllowed` if it is too low. It raises
    `StoreFailure` if the disk refuses. A change is on the disk when its method returns.
    """

    def __init__(self, address: str = "", folder: Path | None = None) -> None:
        self.address, self.folder = address, folder or data_folder()

    @property
    def role(self) -> Role:
        return people.role_of(self.folder, self.address)

    @contextmanager
    def acting_as(self, role: Role) -> Iterator[sqlite3.Connection]:
        """The only way to the data: a transaction for a person who has this role. A reader's cannot write."""
        people.require(self.folder, self.address, role)
        with transaction(self.folder, writes=role > Role.READER) as database:
            database.execute(f"PRAGMA query_only = {role <= Role.READER}")
            yield database

    # Reading

    def load(self, study_id: str, version: int | None = None, like: Study | None = None) -> Stored:
        """The latest version of a study, or an earlier one. Files that it shares with `like` are not read."""
        if not STUDY_ID.fullmatch(study_id):
            raise InputError(
                "The study's address is incomplete.",
                remedy="Copy the whole link, or open the study from the start page.",
            )
        if not self.latest(study_id):
            take_in(self.folder)
        with self.acting_as(Role.READER) as database:
            versions = Versions(database, study_id)
            if database.execute("SELECT 1 FROM studies WHERE id = ? AND deleted", (study_id,)).fetchone():
                raise InputError(
                    "The study at this address was deleted.", remedy="Restore it from the start page."
                )
            number = version or versions.latest()
            return Stored(versions.study(number, files_of(like) if like else None), number)

    def latest(self, study_id: str) -> int:
        """The number of the study's latest version; 0 if there is no such study."""
        with self.acting_as(Role.READER) as database:
            return Versions(database, study_id).latest()

    def version(self, study_id: str, number: int) -> Version:
        with self.acting_as(Role.READER) as database:
            return Versions(database, study_id).get(number)

    def history(self, study_id: str) -> list[Version]:
        """Every version, the oldest first."""
        with self.acting_as(Role.READER) as database:
            return Versions(database, study_id).all()

    def studies(self) -> list[Saved]:
        """Every study, the latest changed first. Listing also clears away what is past keeping."""
        people.require(self.folder, self.address, Role.READER)
        take_in(self.folder)
        with suppress(StoreFailure):
            self._empty_bin()
        return self._listed("SELECT id, name, stock, modified FROM studies WHERE deleted IS NULL")

    def deleted(self) -> list[Saved]:
        return self._listed("SELECT id, name, stock, deleted FROM studies WHERE deleted IS NOT NULL")

    def clashes(self, study_id: str, latest: Study) -> list[Clash]:
        """The changes that wait for a choice, and still differ from the `latest` study."""
        with self.acting_as(Role.READER) as database:
            return Clashes(database, study_id).waiting(latest)

    # Changing

    def add(self, study: Study, action: str = "start the study") -> str:
        """Save a new study, and give its id."""
        check_can_be_saved(study)
        study_id = secrets.token_hex(16)
        with self.acting_as(Role.EDITOR) as database:
            Versions(database, study_id).add(study, self.address, action)
        return study_id

    def change(self, study_id: str, edit: Edit, seen: Stored | None = None) -> Stored:
        """Make the edit to the latest version, whoever saved that, and give the version that results.

        A value that someone else has changed meanwhile stays as they left it, and this person's is kept as a
        clash. `seen` is a version that the caller holds, which need not be read again.
        """
        with self.acting_as(Role.EDITOR) as database:
            versions = Versions(database, study_id)
            # A tab may outlast its study's time in the bin.
            number = versions.latest() or versions.add(edit.before, self.address, "save the study again")
            if seen and seen.version == number:
                latest = seen.study
            else:
                latest = versions.study(number, files_of(edit.before, edit.after))
            both = merged(edit.before, edit.after, latest)
            check_can_be_saved(both.theirs)
            clashes = Clashes(database, study_id)
            clashes.remove_settled(both.theirs)
            if both.clashes:
                clashes.add(self.address, versions.get(number).author, edit.action, both)
            changes = changes_between(latest, both.theirs)
            number = versions.add(both.theirs, self.address, edit.action, changes, edit.kind, edit.step)
            return Stored(both.theirs, number)

    def settle(self, study_id: str, clash_id: int, takes_new_value: bool) -> Stored:
        """Choose between the values of a clash. The history keeps the one that was not chosen."""
        with self.acting_as(Role.EDITOR) as database:
            versions, clashes = Versions(database, study_id), Clashes(database, study_id)
            number = versions.latest()
            study = versions.study(number)
            clash = next((clash for clash in clashes.waiting(study) if clash.id == clash_id), None)
            if clash is None:
                raise InputError(
                    "Someone else has just chosen between those values, and their choice is shown.",
                    remedy="Change the value if it is wrong.",
                )
            if takes_new_value:
                study, changes = clash.wanted, clash.changes
            else:
                changes = clash.declined
            number = versions.add(study, self.address, "choose between two changes", changes, "edit")
            clashes.remove(clash_id)
            return Stored(study, number)

    def keep_headline(self, study_id: str, version: int, headline: Mapping[str, Any]) -> None:
        with self.acting_as(Role.EDITOR) as database:
            Versions(database, study_id).keep_headline(version, headline)

    def delete(self, study_id: str) -> None:
        """Move a study to the bin for DAYS_KEPT_DELETED days, or for good if a version was approved."""
        with self.acting_as(Role.EDITOR) as database:
            self._note(database, study_id, "delete the study")
            database.execute("UPDATE studies SET deleted = ? WHERE id = ?", (time.time(), study_id))

    def restore(self, study_id: str) -> None:
        """Bring a study back from the bin."""
        with self.acting_as(Role.EDITOR) as database:
            self._note(database, study_id, "bring the study back from the bin")
            database.execute("UPDATE studies SET deleted = NULL WHERE id = ?", (study_id,))

    def _note(self, database: sqlite3.Connection, study_id: str, action: str) -> None:
        versions = Versions(database, study_id)
        if versions.latest():
            versions.repeat_latest(self.address, action)

    def _listed(self, query: str) -> list[Saved]:
        with self.acting_as(Role.READER) as database:
            return [Saved(*row) for row in database.execute(f"{query} ORDER BY 4 DESC")]

    def _empty_bin(self) -> None:
        expired = "FROM studies WHERE deleted < ? AND id NOT IN (SELECT study FROM approvals)"
        before = (time.time() - DAYS_KEPT_DELETED * 86_400,)
        with transaction(self.folder) as database:
            if not database.execute(f"SELECT 1 {expired}", before).fetchone():
                return
        with transaction(self.folder, writes=True) as database:
            database.execute(f"DELETE {expired}", before)
            database.execute("DELETE FROM blobs WHERE sha256 NOT IN (SELECT sha256 FROM blobs_used)")
