"""The rows of a study's history, within a transaction."""

import json
import sqlite3
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from fishstock_core.errors import InputError
from fishstock_core.store.blobs import Blobs
from fishstock_core.store.changes import Change
from fishstock_core.study.model import Study
from fishstock_core.version import __version__

# Only an "edit" can be undone. A "note" is what nobody chose to change, such as the start of the study.
VersionKind = Literal["note", "edit", "undo", "redo"]
_LISTED = "number, author, time, kind, step, action, changes, software, headline"


@dataclass(frozen=True)
class Version:
    """One saved state of a study: who made it, when, and by what `action` and `changes`.

    `author` is empty where there is no sign-in. `step` is the version that an undo or a redo is of.
    `headline` is the estimate that it gave under the `software` of the day, once that is known.
    """

    number: int
    author: str
    time: float
    kind: VersionKind
    step: int | None
    action: str
    changes: tuple[Change, ...]
    software: str
    headline: Mapping[str, Any] | None


class Versions:
    """Those of one study. They are numbered from 1, and are never changed or removed singly."""

    def __init__(self, database: sqlite3.Connection, study_id: str) -> None:
        self.database, self.study_id, self.blobs = database, study_id, Blobs(database, study_id)

    def latest(self) -> int:
        """The number of the latest version; 0 if there is no such study."""
        row = self.database.execute("SELECT latest FROM studies WHERE id = ?", (self.study_id,)).fetchone()
        return int(row["latest"]) if row else 0

    def all(self) -> list[Version]:
        query = f"SELECT {_LISTED} FROM versions WHERE study = ? ORDER BY number"
        return [_version(row) for row in self.database.execute(query, (self.study_id,))]

    def get(self, number: int) -> Version:
        return _version(self._row(number, _LISTED))

    def last_with_headline(self, up_to: int) -> Version | None:
        """The latest version whose headline was noted, among those `up_to` this number."""
        query = (
            f"SELECT {_LISTED} FROM versions WHERE study = ? AND number <= ? AND headline IS NOT NULL "
            "ORDER BY number DESC LIMIT 1"
        )
        row = self.database.execute(query, (self.study_id, up_to)).fetchone()
        return _version(row) if row else None

    def study(self, number: int, at_hand: Mapping[str, bytes] | None = None) -> Study:
        return self.blobs.study(self._row(number, "content")["content"], at_hand)

    def add(
        self,
        study: Study,
        author: str,
        action: str,
        changes: Sequence[Change] = (),
        kind: VersionKind = "note",
        step: int | None = None,
    ) -> int:
        """Add the study as the latest version, and give its number. That takes it out of the bin."""
        stock = ", ".join(filter(None, (study.water, study.species.name if study.species else "")))
        version = Version(
            self.latest() + 1, author, time.time(), kind, step, action, tuple(changes), __version__, None
        )
        self.list_as(study.name, stock, version)
        self.insert(version, self.blobs.put_study(study))
        return version.number

    def repeat_latest(self, author: str, action: str) -> None:
        """Add a version that differs in nothing, to record an action. The study may be damaged."""
        number = self.latest()
        self.database.execute(
            "INSERT INTO versions SELECT study, number + 1, ?, ?, 'note', NULL, ?, '[]', software, headline, "
            "content FROM versions WHERE study = ? AND number = ?",
            (author, time.time(), action, self.study_id, number),
        )
        self.database.execute("UPDATE studies SET latest = ? WHERE id = ?", (number + 1, self.study_id))

    def list_as(self, name: str, stock: str, latest: Version) -> None:
        self.database.execute(
            "INSERT INTO studies VALUES (:id, :name, :stock, :number, :time, NULL) ON CONFLICT (id) DO "
            "UPDATE SET name = :name, stock = :stock, latest = :number, modified = :time, deleted = NULL",
            {"id": self.study_id, "name": name, "stock": stock, "number": latest.number, "time": latest.time},
        )

    def insert(self, version: Version, content: str) -> None:
        self.database.execute(
            "INSERT INTO versions VALUES (:study, :number, :author, :time, :kind, :step, :action, :changes, "
            ":software, NULL, :content)",
            vars(version)
            | {"study": self.study_id, "changes": json.dumps(version.changes), "content": content},
        )

    def keep_headline(self, number: int, headline: Mapping[str, Any]) -> None:
        """Note a version's headline. The first that was noted stands."""
        self.database.execute(
            "UPDATE versions SET headline = ? WHERE study = ? AND number = ? AND headline IS NULL",
            (json.dumps(headline), self.study_id, number),
        )

    def _row(self, number: int, columns: str) -> sqlite3.Row:
        query = f"SELECT {columns} FROM versions WHERE study = ? AND number = ?"
        row: sqlite3.Row | None = self.database.execute(query, (self.study_id, number)).fetchone()
        if row is None:
            raise InputError(
                "No saved study has this address. It may have been deleted, or saved on another computer."
            )
        return row


def _version(row: sqlite3.Row) -> Version:
    changes = tuple(Change(*change) for change in json.loads(row["changes"]))
    fields: dict[str, Any] = {"changes": changes, "headline": json.loads(row["headline"] or "null")}
    return Version(**dict(row) | fields)
