"""Saved studies: an old one opens whole, and a bad file is refused by name."""

import io
import json
import zipfile
from pathlib import Path

import pytest

from fishstock_core.assessment import Assessment
from fishstock_core.errors import InputError
from fishstock_core.study.archive import open_study
from tests.study.manifests import is_whole, manifest_of
from tests.support import FORMS

# Saved by the first release. Never regenerate it: every later release must open it as it is.
FORMAT_1 = (Path(__file__).parent / "format-1.fishstock").read_bytes()


def edited(change=lambda manifest: None, source=None):
    """The file of format 1 with `change` made to its manifest, or with `source` as its files' bytes."""
    manifest, file = manifest_of(FORMAT_1), io.BytesIO()
    change(manifest)
    with zipfile.ZipFile(io.BytesIO(FORMAT_1)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(name, json.dumps(manifest) if name == "study.json" else source or old.read(name))
    return file.getvalue()


def with_source_fields(**fields):
    return edited(lambda manifest: manifest["study"]["sources"][0].update(fields))


def test_a_study_of_format_1_opens_whole():
    study = open_study("format-1.fishstock", FORMAT_1)
    assert is_whole(study, FORMAT_1)
    assert study.sources[0].data == (FORMS / "tag-problems.csv").read_bytes()
    assessment = Assessment(study)
    survey = assessment.surveys.seasonal[""]
    # The form's 114 / 133 / 46, with its two fin-clipped fish marked and one mistyped tag
    # corrected to a recapture.
    assert vars(survey.fish.counts) == {"marked": 116, "examined": 133, "recaptured": 47}
    assert survey.solution.total.value == pytest.approx(116 * 134 / 48)
    assert survey.overridden
    assert [scenario.name for scenario in assessment.what_if().scenarios] == ["Status quo", "Two fish"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (edited(lambda manifest: manifest.update(format=4)), "newer Fishstock"),
        (FORMAT_1[: len(FORMAT_1) // 2], "damaged"),
        (b"not a zip", "damaged"),
        (edited(source=b"Event,Tag\n"), "has been changed"),
        (edited(lambda manifest: manifest["study"]["settings"].update(draws=10**9)), "draws"),
        (edited(lambda manifest: manifest["study"].update(surprise=1)), "surprise"),
        (with_source_fields(recipe="import os"), "damaged.*recipe"),
        (with_source_fields(recipe={"table": [{"run": "ls"}]}), "damaged.*run"),
        (with_source_fields(recipe={"table": [{"header": [-1]}]}), "damaged.*header"),
        (with_source_fields(recipe={"table": [{}] * 2001}), "damaged.*table"),
        (with_source_fields(recipe={"table": [{"columns": {"fin": "A"}}]}), "damaged.*unknown role 'fin'"),
        (with_source_fields(stated=True), "damaged.*recipe of .* is missing"),
        (with_source_fields(former={"version": "1.0.0", "rows_left_out": [["", 0]]}), "damaged.*former"),
        (
            edited(lambda manifest: manifest["study"]["tables"]["harvest"]["rows"][0].update(harvest="many")),
            "Harvest",
        ),
        (
            edited(lambda manifest: manifest["study"]["sources"][0].update(member="../outside.csv")),
            "outside itself",
        ),
        (
            edited(lambda manifest: manifest["study"]["sources"][0].update(name="../outside.csv")),
            "outside itself",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_by_name(data, cause):
    with pytest.raises(InputError, match=f"^lake.fishstock.*{cause}"):
        open_study("lake.fishstock", data)
