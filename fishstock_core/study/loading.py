"""Load a study from paths on disk or from DataFrames: field files and count tables, or one saved study."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from fishstock_core import limits
from fishstock_core.errors import InputError
from fishstock_core.records.files.grids import check_size
from fishstock_core.records.matching.years import year_in_name
from fishstock_core.records.recipe.model import Recipe
from fishstock_core.records.recipe.toml_text import read_recipe, read_toml, recipe_from
from fishstock_core.records.source import Grids
from fishstock_core.study import archive
from fishstock_core.study.frames import frame_as_csv
from fishstock_core.study.intake import add_files, described
from fishstock_core.study.model import Study
from fishstock_core.study.proposals_file import with_proposals

PathLike = str | os.PathLike[str]
# What a script may assess: one or several paths or DataFrames, or DataFrames by name.
Inputs: TypeAlias = PathLike | pd.DataFrame | Iterable[PathLike | pd.DataFrame] | Mapping[str, pd.DataFrame]


def load(
    inputs: Inputs, grids: Grids, recipe: Recipe | None, open_saved: Callable[[str, bytes], Study]
) -> tuple[Study, dict[str, int] | None]:
    """The study made of these files and frames, and by file name the year that each one's folder names.

    A saved study is given by `open_saved`, from its name and bytes, and None stands in place of its years.
    A `recipe` describes all of the study's files.
    """
    named = _by_name(inputs)
    if not named:
        raise InputError(
            "No file was given.",
            remedy="Give at least one file: field files, count tables, or a saved study.",
        )
    paths = [given for _, given in named if isinstance(given, Path)]
    files = [
        (name, _read(given) if isinstance(given, Path) else frame_as_csv(given)) for name, given in named
    ]
    if any(archive.is_study(name, data) for name, data in files):
        return _saved_study(files, grids, recipe, open_saved), None
    if recipe and len(named) == 1 and not paths:
        # A lone frame has no name for a pattern to fit.
        tables = (table.model_copy(update={"file": "*", "sheet": "*"}) for table in recipe.table)
        recipe = recipe.model_copy(update={"table": tuple(tables)})
    study = add_files(Study(name=_study_name(paths)), files, grids=grids, recipe=recipe)
    folders = {
        source.name: given.resolve().parent
        for source, (_, given) in zip(study.sources, named)
        if source.holds == "survey" and isinstance(given, Path)
    }
    return study, _folder_years(folders)


def load_recipe(recipe: PathLike | Mapping[str, Any] | None) -> Recipe | None:
    """The recipe in a TOML file, or in a dict with the same keys."""
    if recipe is None:
        return None
    if isinstance(recipe, Mapping):
        return recipe_from("The recipe", recipe)
    if not isinstance(recipe, str | os.PathLike):
        raise InputError("The recipe is neither a path nor a dict.", remedy="Give one of those.")
    return read_recipe(readable(Path(recipe).name), _read(Path(recipe)))


def with_proposals_from(study: Study, proposals: PathLike | Mapping[str, Any] | None) -> Study:
    """The study with the rules, proposals and objectives of a TOML file, or of a dict with the same keys."""
    if proposals is None:
        return study
    if isinstance(proposals, Mapping):
        return with_proposals(study, "The proposals", proposals)
    if not isinstance(proposals, str | os.PathLike):
        raise InputError("The proposals are neither a path nor a dict.", remedy="Give one of those.")
    name = readable(Path(proposals).name)
    return with_proposals(study, name, read_toml(name, _read(Path(proposals)), "a list of proposals"))


def _by_name(inputs: Inputs) -> list[tuple[str, Path | pd.DataFrame]]:
    """Each path or frame with its name. Frames that have none are "table 1", "table 2" and so on."""
    if isinstance(inputs, Mapping) and all(isinstance(frame, pd.DataFrame) for frame in inputs.values()):
        return [(str(name), frame) for name, frame in inputs.items()]
    several = [inputs] if isinstance(inputs, str | os.PathLike | pd.DataFrame) else list(inputs)
    return [
        (f"table {number}", given)
        if isinstance(given, pd.DataFrame)
        else (readable(Path(given).name), Path(given))
        for number, given in enumerate(several, 1)
    ]


def _saved_study(
    files: Sequence[tuple[str, bytes]],
    grids: Grids,
    recipe: Recipe | None,
    open_saved: Callable[[str, bytes], Study],
) -> Study:
    if len(files) > 1:
        raise InputError("A saved study is assessed on its own.", remedy="Add files to it in the dashboard.")
    study = open_saved(*files[0])
    read_files = [source.name for source in study.sources if source.holds != "record"]
    return described(study, recipe, read_files, grids) if recipe else study


def readable(name: str) -> str:
    """A word from the command line, as valid text. In the C locale, letters beyond ASCII arrive undecoded."""
    return name.encode(errors="surrogateescape" if os.name == "posix" else "replace").decode(errors="replace")


def _folder_years(folders: Mapping[str, Path]) -> dict[str, int]:
    """By file name, the year in the path of the file's folder, where there is one.

    A folder that all the files share may be named for the year of the analysis, so only the others count.
    """
    if not folders:
        return {}
    shared_parts = set.intersection(*(set(folder.parts) for folder in folders.values()))
    years = {}
    for file_name, folder in folders.items():
        if year := year_in_name(" ".join(part for part in folder.parts if part not in shared_parts)):
            years[file_name] = year
    return years


def _read(path: Path) -> bytes:
    """The file's bytes, unless it is too large. A saved study may be larger than any other file."""
    try:
        size = path.stat().st_size
        if path.suffix.lower() != archive.SUFFIX or size > limits.UNPACKED_BYTES:
            check_size(path.name, size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} could not be read: {error.strerror}.", remedy="Check the name.") from None


def _study_name(paths: Sequence[Path]) -> str:
    """The name of a lone file, or else of the first file's folder."""
    if not paths:
        return Study().name
    name = paths[0].stem if len(paths) == 1 else paths[0].resolve().parent.name
    return readable(name)[:200] or "Untitled study"
