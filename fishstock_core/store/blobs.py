"""Bytes kept once, under their SHA-256: source files, the contents of versions, and approved documents."""

import hashlib
import json
import sqlite3
import zlib
from collections.abc import Mapping

from fishstock_core.study.archive import manifest_of, study_from
from fishstock_core.study.migrations import Content
from fishstock_core.study.model import Study


class Blobs:
    """Those of one study, within a transaction. A blob lasts for as long as any study uses it."""

    def __init__(self, database: sqlite3.Connection, study_id: str) -> None:
        self.database, self.study_id = database, study_id

    def put(self, data: bytes, digest: str | None = None) -> str:
        digest = digest or hashlib.sha256(data).hexdigest()
        if not self.database.execute("SELECT 1 FROM blobs WHERE sha256 = ?", (digest,)).fetchone():
            self.database.execute("INSERT INTO blobs VALUES (?, ?)", (digest, data))
        self.database.execute("INSERT OR IGNORE INTO blobs_used VALUES (?, ?)", (self.study_id, digest))
        return digest

    def get(self, digest: str) -> bytes:
        (data,) = self.database.execute("SELECT data FROM blobs WHERE sha256 = ?", (digest,)).fetchone()
        return bytes(data)

    def put_manifest(self, manifest: Content) -> str:
        """Keep the study.json of a study, in whatever format it has."""
        return self.put(zlib.compress(json.dumps(manifest).encode(), 1))

    def put_study(self, study: Study) -> str:
        for source in study.sources:
            self.put(source.data, source.digest)
        return self.put_manifest(manifest_of(study))

    def study(self, digest: str, at_hand: Mapping[str, bytes] | None = None) -> Study:
        """The study under this digest. Source files that are `at_hand`, by theirs, are not read again."""

        def file(source: Content) -> bytes:
            return (at_hand or {}).get(source["sha256"]) or self.get(source["sha256"])

        return study_from("The saved study", lambda: json.loads(zlib.decompress(self.get(digest))), file)


def files_of(*studies: Study) -> dict[str, bytes]:
    """The studies' source files, by their digests."""
    return {source.digest: source.data for study in studies for source in study.sources}
