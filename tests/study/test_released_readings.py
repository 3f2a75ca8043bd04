"""Studies that versions 1.0.0 and 1.1.0 saved from the hard cases, the files to describe and the forms.

A few more, of made-up fish, show the mends made since, and readings that are to stand.
Each folder's results.json has what that version gave, and whether it was right. Never regenerate them.
"""

import json

import pytest

import fishstock_core as fs
from fishstock_core.assessment import Assessment
from fishstock_core.records.source import grids_of
from fishstock_core.records.suggest import sheet_kinds
from fishstock_core.store.studies import Store
from fishstock_core.study import recipes
from fishstock_core.study.archive import open_study, save_study
from fishstock_core.study.describing.parts import accepted
from fishstock_core.study.recipes import with_stated
from tests.records.suggest.test_layouts import table
from tests.support import RELEASED, study_of

RESULTS = {
    (version, name): saved
    for version in ("1.0.0", "1.1.0")
    for name, saved in json.loads((RELEASED / version / "results.json").read_text()).items()
}


def path_of(version, name):
    return RELEASED / version / f"{name}.fishstock"


def opened(version, name):
    return open_study(name, path_of(version, name).read_bytes())


def figures(output):
    def abundance(part):
        return part.get("abundance") and part["abundance"]["value"]

    surveys, years = output.get("experiments", {}).values(), output.get("years", ())
    return [abundance(part) for part in (output, *surveys, *years)]


def cautions(study, kind):
    return [str(caution.text) for caution in Assessment(study).cautions if caution.kind == kind]


def break_the_recognisers(monkeypatch):
    def guess(*_):
        raise AssertionError("The files were guessed again.")

    for module in (sheet_kinds, recipes):
        monkeypatch.setattr(module, "find_layouts", guess)


@pytest.mark.parametrize(("version", "name"), RESULTS)
def test_a_study_keeps_its_number_or_says_that_it_moved(version, name, monkeypatch):
    saved, study = RESULTS[version, name], opened(version, name)
    assert all(source.recipe or source.holds == "record" for source in study.sources)
    assessment = Assessment(study)
    output = assessment.to_dict()
    assert not assessment.surveys.problems
    saved_figures = pytest.approx([saved["abundance"], *saved["surveys"], *saved["years"]])
    is_kept = figures(output) == saved_figures
    if saved["right"]:
        assert figures(Assessment(study.with_models("1.1")).to_dict()) == saved_figures
        assert is_kept or version == "1.1.0"
    assert is_kept != ("methods_changed" in [caution.kind for caution in assessment.cautions])

    saved_again = save_study(assessment.surveys.settled)
    break_the_recognisers(monkeypatch)
    assert Assessment(open_study(name, saved_again)).to_dict() == output


@pytest.mark.parametrize(
    ("version", "name", "change", "old_figure"),
    [
        ("1.0.0", "tags-under-recap", "'Recap' is now read as", "40 examined and 0 recaptured"),
        ("1.0.0", "hidden-sheet", "hidden in its workbook", "about 254 fish"),
        ("1.0.0", "ditto-marks", "ditto mark", "about 342 fish"),
        ("1.0.0", "merged-cells", "written once", "about 342 fish"),
        ("1.0.0", "area-on-first-row", "written once", "about 342 fish"),
        ("1.0.0", "minus-99", "'-99'", "about 106 fish"),
        ("1.0.0", "formula-errors", "'#REF!'", "about 186 fish"),
        ("1.0.0", "events-named-in-words", "order", "about 35 fish"),
        ("1.0.0", "unmeasured-untagged-fish", "now count as fish", "about 69 fish"),
        ("1.1.0", "removal-reversed-columns", "order of their headers", "2,392 fish"),
        ("1.1.0", "removal-odd-cell", "'61*'", ""),
        ("1.1.0", "clip-seen-on-arrival", "clip", ""),
        ("1.1.0", "hatchery-clips", "clip", ""),
        ("1.1.0", "sexes-with-a-stop", "'Male.'", "about 446 fish"),
        ("1.1.0", "occasions-out-of-order", "order of their headers", "about 87 fish"),
    ],
)
def test_a_correction_says_what_changed_beside_the_number(version, name, change, old_figure):
    abundance = Assessment(opened(version, name)).abundance
    texts = [str(caution.text) for caution in abundance.cautions if caution.kind == "methods_changed"]
    (text,) = (text for text in texts if "read its files otherwise" in text)
    assert all(part in text for part in (version, change, old_figure))


def test_accepting_the_corrected_reading_ends_the_caution():
    study = opened("1.0.0", "minus-99")
    (source,) = study.sources
    stated = with_stated(study, source.name, source.recipe)
    assert not cautions(stated, "methods_changed")
    assert Assessment(stated).abundance.value == Assessment(study).abundance.value


@pytest.mark.parametrize(
    ("version", "name", "doubt"),
    [
        ("1.0.0", "two-header-rows", "could each be the length"),
        ("1.0.0", "fate-one-means-released", "'fate' could be"),
        ("1.1.0", "zero-lengths-hide-the-length", "no header names the length"),
        ("1.1.0", "no-header-row", "Which fish were marked?"),
    ],
)
def test_an_old_reading_that_is_in_doubt_stands_unconfirmed(version, name, doubt):
    (text,) = cautions(opened(version, name), "reading_unconfirmed")
    assert doubt in text


def test_the_question_behind_an_old_reading_can_be_answered():
    answers = {"two-header-rows-xlsx-d.length-column": "length-mm-fork"}
    study = fs.assess(path_of("1.0.0", "two-header-rows"), answers=answers).surveys.saved
    assert study.sources[0].recipe.table[0].columns["length"] == ("Length (mm) Fork",)
    assert not cautions(study, "reading_unconfirmed")


def test_a_question_that_was_passed_over_is_not_tried_again(monkeypatch):
    assessment = Assessment(study_of(table("Event,Tag,FL,TL", lambda _, *fish: (*fish, fish[-1]))))
    assert assessment.surveys.passed
    saved, output = save_study(assessment.surveys.settled), assessment.to_dict()
    break_the_recognisers(monkeypatch)
    assert Assessment(open_study("saved", saved)).to_dict() == output


def test_listing_old_studies_reads_none_of_their_files(tmp_path, monkeypatch):
    (tmp_path / "studies").mkdir()
    (tmp_path / "studies" / f"{'a' * 32}.fishstock").write_bytes(path_of("1.0.0", "minus-99").read_bytes())
    break_the_recognisers(monkeypatch)
    assert [saved.name for saved in Store(folder=tmp_path).studies()] == ["minus-99"]


@pytest.mark.parametrize(
    "name",
    [
        "serial-number-beside-histories",
        "years-in-one-table",
        "marks-at-large",
        "sections-beside-histories",
        "total-row",
        "inp-with-covariate",
        "corrected-histories",
        "years-as-columns",
    ],
)
def test_a_misread_table_that_version_1_copied_is_unconfirmed_until_accepted(name):
    study = opened("1.0.0", name)
    assessment = Assessment(study)
    estimates = [abundance for survey in assessment.surveys.all.values() for abundance in survey.abundances]
    assert all(
        "reading_unconfirmed" in [caution.kind for caution in estimate.cautions] for estimate in estimates
    )
    assert not cautions(
        accepted(study, assessment.surveys.contents.unconfirmed, grids_of), "reading_unconfirmed"
    )


def test_a_table_that_version_1_copied_rightly_is_plain():
    study = open_study("rich", (RELEASED / "format-1-rich.fishstock").read_bytes())
    assert any(source.holds == "record" for source in study.sources)
    assert not cautions(study, "reading_unconfirmed")
