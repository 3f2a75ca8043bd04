"""The .fishstock file: a zip of plain JSON and the source files. See docs/study-format.md."""

import hashlib
import io
import json
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from pydantic import ValidationError

from fishstock_core import limits
from fishstock_core.errors import InputError
from fishstock_core.messages import Message
from fishstock_core.records.files.grids import Grid
from fishstock_core.records.recipe.roles import TITLES
from fishstock_core.records.source import Grids, Source, grids_of
from fishstock_core.study.kept_headline import KeptHeadline
from fishstock_core.study.migrations import FIRST_WITH_RECIPES, FORMAT, Content, migrated
from fishstock_core.study.model import Study, explain
from fishstock_core.study.released.first_recipes import with_first_recipes
from fishstock_core.version import __version__

SUFFIX = ".fishstock"
_MANIFEST = "study.json"
_MANIFEST_BYTES = 30 * limits.MEGABYTE
_BAD_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError)
_UNREADABLE = (*_BAD_ZIP, ValueError, LookupError, TypeError, AttributeError)


def manifest_of(study: Study) -> Content:
    """What study.json holds. Each source file is named by its member of the zip and its checksum."""
    content = study.model_dump(mode="json")
    for number, (source, saved_source) in enumerate(zip(study.sources, content["sources"]), 1):
        safe_name = re.sub(r"[^A-Za-z0-9._-]+", "_", source.name)[-80:]
        saved_source.update(member=f"sources/{number:03}-{safe_name}", sha256=source.digest)
    return {"format": FORMAT, "saved_by": __version__, "study": content}


def check_can_be_saved(study: Study) -> None:
    """Refuse a study that is too large to be opened again."""
    sizes = {f"sources/{source.name}": len(source.data) for source in study.sources}
    _check_sizes("The study", sizes | {_MANIFEST: len(study.model_dump_json(indent=1))})


def save_study(study: Study, headline: KeptHeadline | None = None) -> bytes:
    """The bytes of the study's .fishstock file. The same study always gives the same bytes."""
    manifest = manifest_of(study)
    if headline:
        manifest |= {"headline": headline.model_dump(), "headline_of": _inputs_digest(manifest)}
    members = {_MANIFEST: json.dumps(manifest, indent=1).encode()}
    for source, saved_source in zip(study.sources, manifest["study"]["sources"]):
        members[saved_source["member"]] = source.data
    _check_sizes("The study", {member: len(data) for member, data in members.items()})
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for member, data in members.items():
            archive.writestr(zipfile.ZipInfo(member), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def headline_in(name: str, data: bytes) -> KeptHeadline | None:
    """The headline kept in a saved study. None if it has none, or if its inputs were since edited by hand."""
    with _refusing_damage(name), zipfile.ZipFile(io.BytesIO(data)) as archive:
        manifest = _manifest_in(name, archive)
        if manifest.get("headline_of") != _inputs_digest(manifest):
            return None
        return KeptHeadline.model_validate(manifest["headline"])


def _inputs_digest(manifest: Content) -> str:
    return hashlib.sha256(json.dumps(manifest["study"], sort_keys=True).encode()).hexdigest()


def is_study(name: str, data: bytes) -> bool:
    """Whether a file is a saved study: by its ending, or as a zip whose first member is the manifest."""
    return name.lower().endswith(SUFFIX) or (data.startswith(b"PK") and data[30:40] == _MANIFEST.encode())


def open_study(name: str, data: bytes, grids: Grids | None = None) -> Study:
    """The study saved in `data`, brought up to the current format. Refusals call the file `name`.

    Members are only ever read into memory, so a name in the file cannot reach the disk. The source
    files are opened, with `grids`, only if the format is one without recipes.
    """
    with _refusing_damage(name), zipfile.ZipFile(io.BytesIO(data)) as archive:
        manifest = _manifest_in(name, archive)
    return study_from(name, lambda: manifest, partial(_member, data), grids)


def _member(data: bytes, saved_source: Content) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return archive.read(saved_source["member"])


def unpacked(name: str, data: bytes) -> tuple[Content, list[bytes]]:
    """The manifest and the source files of a saved study, as they are in its own format."""
    with _refusing_damage(name), zipfile.ZipFile(io.BytesIO(data)) as archive:
        manifest = dict(_manifest_in(name, archive))
        return manifest, [archive.read(source["member"]) for source in manifest["study"].get("sources", [])]


def study_from(
    name: str, manifest: Callable[[], Content], file: Callable[[Content], bytes], grids: Grids | None = None
) -> Study:
    """The study of a `manifest`, in the current format. `file` gives each source's bytes."""
    with _refusing_damage(name):
        content, saved_format = _study_content(name, manifest())
        for saved_source in content.get("sources", []):
            _load_source(name, file, saved_source)
        study = Study.model_validate(content)
    _check_recipes(name, study)
    study = _with_tables_checked(name, study)
    if saved_format >= FIRST_WITH_RECIPES:
        return study
    return with_first_recipes(study, saved_format, grids or _opening_once())


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise _damaged(name, explain(error)) from None
    except InputError:
        raise
    except _UNREADABLE:
        raise _damaged(name, "its contents could not be read.") from None


def _manifest_in(name: str, archive: zipfile.ZipFile) -> Content:
    _check_sizes(name, {member.filename: member.file_size for member in archive.infolist()})
    manifest: Content = json.loads(archive.read(_MANIFEST))
    return manifest


def _study_content(name: str, manifest: Content) -> tuple[Content, int]:
    """The study's fields in the current format, without the files' bytes; and the format that it was in."""
    if manifest["format"] > FORMAT:
        raise InputError(
            f"{name} was saved in format {manifest['format']} by a newer Fishstock, and this one reads up "
            f"to format {FORMAT}.",
            remedy="Update Fishstock to open it.",
        )
    members = [saved_source["member"] for saved_source in manifest["study"].get("sources", [])]
    if manifest["format"] not in range(1, FORMAT + 1) or len(set(members)) < len(members):
        raise _damaged(name, "its list of contents is wrong.")
    return migrated(dict(manifest["study"]), manifest["format"]), manifest["format"]


def _load_source(name: str, file: Callable[[Content], bytes], saved_source: Content) -> None:
    """Put a source file's bytes into its fields, in place of its member's name and its checksum."""
    member = saved_source["member"]
    if not re.fullmatch(r"sources/[A-Za-z0-9._-]+", member) or re.search(r"[/\\]", saved_source["name"]):
        raise InputError(
            f"{name} names a file outside itself, so it was not opened.", remedy="Use another copy."
        )
    saved_source["data"] = file(saved_source)
    del saved_source["member"]
    if hashlib.sha256(saved_source["data"]).hexdigest() != saved_source.pop("sha256"):
        raise _damaged(name, f"its copy of {saved_source['name']} has been changed.")


def _opening_once() -> Grids:
    """A way to open a study's files that keeps their sheets."""
    sheets: dict[tuple[str, str], list[Grid]] = {}

    def grids(source: Source) -> list[Grid]:
        key = (source.name, source.digest)
        if key not in sheets:
            sheets[key] = grids_of(source)
        return sheets[key]

    return grids


def _check_recipes(name: str, study: Study) -> None:
    """Refuse a recipe that no version could have saved. One that does not fit its file is refused later."""
    for source in study.sources:
        if source.stated and source.recipe is None:
            raise _damaged(name, f"the recipe of {source.name} is missing.")
        recipes = filter(None, (source.recipe, source.former.recipe if source.former else None))
        roles = {role for recipe in recipes for table in recipe.table for role in table.roles}
        if unknown := roles - set(TITLES):
            raise _damaged(name, f"the recipe of {source.name} has the unknown role '{min(unknown)}'.")


def _with_tables_checked(name: str, study: Study) -> Study:
    """The study, once the rows of its count tables have passed the checks that typed rows must."""
    try:
        for kind, table in study.tables.items():
            study = study.with_table(kind, table.rows)
    except InputError as error:
        raise _damaged(name, error.message) from None
    except (TypeError, OverflowError) as error:
        raise _damaged(name, f"{error}.") from None
    return study


def _check_sizes(name: str, member_sizes: dict[str, int]) -> None:
    """Refuse a study whose members, in bytes when unpacked, are over the limits."""
    if sum(member_sizes.values()) > limits.UNPACKED_BYTES or member_sizes[_MANIFEST] > _MANIFEST_BYTES:
        raise InputError(
            f"{name} holds more than {limits.UNPACKED_BYTES // limits.MEGABYTE} MB, the limit for a study.",
            remedy="Remove some files.",
        )


def _damaged(name: str, cause: str | Message) -> InputError:
    """The refusal of a damaged file. `cause` follows a colon, and ends with its own full stop."""
    message = InputError(cause).message.within(f"{name} is damaged or is not a Fishstock study")
    return InputError(message.extended(remedy="Try another copy of the file."))
