"""The descriptions of files that are kept under a name, for use in any study."""

import contextlib
import hashlib
from pathlib import Path

from fishstock_core.errors import InputError
from fishstock_core.records.recipe.model import Recipe
from fishstock_core.records.recipe.toml_text import read_recipe, recipe_text
from fishstock_core.store.people import Role, require
from fishstock_core.store.studies import Store
from fishstock_core.study.safe_write import disk_refusal, write_atomically


class Shelf:
    """The named descriptions, a TOML file each in the data folder. Only editors may change them."""

    def __init__(self, store: Store) -> None:
        self.store, self.folder = store, store.folder / "descriptions"

    def keep(self, recipe: Recipe) -> None:
        """Keep a description, in place of any other of its name."""
        self._require(Role.EDITOR)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            write_atomically(self._path(recipe.name), recipe_text(recipe).encode())
        except OSError as error:
            cause = disk_refusal(error)
            raise InputError(f"The description was not kept: {cause.finding}", remedy=cause.remedy) from None

    def forget(self, name: str) -> None:
        self._require(Role.EDITOR)
        with contextlib.suppress(OSError):
            self._path(name).unlink()

    def all(self) -> list[Recipe]:
        """The descriptions, latest first. A file that cannot be read is passed over."""
        self._require(Role.READER)
        dated = []
        for path in self.folder.glob("*.toml"):
            with contextlib.suppress(OSError, InputError):
                dated.append((path.stat().st_mtime, read_recipe(path.name, path.read_bytes())))
        return [recipe for _, recipe in sorted(dated, key=lambda pair: -pair[0])]

    def _require(self, role: Role) -> None:
        require(self.store.folder, self.store.address, role)

    def _path(self, name: str) -> Path:
        return self.folder / f"{hashlib.sha256(name.casefold().encode()).hexdigest()[:32]}.toml"
