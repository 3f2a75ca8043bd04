"""A reviewer's approval of one version of a study, which keeps its results and documents as they were."""

import json
import sqlite3
import time
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from fishstock_core.errors import InputError
from fishstock_core.store import people
from fishstock_core.store.clashes import Clashes
from fishstock_core.store.people import NotAllowed, Role
from fishstock_core.store.studies import Store
from fishstock_core.store.versions import Versions
from fishstock_core.version import __version__


@dataclass(frozen=True)
class Approval:
    """That `reviewer` approved this `version` at this Unix `time`, under this version of the `software`."""

    version: int
    reviewer: str
    time: float
    software: str
    remark: str = ""


class KeptFile(NamedTuple):
    name: str
    data: bytes


@dataclass(frozen=True)
class Approvals:
    """Those of one study, as the store's person may read and give them. None is ever changed or removed."""

    store: Store
    study_id: str

    def all(self) -> list[Approval]:
        """The oldest first."""
        query = "SELECT number, reviewer, time, software, remark FROM approvals WHERE study = ? ORDER BY 1"
        with self.store.acting_as(Role.READER) as database:
            return [Approval(*row) for row in database.execute(query, (self.study_id,))]

    def results(self, version: int) -> dict[str, Any]:
        """The approved results, as `fishstock assess --json` gave them."""
        with self.store.acting_as(Role.READER) as database:
            return dict(json.loads(self._kept(database, version, "results")))

    def names(self, version: int) -> dict[str, str]:
        """The names of the approved documents, by their kinds."""
        with self.store.acting_as(Role.READER) as database:
            listed = json.loads(self._kept(database, version, "documents"))
        return {kind: name for kind, (name, _) in listed.items()}

    def document(self, version: int, kind: str) -> bytes:
        """An approved document, byte for byte."""
        with self.store.acting_as(Role.READER) as database:
            _, digest = json.loads(self._kept(database, version, "documents"))[kind]
            return zlib.decompress(Versions(database, self.study_id).blobs.get(digest))

    def begin(self, version: int, typed_name: str = "", remark: str = "") -> Approval:
        """The approval that this person could give now, for its documents to name. Nothing is saved yet."""
        reviewer = self.store.address if people.has_sign_in(self.store.folder) else typed_name
        approval = Approval(version, " ".join(reviewer.split()), time.time(), __version__, remark.strip())
        with self.store.acting_as(Role.REVIEWER) as database:
            self._check(database, approval)
        return approval

    def give(self, approval: Approval, results: Mapping[str, Any], documents: Mapping[str, KeptFile]) -> None:
        """Save the approval with its results and its documents by kind, and note it in the history."""
        packed = {kind: (file.name, zlib.compress(file.data)) for kind, file in documents.items()}
        with self.store.acting_as(Role.REVIEWER) as database:
            self._check(database, approval)
            versions = Versions(database, self.study_id)
            listed = {kind: (name, versions.blobs.put(data)) for kind, (name, data) in packed.items()}
            database.execute(
                "INSERT INTO approvals VALUES (:study, :version, :reviewer, :time, :software, :remark, "
                ":results, :documents)",
                vars(approval)
                | {
                    "study": self.study_id,
                    "results": versions.blobs.put(json.dumps(results).encode()),
                    "documents": versions.blobs.put(json.dumps(listed).encode()),
                },
            )
            versions.repeat_latest(approval.reviewer, f"approve version {approval.version}")

    def _check(self, database: sqlite3.Connection, approval: Approval) -> None:
        """Refuse an approval in another's name, or of anything but the study as it stands, undisputed."""
        if people.has_sign_in(self.store.folder) and approval.reviewer != self.store.address:
            raise NotAllowed("A reviewer can approve only in their own name.")
        if not approval.reviewer:
            raise InputError("An approval needs the reviewer's name.", remedy="Type your name.")
        query = "SELECT reviewer FROM approvals WHERE study = ? AND number = ?"
        if earlier := database.execute(query, (self.study_id, approval.version)).fetchone():
            raise InputError(f"{earlier['reviewer']} has already approved this version.")
        versions = Versions(database, self.study_id)
        if versions.latest() != approval.version:
            raise InputError(
                "The study has changed since you last saw it, so it was not approved.",
                remedy="Check it as it is now, and approve again.",
            )
        if Clashes(database, self.study_id).waiting(versions.study(approval.version)):
            raise InputError(
                "Two changes to the same thing still wait for a choice, so the study was not approved.",
                remedy="Choose between them at the top of the page, and approve again.",
            )

    def _kept(self, database: sqlite3.Connection, version: int, column: str) -> bytes:
        query = f"SELECT {column} FROM approvals WHERE study = ? AND number = ?"
        row = database.execute(query, (self.study_id, version)).fetchone()
        if row is None:
            raise InputError(f"Version {version} of this study was not approved.")
        return Versions(database, self.study_id).blobs.get(row[column])
