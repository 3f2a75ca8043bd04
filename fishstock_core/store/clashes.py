"""Changes that met another person's change to the same value, and wait for someone to choose."""

import sqlite3
import time
from dataclasses import dataclass

from fishstock_core.store.blobs import Blobs, files_of
from fishstock_core.store.changes import Change, changes_between
from fishstock_core.store.merge import Merged, merged
from fishstock_core.study.model import Study


@dataclass(frozen=True)
class Clash:
    """The `author` tried an `action` on values that the `other_author` had just changed.

    `wanted` is the latest study with the author's values. `changes` go from the saved values to those.
    """

    id: int
    author: str
    other_author: str
    action: str
    wanted: Study
    changes: tuple[Change, ...]

    @property
    def declined(self) -> tuple[Change, ...]:
        """For the history, where the saved values are kept: each of those, and the value that was wanted."""
        return tuple(change._replace(is_declined=True) for change in self.changes)


class Clashes:
    """Those of one study, within a transaction."""

    def __init__(self, database: sqlite3.Connection, study_id: str) -> None:
        self.database, self.study_id, self.blobs = database, study_id, Blobs(database, study_id)

    def add(self, author: str, other_author: str, action: str, both: Merged) -> None:
        saved, wanted = self.blobs.put_study(both.theirs), self.blobs.put_study(both.mine)
        self.database.execute(
            "INSERT INTO clashes VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
            (self.study_id, author, other_author, time.time(), action, saved, wanted),
        )

    def waiting(self, latest: Study) -> list[Clash]:
        """Those whose values the `latest` study does not have by now, the oldest first."""
        clashes = []
        for row in self.database.execute(
            "SELECT * FROM clashes WHERE study = ? ORDER BY id", (self.study_id,)
        ).fetchall():
            saved, wanted = (self.blobs.study(row[side], files_of(latest)) for side in ("saved", "wanted"))
            wanted = merged(saved, wanted, latest).mine
            if wanted != latest:
                changes = tuple(changes_between(latest, wanted))
                clashes.append(
                    Clash(row["id"], row["author"], row["other_author"], row["action"], wanted, changes)
                )
        return clashes

    def remove(self, clash_id: int) -> None:
        self.database.execute("DELETE FROM clashes WHERE study = ? AND id = ?", (self.study_id, clash_id))

    def remove_settled(self, latest: Study) -> None:
        """Drop those that a later edit has settled, or they would return at the next change of the value."""
        still_waiting = {clash.id for clash in self.waiting(latest)}
        for (clash_id,) in self.database.execute(
            "SELECT id FROM clashes WHERE study = ?", (self.study_id,)
        ).fetchall():
            if clash_id not in still_waiting:
                self.remove(clash_id)
